import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { LOSSES, type Loss } from '../../cluster/trajectories/losses.js';
import type { RunSettings } from '../../cluster/trajectories/run.js';
import type { Clock } from '../../data/clock.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';

import * as is from '../../saved-model/shapes.js';

export interface TrajectoriesModel extends Clock {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'clusterTrajectories';
  response: string;
  centerSubjects: boolean;
  mode: RunSettings['mode'];
  loss: Loss;
  knots: number[];
  /** A curve is the natural cubic spline through its `values` at the knots. */
  clusters: { values: number[]; share: number; variance: number }[];
}

export function checkModel(model: TrajectoriesModel, check: CheckFields): void {
  check({
    time: is.text,
    response: is.text,
    dates: is.flag,
    centerSubjects: is.flag,
    sinceFirstVisit: is.flag,
    knots: is.ascending(is.list(is.finite, 2)),
  });
  check({
    mode: is.among(['k-means', 'mixture']),
    loss: is.among(model.mode === 'mixture' ? ['mean-squared'] : LOSSES),
  });
  check({
    clusters: is.list(
      is.shaped({
        values: is.exactly(model.knots.length, is.finite),
        share: model.mode === 'mixture' ? is.within(1e-300, 1) : is.chance,
        variance: is.positive,
      }),
      1,
      MOST_CLUSTERS,
    ),
  });
}
