// Compiles assembly/ and writes the kernels' TypeScript signatures.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const ASC = 'node_modules/assemblyscript/bin/asc';

/** Returns the WASM bytes and the source of an interface that declares their functions. */
export function buildKernels() {
  // asc cannot resolve a local transform that is named in asconfig.json.
  const flags = ['--target', 'release', '--transform', './scripts/inline-transform.cjs'];
  execFileSync(process.execPath, [ASC, ...flags], { stdio: 'inherit' });
  const signatures = [
    ...readFileSync('build/kernels.d.ts', 'utf8').matchAll(/^export function ([a-z].*)$/gm),
  ].map(([, signature]) => `  ${signature.replace(/\b(usize|[iuf]32|f64|bool)\b/g, 'number')}\n`);
  return {
    bytes: readFileSync('build/kernels.wasm'),
    declaration: `export interface Kernels {\n${signatures.join('')}}\n`,
  };
}
