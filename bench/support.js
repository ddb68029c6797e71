import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readTable } from '../dist/io.js';

export { timeWarm } from './timing.js';

export const inBench = (path) => fileURLToPath(new URL(path, import.meta.url));
export const inBuild = (path) => inBench(`../build/${path}`);
export const inShared = (path) => inBench(`../../shared/${path}`);
export const testData = (name) => inBench(`../test/data/${name}`);
export const loadTable = (path) => readTable(readFileSync(path));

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

/** How many times as fast `ours` is as `baseline`. */
export function speedup(ours, baseline, least) {
  return {
    name: `${ours} against ${baseline}, times as fast`,
    value: (of) => of(baseline).seconds / of(ours).seconds,
    least,
  };
}

export function timeOver(name, base, most) {
  return { name: `time, ${name} over ${base}`, value: (of) => of(name).seconds / of(base).seconds, most };
}

export function peakMemory(ours, most) {
  return { name: `${ours}, peak MB`, value: (of) => of(ours).megabytes, most };
}
