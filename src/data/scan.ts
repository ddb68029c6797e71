// What one pass over a column tells. Dozens of checks ask the same of each column, so the answers are kept.

/** Values that occur, ascending, and how often. */
export interface Tally {
  values: number[];
  counts: number[];
}

/** Of the values that are not NaN. */
export interface ColumnScan {
  observed: number;
  min: number;
  max: number;
  isWhole: boolean;
  /** Undefined if there are more than `MOST_TALLIED` distinct values. */
  tally: Tally | undefined;
}

export const MOST_TALLIED = 1000;

let answers = new WeakMap<object, Map<unknown, unknown>>();

/** Makes `compute` run once for each column or array. Neither that nor the answer may be changed afterwards. */
export function oncePerColumn<Key extends object, Answer>(compute: (column: Key) => Answer) {
  return (column: Key): Answer => {
    const known = answers.get(column) ?? new Map<unknown, unknown>();
    answers.set(column, known);
    if (!known.has(compute)) known.set(compute, compute(column));
    return known.get(compute) as Answer;
  };
}

/** Called whenever data come in, since their owner may have changed an array since its last use. */
export function forgetColumns(): void {
  answers = new WeakMap();
}

const cell = new Float64Array(1);
const cellBits = new Int32Array(cell.buffer);

/** Mixes a number into a 32-bit hash. All NaNs give the same, as do 0 and −0. */
export function hashNumber(value: number, hash = 0): number {
  cell[0] = Number.isNaN(value) ? Infinity : value + 0;
  const mixed = Math.imul(Math.imul(hash ^ cellBits[0], 0x9e3779b1) ^ cellBits[1], 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

// A hash table with linear probing, since a Map is ten times as slow with fractions.
const SLOT_BITS = 12;
const slotValues = new Float64Array(1 << SLOT_BITS);
const slotCounts = new Int32Array(1 << SLOT_BITS);

function findSlot(value: number): number {
  const hash = (value | 0) === value ? Math.imul(value, 0x9e3779b1) : hashNumber(value);
  let slot = hash >>> (32 - SLOT_BITS);
  while (slotCounts[slot] > 0 && slotValues[slot] !== value) slot = (slot + 1) & ((1 << SLOT_BITS) - 1);
  return slot;
}

function tallyIfFew(values: Float64Array): Tally | undefined {
  const seen: number[] = [];
  slotCounts.fill(0);
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    const slot = findSlot(values[row]);
    if (slotCounts[slot]++ > 0) continue;
    slotValues[slot] = values[row];
    if (seen.push(values[row] + 0) > MOST_TALLIED) return undefined;
  }
  seen.sort((a, b) => a - b);
  return { values: seen, counts: seen.map((value) => slotCounts[findSlot(value)]) };
}

export const scanColumn = oncePerColumn((values: Float64Array): ColumnScan => {
  const tally = tallyIfFew(values);
  const seen = tally ? new Float64Array(tally.values) : values;
  let observed = 0;
  let min = Infinity;
  let max = -Infinity;
  let isWhole = true;
  for (let at = 0; at < seen.length; at++) {
    if (Number.isNaN(seen[at])) continue;
    observed += tally ? tally.counts[at] : 1;
    if (seen[at] < min) min = seen[at];
    if (seen[at] > max) max = seen[at];
    isWhole &&= Number.isInteger(seen[at]);
  }
  return { observed, min, max, isWhole, tally };
});

/** How many cells hold the `wanted` number. */
export function countValue(values: Float64Array, wanted: number): number {
  const { min, max, tally } = scanColumn(values);
  if (wanted < min || wanted > max) return 0;
  if (tally) return tally.counts[tally.values.indexOf(wanted)] ?? 0;
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] === wanted) count++;
  return count;
}
