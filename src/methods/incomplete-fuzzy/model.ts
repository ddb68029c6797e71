import type { Scaling } from '../../data/matrix.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import type { Classifier } from './classifier.js';
import { NORMS, type Norm, STRATEGIES, type Strategy } from './options.js';

import * as is from '../../saved-model/shapes.js';

export interface IncompleteFuzzyModel {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'incompleteFuzzy';
  variables: string[];
  strategy: Strategy;
  norm: Norm;
  fuzziness: number;
  weights: number[];
  scaling: Scaling;
  /** In the data's units. */
  centers: number[][];
  /** Each cluster's variances, after scaling. */
  spreads: number[][];
  /** After scaling. Null unless the strategy or the norm needs them. */
  moments: { mean: number[]; covariance: number[][] } | null;
  classifier: Classifier | null;
}

export function checkModel(model: IncompleteFuzzyModel, check: CheckFields): void {
  check({
    variables: is.distinct(is.list(is.text)),
    strategy: is.among(STRATEGIES),
    norm: is.among(NORMS),
    fuzziness: is.fuzziness,
  });
  const d = model.variables.length;
  const moments = is.shaped({ mean: is.exactly(d, is.finite), covariance: is.definite(d) });
  check({
    weights: is.exactly(d, is.chance),
    scaling: is.scaling(d),
    centers: is.centers(d),
  });
  const needsMoments =
    model.norm === 'mahalanobis' || ['em', 'regression', 'hot-deck'].includes(model.strategy);
  check({
    spreads: is.exactly(model.centers.length, is.exactly(d, is.positive)),
    moments: needsMoments ? moments : is.nullOr(moments),
  });
  check({ classifier: is.nullOr(is.shaped({ column: is.text, classes: is.list(is.cell) })) });
  const byClass = is.exactly(model.classifier?.classes.length ?? 0, is.chance);
  check({ classifier: is.nullOr(is.shaped({ shares: is.exactly(model.centers.length, byClass) })) });
}
