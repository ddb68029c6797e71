import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readTable } from '../dist/io.js';

export { timeWarm } from './timing.js';

export const inBench = (path) => fileURLToPath(new URL(path, import.meta.url));
export const inBuild = (path) => inBench(`../build/${path}`);
export const inShared = (path) => inBench(`../../shared/${path}`);
export const testData = (name) => inBench(`../test/data/${name}`);
export const loadTable = (path) => readTable(readFileSync(path));

export const RSCRIPT = process.env.BENCH_RSCRIPT ?? 'Rscript';
export const PYTHON = process.env.BENCH_PYTHON ?? 'python3';
export const succeeds = (program, args) => spawnSync(program, args).status === 0;
export const hasRPackages = (names) =>
  succeeds(RSCRIPT, ['-e', names.map((name) => `loadNamespace("${name}")`).join(';') || '1']);

/** A generated input, kept in build/ so that every contender reads the same file. `make` gives its pieces. */
export function generated(name, make) {
  const path = inBuild(`bench/${name}`);
  mkdirSync(inBuild('bench'), { recursive: true });
  if (existsSync(path)) return path;
  writeFileSync(`${path}.part`, '');
  for (const piece of make()) appendFileSync(`${path}.part`, piece);
  renameSync(`${path}.part`, path);
  return path;
}

/** One cold run, as a user would see it: worker start-up and compilation included. */
export async function timeOnce(work, describe = () => ({})) {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1000, ...describe(result) };
}

// A ratio's `value` is worked out from `figures(contender)` of one run. Its `usual` value, where it has one, is what an
// undisturbed run gives. Higher is better, unless it `isCost`.

/** How many times as fast `ours` is as `baseline`. */
export function speedup(ours, baseline, usual) {
  return {
    name: `${ours} against ${baseline}, times as fast`,
    value: (figures) => figures(baseline).seconds / figures(ours).seconds,
    usual,
  };
}

export function timeOver(name, base, usual) {
  return {
    name: `time, ${name} over ${base}`,
    value: (figures) => figures(name).seconds / figures(base).seconds,
    usual,
    isCost: true,
  };
}
