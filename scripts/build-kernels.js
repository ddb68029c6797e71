// Compiles assembly/ and writes the kernels' TypeScript signatures.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';

const ASC = 'node_modules/assemblyscript/bin/asc';
const TRANSFORM = './scripts/inline-transform.cjs';
const COMPILED_FROM = 'build/kernels.hash';

/** A hash of all that decides what the compiler writes. */
function fingerprint(target) {
  const sources = readdirSync('assembly', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const files = [
    ...sources.sort().map((name) => `assembly/${name}`),
    'asconfig.json',
    TRANSFORM,
    'scripts/build-kernels.js',
    'node_modules/assemblyscript/package.json',
  ];
  const hash = createHash('sha256').update(target);
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Compiling is slow, so it is left out if nothing has changed since the last time. */
function compile(target) {
  const inputs = fingerprint(target);
  const isBuilt = [COMPILED_FROM, 'build/kernels.wasm', 'build/kernels.d.ts'].every(existsSync);
  if (isBuilt && readFileSync(COMPILED_FROM, 'utf8') === inputs) return;
  rmSync(COMPILED_FROM, { force: true });
  // asc cannot resolve a local transform that is named in asconfig.json.
  execFileSync(process.execPath, [ASC, '--target', target, '--transform', TRANSFORM], { stdio: 'inherit' });
  writeFileSync(COMPILED_FROM, inputs);
}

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
  compile(target);
  const signatures = [
    ...readFileSync('build/kernels.d.ts', 'utf8').matchAll(/^export function ([a-z].*)$/gm),
  ].map(([, signature]) => `  ${signature.replace(/\b(usize|[iuf]32|f64|bool)\b/g, 'number')}\n`);
  return {
    ...stamped(readFileSync('build/kernels.wasm')),
    declaration: `export interface Kernels {\n${signatures.join('')}}\n`,
  };
}
