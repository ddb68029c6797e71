// How far the visits of new subjects lie from each cluster's curve, against the cluster's residual variance.
import { sumOf } from '../../data/sum.js';
import type { Visits } from '../../data/visits.js';
import { residualTest, rightTailAllowance } from '../../saved-model/misfit.js';
import type { TrajectoriesModel } from './model.js';

/** Gives the visits that set a subject apart from a cluster. Those outside the fitted times do not count. */
export function visitMisfits(
  { clusters, knots, centerSubjects }: TrajectoriesModel,
  { starts, times, responses }: Visits,
  curveAt: (visit: number, cluster: number) => number,
) {
  const test = residualTest();
  const isFitted = (visit: number) => times[visit] >= knots[0] && times[visit] <= knots[knots.length - 1];
  return (position: number, c: number): number[] => {
    const first = starts[position];
    const visits = Array.from({ length: starts[position + 1] - first }, (_, at) => first + at).filter(
      isFitted,
    );
    const curve = visits.map((visit) => curveAt(visit, c));
    const deviations = visits.map((visit, at) => responses[visit] - curve[at]);
    const level = centerSubjects ? sumOf(deviations) / visits.length : 0;
    const sd = Math.sqrt(clusters[c].variance);
    const residuals = deviations.map((deviation, at) => {
      const residual = (deviation - level) / sd;
      return residual > 0 ? residual / rightTailAllowance(curve[at] + level, sd) : residual;
    });
    return test(residuals, 'correlated').map((at) => visits[at]);
  };
}
