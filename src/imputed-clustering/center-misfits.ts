// How far new subjects lie from the centers of clusters, against the spread of the data. Categories do not count.
import { featureGroups, rescaled } from '../data/encoding.js';
import type { Scaling } from '../data/matrix.js';
import { forward, transformAll } from '../data/transform.js';
import type { Variable } from '../data/variable.js';
import { type Misfits, observedDistance, residualTest, rightTailAllowance } from '../saved-model/misfit.js';

export interface Spread {
  /** After scaling. */
  variance: (cluster: number, feature: number) => number;
  correlation?: (first: number, second: number) => number;
}

/** Correlations are drawn toward none, the more so the more there are to estimate. */
function distanceFor({ correlation }: Spread, features: number[]) {
  const { length } = features;
  const kept = 1 - Math.max(0.1, length / 40);
  if (!correlation || kept <= 0 || length < 2) return undefined;
  const matrix = features.flatMap((i) =>
    features.map((j) => (i === j ? 1 : kept * (correlation(i, j) || 0))),
  );
  return observedDistance(Float64Array.from(matrix), length);
}

/** Whether the mean and SD fit a column that holds only `value` and `value` − 1. A rare 1 among zeros is no outlier. */
function isUpperOfTwo(value: number, mean: number, sd: number): boolean {
  const share = mean - (value - 1);
  return Number.isInteger(value) && Math.abs(share * (1 - share) - sd * sd) < sd * sd;
}

/** `centers` are in the data's units, and `rows` are those of the `variables` in their table. */
export function centerMisfits(
  { centers, scaling }: { centers: number[][]; scaling: Scaling },
  spread: Spread,
  variables: Variable[],
  rows: ArrayLike<number>,
): Misfits {
  const points = rescaled(centers, variables, forward);
  const groups = featureGroups(variables);
  const numbers = variables.flatMap(({ name, levels, values, transform }, j) => {
    if (levels) return [];
    const [feature] = groups[j];
    const sds = centers.map((_, c) => scaling.scale[feature] * Math.sqrt(spread.variance(c, feature)));
    const isAmount = !transform && centers.every((center) => center[feature] >= 0);
    const allowances = sds.map((sd, c) => (isAmount ? rightTailAllowance(centers[c][feature] || sd, sd) : 1));
    return { name, feature, sds, allowances, values: transformAll(transform, values) };
  });
  const distance = distanceFor(
    spread,
    numbers.map(({ feature }) => feature),
  );
  const test = residualTest();
  const residuals = new Float64Array(numbers.length);
  return (position, c) => {
    numbers.forEach(({ feature, sds, allowances, values }, j) => {
      const center = points[c][feature];
      const residual = (values[position] - center) / sds[c];
      if (residual <= 0) residuals[j] = residual;
      else residuals[j] = isUpperOfTwo(values[position], center, sds[c]) ? NaN : residual / allowances[c];
    });
    return test(residuals, distance?.(residuals)).map((j) => ({
      row: rows[position],
      column: numbers[j].name,
    }));
  };
}
