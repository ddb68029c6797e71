// New subjects for miFuzzy and miKMeans. As at fit time, a row with gaps is completed many times, and those vote.
import { fuzzyPartition } from '../../cluster/fuzzy-fit.js';
import { Lloyd } from '../../cluster/k-means/lloyd.js';
import { encode } from '../../data/encoding.js';
import { type Matrix, inWorkingUnits, pickMatrixRows, toMatrix } from '../../data/matrix.js';
import { loadTiles } from '../../data/tiles.js';
import type { Variable } from '../../data/variable.js';
import { completeRows } from '../../impute/normal/conditional.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { countVotes, winners } from '../../synthesize/vote.js';
import type { MiFuzzyModel } from '../mi-fuzzy/mi-fuzzy.js';
import type { MiKMeansModel } from '../mi-kmeans/mi-kmeans.js';
import { ownValues } from './new-rows.js';

const DRAW_PAIRS = 25;

/** Fixed, and in opposite pairs, so that the completions center on the conditional mean. */
function noisesFor(columns: number): number[][] {
  const random = new Random(0, 'prediction');
  return Array.from({ length: DRAW_PAIRS }, () =>
    Array.from({ length: columns }, () => random.normal()),
  ).flatMap((noise) => [noise, noise.map((value) => -value)]);
}

export function assignByCenters(model: MiFuzzyModel | MiKMeansModel, variables: Variable[]) {
  const k = model.centers.length;
  const centers = inWorkingUnits(model.centers, model.scaling);
  const matrix = toMatrix(
    variables.flatMap((variable) => encode(variable, variable.values)),
    model.scaling,
  );
  const [votes, support] = [new Float64Array(matrix.rows * k), new Float64Array(matrix.rows * k)];
  const tally = (rows: number[], draws: number) => (completed: Matrix) => {
    const { labels, memberships } = withScope((scope) => {
      if (model.method === 'miFuzzy')
        return fuzzyPartition(loadTiles(scope, completed), centers, model.fuzziness);
      return {
        labels: new Lloyd(scope, completed, k, { distance: model.distance, center: 'mean' }).nearest(centers),
        memberships: undefined,
      };
    });
    const own = countVotes([labels], k);
    rows.forEach((row, at) => {
      for (let c = 0; c < k; c++) {
        votes[row * k + c] += own[at * k + c];
        support[row * k + c] += (memberships ?? own)[at * k + c] / draws;
      }
    });
  };

  const [complete, incomplete] = [[] as number[], [] as number[]];
  for (let row = 0; row < matrix.rows; row++)
    (variables.some(({ values }) => Number.isNaN(values[row])) ? incomplete : complete).push(row);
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
    certainty: ownValues(shares, labels),
    ...(model.method === 'miFuzzy' && { memberships: shares }),
  };
}
