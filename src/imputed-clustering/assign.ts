// New subjects for the methods that impute. As at fit time, a row with gaps is completed many times, and those vote.
import { encode, rescaled } from '../data/encoding.js';
import { type Matrix, inWorkingUnits, pickMatrixRows, toMatrix } from '../data/matrix.js';
import { forward } from '../data/transform.js';
import type { Variable } from '../data/variable.js';
import { completeRows } from '../impute/normal/conditional.js';
import { Random } from '../runtime/random.js';
import { countVotes, winners } from '../synthesize/vote.js';
import { atLabels } from '../saved-model/new-rows.js';
import { type Spread, centerMisfits } from './center-misfits.js';
import type { CenterModel } from './center-model.js';

const DRAW_PAIRS = 25;

/** Fixed, and in opposite pairs, so that the completions center on the conditional mean. */
function noisesFor(columns: number): number[][] {
  const random = new Random(0, 'prediction');
  return Array.from({ length: DRAW_PAIRS }, () =>
    Array.from({ length: columns }, () => random.normal()),
  ).flatMap((noise) => [noise, noise.map((value) => -value)]);
}

/** A model holds only the spread of all the data, which a cluster's own seldom passes. */
function overallSpread({ covariance }: CenterModel): Spread {
  return {
    variance: (_, j) => covariance[j][j],
    correlation: (i, j) => covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]),
  };
}

/** How a method labels complete rows, given its centers in working units. */
type Labeller = (rows: Matrix, centers: Float64Array) => { labels: Int32Array; memberships?: Float64Array };

/**
 * `places` are the rows of the `variables` in their table. `support` is each subject's mean membership or, without
 * memberships, their share of the votes.
 */
export function assignByCenters(
  model: CenterModel,
  variables: Variable[],
  places: ArrayLike<number>,
  label: Labeller,
) {
  const k = model.centers.length;
  const centers = inWorkingUnits(rescaled(model.centers, variables, forward), model.scaling);
  const matrix = toMatrix(
    variables.flatMap((variable) => encode(variable, variable.values)),
    model.scaling,
  );
  const votes = new Float64Array(matrix.rows * k);
  const support = new Float64Array(matrix.rows * k);
  const tally = (rows: number[], draws: number) => (completed: Matrix) => {
    const { labels, memberships } = label(completed, centers);
    const cast = countVotes([labels], k);
    rows.forEach((row, at) => {
      for (let c = 0; c < k; c++) {
        votes[row * k + c] += cast[at * k + c];
        support[row * k + c] += (memberships ?? cast)[at * k + c] / draws;
      }
    });
  };

  const everyRow = Array.from({ length: matrix.rows }, (_, row) => row);
  const hasGap = (row: number) => variables.some(({ values }) => Number.isNaN(values[row]));
  const complete = everyRow.filter((row) => !hasGap(row));
  const incomplete = everyRow.filter(hasGap);
  if (complete.length > 0) tally(complete, 1)(pickMatrixRows(matrix, complete));
  if (incomplete.length > 0) {
    const covariance = Float64Array.from(model.covariance.flat());
    completeRows(
      pickMatrixRows(matrix, incomplete),
      new Float64Array(matrix.columns),
      covariance,
      noisesFor(matrix.columns),
      tally(incomplete, 2 * DRAW_PAIRS),
    );
  }
  const shares = support.map((share) => Math.min(1, share));
  const labels = winners(votes, k, shares);
  return {
    groups: k,
    labels,
    certainty: atLabels(shares, labels),
    support: shares,
    misfits: centerMisfits(model, overallSpread(model), variables, places),
  };
}
