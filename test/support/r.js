// Importing this starts R twice, so it stands apart from the other programs.
import { spawnSync } from 'node:child_process';

export function rscript(code, ...args) {
  return spawnSync('Rscript', ['-e', code, ...args], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  });
}

export const hasMice = rscript('loadNamespace("mice")').status === 0;
export const hasHaven = rscript('loadNamespace("haven")').status === 0;
