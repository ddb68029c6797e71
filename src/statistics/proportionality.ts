// The score test of Grambsch and Therneau (1994) that hazards are proportional, as in cox.zph of R's survival 3.
import { sumOf } from '../data/sum.js';
import { withScope } from '../runtime/memory.js';
import { productLimit } from './product-limit.js';
import { standardDesign } from './regression.js';
import { type Lifetimes, coxEquations, riskSets } from './survival.js';
import { dot, inverted } from './symmetric.js';
import { type WeightedRows, scoreCovariance, totalScores } from './weighted-fit.js';

// A change with time cannot be told from the effect itself if less than this share of its information is its own.
const LEAST_SHARE = 1e-9;

/** Per distinct time, 1 less the unweighted Kaplan-Meier curve just before it, centered on the events. */
function transformedTimes(lifetimes: Lifetimes): number[] {
  const { times } = lifetimes;
  const steps = productLimit(lifetimes, { weights: new Float64Array(times.length).fill(1) });
  const before = (step: number) => 1 - (step > 0 ? steps[step - 1].survival : 1);
  const mean = sumOf(steps.map(({ events }, at) => events * before(at))) / sumOf(lifetimes.events);
  let passed = 0;
  return riskSets(lifetimes).leaving.map(([subject]) => {
    while (passed < steps.length && steps[passed].time < times[subject]) passed++;
    return before(passed) - mean;
  });
}

/** The rows of a symmetric matrix that is given by its lower triangle. */
function rowsOf(lower: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: size }, (_, i) =>
    new Float64Array(size).map((__, j) => lower[Math.max(i, j) * size + Math.min(i, j)]),
  );
}

/**
 * For each of the `groups` of terms, by their positions, the χ² statistic against effects that change with time; null
 * where the data cannot show that. With `sandwich` the scores' variance comes from the subjects or the sampling units,
 * and not from the model.
 */
export function proportionalityStatistics(
  rows: WeightedRows,
  lifetimes: Lifetimes,
  estimates: readonly number[],
  { groups, sandwich }: { groups: number[][]; sandwich: boolean },
): (number | null)[] {
  const size = rows.terms.length + 1;
  const { values, contrasts } = standardDesign(rows.terms, rows.weights.length);
  const beta = new Float64Array(size).map((_, j) => (j === 0 ? 0 : estimates[j - 1] / contrasts[j][j]));
  const transformed = transformedTimes(lifetimes);
  const [plain, timed, squared] = [undefined, transformed, transformed.map((time) => time * time)].map(
    (factors) =>
      withScope((scope) =>
        coxEquations(rows, lifetimes, factors).bind(scope, scope.floatsFrom(values), size)(beta),
      ),
  );
  // The design's column of ones has no information, and stays out of the way with a 1 on the diagonal.
  const inverse = plain && inverted(plain.information.with(0, 1), size)?.inverse;
  if (!plain || !timed || !squared || !inverse) return groups.map(() => null);

  // What the fitted effects explain is taken out of the scores for their change, and out of those scores' variance.
  const crossed = rowsOf(timed.information, size);
  const slopes = crossed.map((row) => row.map((_, j) => dot(row, inverse.subarray(j * size))));
  const whole = rowsOf(squared.information, size);
  const information = whole.map((row, i) => row.map((sum, j) => sum - dot(slopes[i], crossed[j])));
  const scores = timed.scores.map((score, at) => {
    const first = at - (at % size);
    return score - dot(slopes[at % size], plain.scores.subarray(first, first + size));
  });
  const totals = totalScores(scores, size);
  const covariance = sandwich
    ? rowsOf(
        withScope((scope) => scoreCovariance(scope, scores, size, rows.design)),
        size,
      )
    : information;
  const weight = sumOf(rows.weights) / lifetimes.times.length;
  const isFixed = (j: number) =>
    Math.abs(information[j][j]) > LEAST_SHARE * Math.max(whole[j][j], LEAST_SHARE * weight);
  return groups.map((terms) => {
    const columns = terms.map((term) => term + 1);
    const block = Float64Array.from(columns.flatMap((i) => columns.map((j) => covariance[i][j])));
    const precision = columns.every(isFixed) && inverted(block, columns.length)?.inverse;
    if (!precision) return null;
    const tested = Float64Array.from(columns, (j) => totals[j]);
    return dot(
      tested,
      tested.map((_, i) => dot(tested, precision.subarray(i * columns.length))),
    );
  });
}
