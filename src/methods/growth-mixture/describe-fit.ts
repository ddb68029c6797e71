// The estimates of the fit that was chosen.
import type { GrowthFit } from '../../longitudinal/form.js';
import { NOT_IDENTIFIED } from '../../mixture/evidence.js';
import { estimateVariances } from '../../mixture/inference.js';
import { covariateVariances, describeMembership } from '../../mixture/membership/describe.js';
import { samplingOf } from '../../mixture/sampling.js';
import { Job } from '../../runtime/job.js';
import { pickDesign } from '../../statistics/design.js';
import { growthCurves } from './curves.js';
import { testEffects } from './effect-tests.js';
import { type GrowthMixtureModel, mayUnderstateErrors } from './model.js';
import type { Resolved } from './options.js';
import { growthParameters, interceptTime } from './parameters.js';
import type { PreparedCohort } from './sample.js';
import { namedTerms } from './terms.js';
import { smallErrorsWarning } from './warnings.js';

/** The parameters and the curves, with their errors. */
export async function describeFit(
  job: Job,
  { cohort, positions, weights, survey, weighting, membership }: PreparedCohort,
  fit: GrowthFit,
  model: GrowthMixtureModel,
  given: Resolved,
) {
  const isSurvey = weights?.option === 'samplingWeights' || survey !== undefined;
  const needsSandwich = isSurvey || mayUnderstateErrors(model.design);
  const design = survey && pickDesign(survey.design, positions);
  const rows = positions.map((_, at) => at);
  const sampling = needsSandwich ? samplingOf(weighting, [rows], rows.length, design) : undefined;
  const found = given.standardErrors ? await estimateVariances(job, cohort, fit, sampling) : undefined;
  const {
    mixture,
    estimates: { values },
  } = fit;
  const ofShares =
    found && mixture.membership
      ? covariateVariances(cohort, mixture, values, found, isSurvey ? sampling : undefined)
      : [];
  const parameters = growthParameters(
    cohort,
    model,
    fit,
    isSurvey ? found?.sandwich : found?.model,
    ofShares,
  );
  const uncertainty = { values, variance: found?.sandwich ?? found?.model, imputed: [] };
  const odds = describeMembership(membership, mixture, uncertainty);
  const doubts =
    found?.sandwich && !isSurvey
      ? smallErrorsWarning(parameters, growthParameters(cohort, model, fit, found.sandwich), fit.sizes)
      : [];
  return {
    parameters,
    ofCovariates: {
      membership: odds.membership,
      effectTests: testEffects(model, mixture, interceptTime(model), uncertainty),
      curvesAt: namedTerms(model.covariates).flatMap(({ term, onSlope }, j) =>
        onSlope ? [] : { term, value: mixture.covariates[j].center + 0 },
      ),
    },
    variance: uncertainty.variance,
    inflation: found?.inflation ?? null,
    curves: growthCurves(fit, { cohort, ...model, points: 101, variance: found?.sandwich ?? found?.model }),
    warnings: [...(found === null ? [{ ...NOT_IDENTIFIED }] : doubts), ...odds.warnings],
  };
}
