import { repairer } from '../../cluster/repair.js';
import { inWorkingUnits, toMatrix } from '../../data/matrix.js';
import type { Variable } from '../../data/variable.js';
import { withScope } from '../../runtime/memory.js';
import { winners } from '../../synthesize/vote.js';
import type { IncompleteFuzzyModel } from '../incomplete-fuzzy/incomplete-fuzzy.js';
import { fillFrom } from '../incomplete-fuzzy/strategies.js';
import { ownValues } from './new-rows.js';

/** New subjects for incompleteFuzzy: one step of its iteration, with the centers and spreads left as they are. */
export function assignByRepair(model: IncompleteFuzzyModel, variables: Variable[]) {
  const { strategy, scaling, fuzziness, weights } = model;
  const k = model.centers.length;
  const moments = model.moments && {
    mean: model.moments.mean,
    covariance: Float64Array.from(model.moments.covariance.flat()),
  };
  const matrix = fillFrom(
    toMatrix(
      variables.map(({ values }) => values),
      scaling,
    ),
    strategy,
    moments,
  );
  const covariance = model.norm === 'mahalanobis' ? (moments?.covariance ?? null) : null;
  const memberships = withScope((scope) => {
    const { step, memberships: latest } = repairer(scope, matrix, k, {
      fuzziness,
      weights,
      partial: strategy === 'partial',
      covariance,
    });
    step({
      centers: inWorkingUnits(model.centers, scaling),
      spreads: Float64Array.from(model.spreads.flat()),
    });
    return latest();
  });
  const labels = winners(memberships, k);
  return { groups: k, labels, certainty: ownValues(memberships, labels), memberships };
}
