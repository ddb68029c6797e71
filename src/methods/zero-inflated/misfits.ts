// How far the positive values of new subjects lie from each zero-inflated cluster. Zeros do not count.
import type { PatternComponent } from '../../cluster/zero-inflated/mixture.js';
import { totalRate } from '../../cluster/zero-inflated/poisson-terms.js';
import type { Variable } from '../../data/variable.js';
import { log } from '../../runtime/elementary.js';
import { type Misfits, countResidual, observedDistance, residualTest } from '../../saved-model/misfit.js';
import type { ZeroInflatedModel } from './model.js';

/** `variables` have their minima subtracted, and run over all rows of the table. */
export function componentMisfits(
  model: ZeroInflatedModel,
  variables: Variable[],
  rows: ArrayLike<number>,
): Misfits {
  const { family, zeros, covariances } = model;
  const test = residualTest();
  const distances = covariances.map((matrix) =>
    observedDistance(Float64Array.from(matrix.flat()), matrix.length),
  );
  const blamed = ({ cluster, location }: PatternComponent, amounts: Float64Array) => {
    if (family === 'poisson')
      return test(amounts.map((count, j) => countResidual(count, totalRate(location, j, zeros))));
    const deviations = amounts.map((amount, j) => log(amount) - location[j]);
    const residuals = deviations.map((each, j) => each / Math.sqrt(covariances[cluster][j][j]));
    return test(residuals, distances[cluster](deviations));
  };
  return (position, c) => {
    const row = rows[position];
    const amounts = Float64Array.from(variables, ({ values }) => values[row] || NaN);
    const members = model.components.filter(({ cluster }) => cluster === c);
    const possible = members.filter((component) =>
      amounts.every((each, j) => !each || component.zeros[j] < 1),
    );
    const found = (possible.length > 0 ? possible : members).map((component) => blamed(component, amounts));
    const positive = [...amounts.keys()].filter((j) => amounts[j] > 0);
    const fewest = found.sort((a, b) => a.length - b.length).at(0) ?? positive;
    return fewest.map((j) => ({ row, column: variables[j].name }));
  };
}
