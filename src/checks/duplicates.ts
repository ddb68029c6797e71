// Rows that repeat another in more detail than chance allows. On a few coarse columns, equal rows are no fault.
import type { Variable } from '../data/variable.js';
import { log } from '../runtime/elementary.js';
import { tally } from '../statistics/shape.js';

/** Each row's first twin, which may be itself. */
export function firstTwins(columns: readonly Float64Array[]): Int32Array {
  const rows = columns[0].length;
  const hashes = new Int32Array(rows);
  const bits = new Int32Array(2);
  const cell = new Float64Array(bits.buffer);
  for (const values of columns) {
    for (let row = 0; row < rows; row++) {
      cell[0] = Number.isNaN(values[row]) ? Infinity : values[row] + 0;
      const mixed = Math.imul(Math.imul(hashes[row] ^ bits[0], 0x9e3779b1) ^ bits[1], 0x85ebca6b);
      hashes[row] = mixed ^ (mixed >>> 15);
    }
  }
  const shift = Math.clz32(rows) - 1;
  const slots = new Int32Array(1 << (32 - shift)).fill(-1);
  const same = (a: number, b: number) => columns.every((values) => Object.is(values[a] + 0, values[b] + 0));
  return hashes.map((hash, row) => {
    let slot = Math.imul(hash, 0x9e3779b1) >>> shift;
    for (; slots[slot] >= 0; slot = (slot + 1) % slots.length)
      if (hashes[slots[slot]] === hash && same(slots[slot], row)) return slots[slot];
    return (slots[slot] = row);
  });
}

export interface Duplicate {
  row: number;
  /** The earlier row that it repeats. */
  of: number;
}

/** All rows that equal an earlier one. */
export function repeatedRows(columns: readonly Float64Array[]): Duplicate[] {
  const repeats: Duplicate[] = [];
  firstTwins(columns).forEach((first, row) => first !== row && repeats.push({ row, of: first }));
  return repeats;
}

// How many twins of one row independent columns would give. Correlation gives more, so the limit is strict.
const EXPECTED_TWINS = 1e-4;

/** Those that chance does not explain. */
export function findDuplicates(variables: readonly Variable[]): Duplicate[] {
  const repeats = repeatedRows(variables.map(({ values }) => values));
  if (repeats.length === 0) return [];
  const rows = variables[0].values.length;
  const copies = new Set(repeats.map(({ row }) => row));
  const firsts = [...new Set(repeats.map(({ of }) => of))];
  const logChances = firsts.map(() => 0);
  for (const { values } of variables) {
    const { values: seen, counts } = tally(values.filter((value) => !Number.isNaN(value)).sort());
    const others = tally(
      values.filter((value, row) => !Number.isNaN(value) && !copies.has(row)).sort(),
    ).counts;
    const commonest = counts.reduce((best, count, at) => (count > counts[best] ? at : best), 0);
    // Subjects do give the lowest, the highest or the usual answer throughout, so those are no evidence.
    const isPlain = (at: number) => at === 0 || at === seen.length - 1 || at === commonest;
    const shares = new Map(
      seen.map((value, at) => [value, isPlain(at) ? 1 : others[at] / (rows - copies.size)]),
    );
    firsts.forEach((row, at) => (logChances[at] += log(shares.get(values[row]) ?? 1)));
  }
  const unlikely = new Set(firsts.filter((_, at) => logChances[at] < log(EXPECTED_TWINS / rows)));
  const found = repeats.filter(({ of }) => unlikely.has(of));
  // If most repeats are copies, so are those whose values happen to be common.
  return 2 * found.length > repeats.length ? repeats : found;
}
