// The parameters in the data's units, with their standard errors and intervals.
import { betweenImputations } from '../../mixture/coefficients.js';
import { NOT_IDENTIFIED } from '../../mixture/evidence.js';
import { type EmSettings, resuming } from '../../mixture/fit.js';
import { MOST_PARAMETERS, estimateVariances } from '../../mixture/inference.js';
import { type ClassEstimates, estimateQuantity } from '../../mixture/intervals.js';
import { covariateVariances, describeMembership } from '../../mixture/membership/describe.js';
import { type Sampling, samplingOf } from '../../mixture/sampling.js';
import { fitAll } from '../../mixture/search.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, withCommas } from '../../runtime/words.js';
import { pickDesign } from '../../statistics/design.js';
import type { ClassFit } from './choice.js';
import type { ModelledColumn } from './columns.js';
import { describeEffects } from './effects.js';
import { type ClassMixture, parametersByColumn } from './mixture.js';
import { type ParameterName, classQuantities } from './quantities.js';
import type { PreparedTable } from './sample.js';

export interface ClassParameter extends ParameterName, ClassEstimates {}

/** How the distinct rows were sampled, if there are sampling weights or a design. */
export function samplingByRow(sample: PreparedTable): Sampling | undefined {
  const { weights, survey, weighting, data, rows, positions, versions } = sample;
  if (weights?.option !== 'samplingWeights' && !survey) return undefined;
  const byVersion = versions.map((_, at) => positions.slice(at * rows.length, (at + 1) * rows.length));
  return samplingOf(weighting, byVersion, data.weights.length, survey && pickDesign(survey.design, rows));
}

export async function describeParameters(
  job: Job,
  sample: PreparedTable,
  fit: ClassFit,
  settings: EmSettings,
  withErrors: boolean,
) {
  const { data, versions } = sample;
  const { mixture, parameterCount } = fit;
  const warnings: Warning[] = [];
  const isTooLarge = parameterCount > MOST_PARAMETERS;
  const sampling = samplingByRow(sample);
  const found = withErrors && !isTooLarge ? await estimateVariances(job, data, fit, sampling) : undefined;
  if (found === null) warnings.push({ ...NOT_IDENTIFIED });
  if (withErrors && isTooLarge) {
    const message = `The model has ${counted(parameterCount, 'parameter')}, and standard errors are computed for at most ${withCommas(MOST_PARAMETERS)}. Use fewer columns, or a simpler \`covariance\`.`;
    warnings.push({ code: 'no-standard-errors', message });
  }

  // For Rubin's variance between the imputations, each is fitted from the pooled estimate, so that the classes stay matched.
  const m = versions.length;
  const requests = (found && m > 1 ? versions : []).map((version) => resuming(version, fit, settings));
  const imputed = (await fitAll(job, 'fitting each imputation', requests)).map(
    ({ estimates }) => estimates.values,
  );
  const { values } = fit.estimates;
  const variance = found?.sandwich ?? found?.model;
  const ofShares =
    found && mixture.membership ? covariateVariances(data, mixture, values, found, sampling) : [];
  const parameters = classQuantities(sample, mixture).map(({ quantity, ...name }): ClassParameter => {
    const further = (c: number) =>
      betweenImputations(imputed, (each) => quantity.value(each, c)) +
      (name.column === null ? (ofShares[c] ?? 0) : 0);
    return { ...name, ...estimateQuantity(quantity, fit.k, values, variance, further) };
  });
  const uncertainty = { values, variance, imputed };
  const ofMembership = describeMembership(sample.covariates.membership, mixture, uncertainty);
  const ofEffects = describeEffects(sample, mixture, uncertainty);
  return {
    parameters,
    ...ofMembership,
    ...ofEffects,
    inflation: found?.inflation ?? null,
    warnings: [...warnings, ...ofMembership.warnings, ...ofEffects.warnings],
  };
}

/** Per class, of the continuous columns, on the scales of their transforms. */
export function classCovariances(
  mixture: ClassMixture,
  columns: ModelledColumn[],
  values: Float64Array,
): number[][][] {
  const joint = parametersByColumn(mixture).filter(({ j }) => columns[j].kind === 'continuous');
  if (joint.length === 0) return [];
  const { at, size } = joint[0].parameters.covariance;
  const p = joint.length;
  const entry = (first: number, a: number, b: number) =>
    size > p ? values[first + a * p + b] : Number(a === b) * values[first + a];
  return at.map((first) =>
    joint.map((a) =>
      joint.map((b) => entry(first, a.place, b.place) * columns[a.j].scale * columns[b.j].scale + 0),
    ),
  );
}
