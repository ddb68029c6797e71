import { type FitSettings, posteriorOfRows, variantsTask } from '../../cluster/zero-inflated/fit-variants.js';
import type { Variant } from '../../cluster/zero-inflated/mixture.js';
import type { Variable } from '../../data/variable.js';
import { orNull } from '../../runtime/errors.js';
import { winners } from '../../synthesize/vote.js';
import { distinctRows } from './rows.js';

export interface RefitInput {
  /** The sample's. */
  variables: Variable[];
  variant: Variant;
  settings: FitSettings;
}

// Labels settle long before the likelihood does.
const REFIT = { starts: 3, tolerance: 3e-4, dropPatterns: false };

/** Labels a bootstrap sample afresh, with the model that was chosen. */
export const refitTask = {
  name: 'a zero-inflated mixture on a resample',
  run: ({ variables, variant: { k, parameters, covariance }, settings }: RefitInput) =>
    orNull(() => {
      if (!variables.every(({ values }) => values.some((value) => value > 0))) return null;
      const { rows, positions } = distinctRows(variables);
      const chosen = {
        ...settings,
        ...REFIT,
        parameters: [parameters],
        covariance: covariance ? [covariance] : [],
      };
      const [{ estimates, logLikelihood }] = variantsTask.run({ rows, k, settings: chosen });
      if (!Number.isFinite(logLikelihood)) return null;
      const labels = winners(posteriorOfRows(estimates, k, settings, rows), k + 1);
      return positions.map((position) => (position < 0 ? -1 : labels[position]));
    }),
};
