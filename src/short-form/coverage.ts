// An equation is fitted to those who have its variables. If they include hardly any of a class, it would never assign it.

/** That an equation is fitted to. */
export const FEWEST_ROWS = 10;
// Of the rows that a class would have if values were missing alike in all classes. Fewer than this are too few.
const LEAST_OF_EXPECTED = 1 / 3;

/** The first class that has too few of the subjects who pass the test, or −1. `labels` run from 0 to k − 1. */
export function uncoveredClass(labels: Int32Array, k: number, passes: (row: number) => boolean): number {
  const [all, passed] = [new Int32Array(k), new Int32Array(k)];
  let [total, covered] = [0, 0];
  for (let row = 0; row < labels.length && covered < k; row++) {
    all[labels[row]]++;
    if (!passes(row)) continue;
    total++;
    if (++passed[labels[row]] === FEWEST_ROWS) covered++;
  }
  const needed = (c: number) => Math.floor((LEAST_OF_EXPECTED * all[c] * total) / labels.length);
  return passed.findIndex((count, c) => count < Math.min(FEWEST_ROWS, needed(c)));
}
