import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { posteriorOfRows } from '../../cluster/zero-inflated/fit-variants.js';
import type { PatternComponent, Rows, Distribution } from '../../cluster/zero-inflated/mixture.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import * as is from '../../saved-model/shapes.js';

export interface ZeroInflatedModel extends Distribution {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'zeroInflated';
  k: number;
  variables: string[];
  /** Per variable, what counts as zero. */
  minima: number[];
  components: PatternComponent[];
  /** Per cluster, of the logs; none for Poisson. */
  covariances: number[][][];
}

/** Rows × (k + 1). */
export function groupPosterior(model: ZeroInflatedModel, rows: Rows): Float64Array {
  const covariances = model.covariances.map((matrix) => Float64Array.from(matrix.flat()));
  return posteriorOfRows({ components: model.components, covariances }, model.k, model, rows);
}

export function checkModel(model: ZeroInflatedModel, check: CheckFields): void {
  check({
    family: is.among(['lognormal', 'poisson']),
    zeros: is.among(['patterns', 'independent']),
    k: is.whole(1, MOST_CLUSTERS),
  });
  check({ variables: is.distinct(is.list(is.text, 1, model.zeros === 'patterns' ? 3 : 100)) });
  const p = model.variables.length;
  const poisson = model.family === 'poisson';
  const rates =
    model.zeros === 'patterns' ? is.exactly(6, is.within(0, 1e10)) : is.exactly(p, is.within(1e-300, 1e10));
  const component = is.shaped({
    cluster: is.whole(-1, model.k - 1),
    weight: is.within(1e-300, 1),
    zeros: is.exactly(p, is.chance),
    location: poisson ? rates : is.exactly(p, is.finite),
  });
  check({
    minima: is.exactly(p, is.finite),
    components: is.list(component),
    covariances: is.exactly(poisson ? 0 : model.k, is.definite(p)),
  });
}
