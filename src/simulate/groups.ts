// What the generators share: subjects, each drawn from one of several groups.
import { sumOf } from '../data/sum.js';
import type { Columns } from '../data/table.js';
import { checkCells } from '../data/to-table.js';
import { optionError } from '../runtime/errors.js';
import { type Random, SEED } from '../runtime/random.js';
import { listOf, positiveNumber, share, wholeNumber } from '../runtime/rules.js';

export const SUBJECTS = { rule: wholeNumber(1, 10_000_000), help: 'The number of subjects' };
export const DIMENSIONS_HELP = 'The number of measured columns';
export const ZERO_INFLATION = {
  rule: share,
  default: 0.15,
  help: 'The chance that a cell is a structural zero',
};

export const groupOptions = {
  shares: { rule: listOf(positiveNumber), help: "The groups' relative sizes" },
  seed: SEED,
};

/** Each subject's group, from 0, in random order. Sizes follow `shares` as closely as whole numbers can. */
export function drawGroups(
  rows: number,
  k: number,
  shares: readonly number[] | undefined,
  random: Random,
): Int32Array {
  if (shares && shares.length !== k)
    throw optionError(`\`shares\` has ${shares.length} values, but there are ${k} groups.`);
  const sizes = shares ?? new Array<number>(k).fill(1);
  const ends = sizes.map((_, group) => sumOf(sizes.slice(0, group + 1)));
  const total = sumOf(sizes);
  return random.permutation(rows).map((rank) => ends.findIndex((end) => ((rank + 0.5) / rows) * total < end));
}

/** The columns `id`, then `names` as `drawRow` gives them, then `truth`: the group, from 1. */
export function tabulate(groups: Int32Array, names: string[], drawRow: (group: number) => number[]): Columns {
  checkCells(groups.length, names.length + 2);
  const columns = names.map(() => new Array<number>(groups.length));
  groups.forEach((group, row) => drawRow(group).forEach((value, j) => (columns[j][row] = value + 0)));
  return {
    id: Array.from(groups, (_, row) => row + 1),
    ...Object.fromEntries(names.map((name, j) => [name, columns[j]])),
    truth: Array.from(groups, (group) => group + 1),
  };
}

/** Long data with the columns `id`, `time`, `response` and `truth`. `drawVisits` gives one subject's visits. */
export function tabulateVisits(
  groups: Int32Array,
  drawVisits: (group: number) => [time: number, response: number][],
): Columns {
  const columns: Record<string, number[]> = { id: [], time: [], response: [], truth: [] };
  groups.forEach((group, subject) => {
    for (const [time, response] of drawVisits(group)) {
      columns.id.push(subject + 1);
      columns.time.push(time);
      columns.response.push(response);
      columns.truth.push(group + 1);
    }
  });
  return columns;
}
