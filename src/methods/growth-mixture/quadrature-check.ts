// Where subjects differ so much that many give one answer throughout, a quadrature over their effects converges slowly.
import type { GrowthFit } from '../../longitudinal/form.js';
import { type Cohort, weightedMoments } from '../../mixture/dataset.js';
import { bindMixture } from '../../mixture/steps.js';
import { isDiscrete } from '../../mixture/trajectory/model.js';
import type { Warning } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';

// In a subject's log-likelihood, on average. From here on the standard errors can be off by a tenth.
const LARGE_ERROR = 3e-4;

/** Compares each subject's likelihood with that under more nodes. */
export function quadratureWarning(cohort: Cohort, { mixture, estimates }: GrowthFit): Warning[] {
  if (mixture.random === 'none' || !mixture.blocks.some(({ response }) => isDiscrete(response))) return [];
  const [usual, finer] = [mixture, { ...mixture, accuracy: 'fine' as const }].map((each) =>
    withScope((scope) => {
      const steps = bindMixture(scope, cohort, each);
      steps.eStep(estimates);
      return steps.rowLogLikelihoods();
    }),
  );
  const error = weightedMoments(
    usual.map((each, subject) => Math.abs(each - finer[subject])),
    cohort.weights,
  ).mean;
  const remedy =
    mixture.random === 'intercept'
      ? 'More classes, or `covariates`, leave less to them.'
      : 'A fit with `random` set to "intercept" is more exact.';
  const message = `The random effects are so large that their integral is only approximate: the standard errors may be off by a fifth. ${remedy}`;
  return error > LARGE_ERROR ? [{ code: 'rough-quadrature', message }] : [];
}
