import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Files that the project may not hold a copy of. Tests that need them are skipped where the folder is absent. */
export const shared = (path) => inProject(`../shared/${path}`);
export const hasShared = existsSync(shared('data'));

export const WISCONSIN = inProject('examples/breast-cancer-wisconsin.csv');

/** Reads plain CSV into an object of columns, independently of lacuna/io. */
export function readColumns(path) {
  const bytes = readFileSync(path);
  const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
  const [names, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const parse = (cell) =>
    cell === '' || cell === 'NA' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell);
  return Object.fromEntries(names.map((name, j) => [name, rows.map((row) => parse(row[j]))]));
}

export const dataSet = (name) => readColumns(inProject(`test/data/${name}`));
export const reference = (name) => JSON.parse(readFileSync(inProject(`test/reference/${name}.json`), 'utf8'));
export const faultFile = (name) => inProject(`test/data/faults/${name}`);
export const fault = (name) => readColumns(faultFile(`${name}.csv.gz`));
export const trap = (name) => dataSet(`traps/${name}.csv.gz`);
