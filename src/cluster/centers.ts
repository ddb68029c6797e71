import { type Matrix, type Scaling, countDistinctRows, inWorkingUnits } from '../data/matrix.js';
import { isList } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { required } from '../runtime/options.js';
import { rule, wholeNumber } from '../runtime/rules.js';
import { counted } from '../runtime/words.js';

export const MOST_CLUSTERS = 200;
export const kRule = wholeNumber(1, MOST_CLUSTERS);
export const STARTS = {
  rule: wholeNumber(1, 1000),
  default: 10,
  help: 'Starts per fit, of which the best is kept',
};
export const MAX_ITERATIONS = {
  rule: wholeNumber(1, 1_000_000),
  default: 1000,
  help: 'The most iterations of a fit',
};

const isPoint = (point: unknown) =>
  isList(point) && Array.from(point).every((value) => typeof value === 'number' && Math.abs(value) <= 1e60);

export const CENTERS = {
  rule: rule<readonly ArrayLike<number>[]>(
    `a list of 1 to ${MOST_CLUSTERS} centers, each a list of finite numbers`,
    (value) =>
      Array.isArray(value) && value.length > 0 && value.length <= MOST_CLUSTERS && value.every(isPoint),
  ),
  help: "Starting centers, in the data's units",
};

/** For a fit at one k. */
export const oneFitOptions = {
  k: { rule: kRule, help: 'The number of clusters. Required unless `centers` are given' },
  centers: CENTERS,
};

/** Centers that a user gave, in working units. */
export function readCenters(centers: readonly ArrayLike<number>[], scaling: Scaling): Float64Array {
  const odd = centers.findIndex(({ length }) => length !== scaling.center.length);
  if (odd < 0) return inWorkingUnits(centers, scaling);
  throw new LacunaError(
    'invalid-option',
    `Center ${odd + 1} of \`centers\` has ${counted(centers[odd].length, 'value')}, but ` +
      `${counted(scaling.center.length, 'column')} are used. Give one value per column.`,
  );
}

/** The number of clusters, from `k` or else from `centers`. */
export function resolveK({ k, centers }: { k?: number; centers?: readonly unknown[] }): number {
  if (k !== undefined && centers && centers.length !== k) {
    throw new LacunaError(
      'invalid-option',
      `\`k\` is ${k}, but \`centers\` has ${centers.length}. Give only one of them.`,
    );
  }
  return required(k ?? centers?.length, 'k', 'the number of clusters');
}

export function tooFewDistinctRows(k: number, distinct: number, noun = 'distinct row'): LacunaError {
  return new LacunaError(
    'too-few-rows',
    `\`k\` asks for ${k} clusters, but the data have only ${counted(distinct, noun)}. Lower \`k\`.`,
  );
}

export function checkDistinctRows(matrix: Matrix, k: number): void {
  const distinct = countDistinctRows(matrix, k);
  if (distinct < k) throw tooFewDistinctRows(k, distinct);
}

export function squaredGap(centers: Float64Array, columns: number, a: number, b: number): number {
  let sum = 0;
  for (let j = 0; j < columns; j++) {
    const difference = centers[a * columns + j] - centers[b * columns + j];
    sum += difference * difference;
  }
  return sum;
}

/** The least squared distance between two centers; Infinity for one center. */
export function leastSquaredGap(centers: Float64Array, columns: number): number {
  let least = Infinity;
  for (let a = 1; a < centers.length / columns; a++) {
    for (let b = 0; b < a; b++) least = Math.min(least, squaredGap(centers, columns, a, b));
  }
  return least;
}
