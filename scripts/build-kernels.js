// Compiles assembly/ and writes the kernels' TypeScript signatures.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const ASC = 'node_modules/assemblyscript/bin/asc';

/** Appends an empty custom section named after the contents, by which a module of another version is told apart. */
function stamped(compiled) {
  const stamp = `lacuna-${createHash('sha256').update(compiled).digest('hex').slice(0, 16)}`;
  return {
    stamp,
    bytes: Buffer.concat([compiled, Buffer.of(0, stamp.length + 1, stamp.length), Buffer.from(stamp)]),
  };
}

/** Returns the WASM bytes, their stamp, and the source of an interface that declares their functions. */
export function buildKernels(target) {
  // asc cannot resolve a local transform that is named in asconfig.json.
  const flags = ['--target', target, '--transform', './scripts/inline-transform.cjs'];
  execFileSync(process.execPath, [ASC, ...flags], { stdio: 'inherit' });
  const signatures = [
    ...readFileSync('build/kernels.d.ts', 'utf8').matchAll(/^export function ([a-z].*)$/gm),
  ].map(([, signature]) => `  ${signature.replace(/\b(usize|[iuf]32|f64|bool)\b/g, 'number')}\n`);
  return {
    ...stamped(readFileSync('build/kernels.wasm')),
    declaration: `export interface Kernels {\n${signatures.join('')}}\n`,
  };
}
