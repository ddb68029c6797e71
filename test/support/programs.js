// Other programs that the tests drive.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { inProject } from './data.js';

export const CLI = inProject('dist/cli.js');

export function lacuna(args, options) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 1e9, ...options });
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
