// Where subjects differ so much that many give one answer throughout, a quadrature over their effects converges slowly.
import { sumOf } from '../../data/sum.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import type { Cohort } from '../../mixture/dataset.js';
import { evaluate } from '../../mixture/steps.js';
import { isDiscrete } from '../../mixture/trajectory/model.js';
import type { Warning } from '../../runtime/errors.js';

// Per subject, in log-likelihood. From here on the standard errors can be off by a tenth.
const LARGE_ERROR = 2e-4;

/** Compares the fit's likelihood with that under more nodes. */
export function quadratureWarning(
  cohort: Cohort,
  { mixture, estimates, logLikelihood, sizes }: GrowthFit,
): Warning[] {
  if (mixture.random === 'none' || !mixture.blocks.some(({ response }) => isDiscrete(response))) return [];
  const finer = evaluate(cohort, { ...mixture, accuracy: 'fine' }, estimates.values).logLikelihood;
  const error = Math.abs(finer - logLikelihood);
  const remedy =
    mixture.random === 'intercept'
      ? 'More classes, or `covariates`, leave less to them.'
      : 'A fit with `random` set to "intercept" is more exact.';
  const message = `The random effects are so large that their integral is only approximate: more nodes move the log-likelihood by ${error.toFixed(2)}, and the standard errors may be off by a fifth. ${remedy}`;
  return error > LARGE_ERROR * sumOf(sizes) ? [{ code: 'rough-quadrature', message }] : [];
}
