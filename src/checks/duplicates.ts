// Rows that repeat another in more detail than chance allows. On a few coarse columns, equal rows are no fault.
import { packColumns } from '../data/pack-columns.js';
import { hashNumber, scanColumn } from '../data/scan.js';
import type { Variable } from '../data/variable.js';
import { log } from '../runtime/elementary.js';
import { tallyColumn } from '../statistics/shape.js';

function areEqual(columns: readonly Float64Array[], a: number, b: number): boolean {
  for (const values of columns) if (!Object.is(values[a] + 0, values[b] + 0)) return false;
  return true;
}

/** For each row, the first that equals it, which may be itself. */
export function firstTwins(columns: readonly Float64Array[]): Int32Array {
  const hashes = new Int32Array(columns[0].length);
  for (const values of columns)
    for (let row = 0; row < hashes.length; row++) hashes[row] = hashNumber(values[row], hashes[row]);
  // A hash table with linear probing, and at least twice as many slots as rows.
  const shift = Math.clz32(hashes.length) - 1;
  const slots = new Int32Array(1 << (32 - shift)).fill(-1);
  const firsts = new Int32Array(hashes.length);
  for (let row = 0; row < hashes.length; row++) {
    let slot = Math.imul(hashes[row], 0x9e3779b1) >>> shift;
    while (slots[slot] >= 0 && !(hashes[slots[slot]] === hashes[row] && areEqual(columns, slots[slot], row)))
      slot = (slot + 1) % slots.length;
    if (slots[slot] < 0) slots[slot] = row;
    firsts[row] = slots[slot];
  }
  return firsts;
}

export interface Duplicate {
  row: number;
  /** The earlier row that it repeats. */
  of: number;
}

/** All rows that equal an earlier one. */
export function repeatedRows(columns: readonly Float64Array[]): Duplicate[] {
  const repeats: Duplicate[] = [];
  firstTwins(packColumns(columns)).forEach((first, row) => first !== row && repeats.push({ row, of: first }));
  return repeats;
}

// How many twins of one row independent columns would give. Correlation gives more, so the limit is strict.
const EXPECTED_TWINS = 1e-4;

/** By value, the log of its share among the rows that are no `repeats`. Values that are no evidence have no entry. */
function logShares(values: Float64Array, repeats: readonly Duplicate[]): Map<number, number> {
  const { values: seen, counts } = tallyColumn(values);
  const copies = new Map<number, number>();
  for (const { row } of repeats) copies.set(values[row], (copies.get(values[row]) ?? 0) + 1);
  // Subjects do give the lowest, the highest or the usual answer throughout, so those are no evidence.
  const commonest = counts.reduce((best, count, at) => (count > counts[best] ? at : best), 0);
  const shares = new Map<number, number>();
  for (let at = 1; at < seen.length - 1; at++) {
    const copied = copies.get(seen[at]);
    if (copied && at !== commonest)
      shares.set(seen[at], log((counts[at] - copied) / (values.length - repeats.length)));
  }
  return shares;
}

/** Those that chance does not explain. */
export function findDuplicates(variables: readonly Variable[]): Duplicate[] {
  const columns = variables.map(({ values }) => values);
  const detailed = columns.filter((values) => (scanColumn(values).tally?.values.length ?? Infinity) > 2);
  const repeats = detailed.length > 0 ? repeatedRows(columns) : [];
  if (repeats.length === 0) return [];
  const logChances = new Float64Array(repeats.length);
  for (const values of detailed) {
    const shares = logShares(values, repeats);
    repeats.forEach(({ row }, at) => (logChances[at] += shares.get(values[row]) ?? 0));
  }
  const limit = log(EXPECTED_TWINS / columns[0].length);
  const found = repeats.filter((_, at) => logChances[at] < limit);
  // If most repeats are copies, so are those whose values happen to be common.
  return 2 * found.length > repeats.length ? repeats : found;
}
