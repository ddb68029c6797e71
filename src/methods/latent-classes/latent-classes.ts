import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { withCategories } from '../../data/roles.js';
import { toRowArrays } from '../../data/matrix.js';
import { columnSettings } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { atLimits } from '../../data/variable.js';
import { type Missingness, describeMissingness } from '../../impute/missingness.js';
import { type IncompleteData, completedColumns, readIncomplete } from '../../impute/supplied.js';
import { withDesignReasons } from '../../prepare/design.js';
import { remedySettings } from '../../prepare/remedy.js';
import { descriptionWeights, frequenciesOf, outcomeWeights } from '../../prepare/weights.js';
import { type Clustering, leftOut, spreadOver } from '../../result/clustering.js';
import { surveyFields } from '../../result/survey-fields.js';
import { CLASS } from '../../result/noun.js';
import { Job } from '../../runtime/job.js';
import { readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { describeTable } from '../../synthesize/describe.js';
import { atLimitWarning } from '../../cluster/k-range.js';
import { type Classification, classificationQuality } from '../../mixture/classification.js';
import { clusteredChoiceWarning } from '../../mixture/design-effect.js';
import { type ClassEvidence, convergenceWarnings } from '../../mixture/evidence.js';
import { type RatioTest, ratioStages, testRatios } from '../../mixture/likelihood-ratio.js';
import { LACKS_COVARIATE } from '../../mixture/covariates.js';
import type { MembershipEffects } from '../../mixture/membership/describe.js';
import { type Related, relate } from '../../outcome/relate.js';
import { atLabels } from '../../saved-model/new-rows.js';
import type { ClassVerdict } from '../../verdict/classes.js';
import type { CloseCall } from '../../verdict/close-call.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type Dependence, type Separation, dependenceWarning, diagnose } from './diagnostics.js';
import { type Found, findClasses } from './find-classes.js';
import { bySubject } from './frequencies.js';
import type { CovariateEffect, ItemPair, Loading } from './effects.js';
import { pairsOption } from './extensions.js';
import { testInvariance } from './invariance/invariance.js';
import type { Invariance } from './invariance/result.js';
import { type LatentClassesModel, savedModel } from './model.js';
import { type LatentClassesOptions, type Resolved, latentClassesOptions } from './options.js';
import { type ClassParameter, classCovariances, describeParameters } from './parameters.js';
import { type ClassSolution, classSolutions } from './profiles.js';
import { reclusterer } from './recluster.js';
import type { ClassFitSummary } from './search.js';
import { labelsByIndicators } from './solution.js';
import { inSubpopulation } from './subpopulation.js';
import { TRAIT_STAGE } from './verdict.js';
import { DEGREES } from '../../mixture/tails.js';
import { type Kind, continuousPositions } from './mixture.js';

/** `certainty` is the posterior probability of a subject's class. */
export interface LatentClassesResult extends Clustering, Related {
  method: 'latentClasses';
  /** At each k, the fit that was chosen or else the best. */
  selection: ClassEvidence[];
  /** Another k that could well have been chosen, and why. Null if there is none, or k was fixed. */
  closeCall: CloseCall | null;
  /** Whether the classes are distinct groups. Null without the test for structure, or if only one class was fitted. */
  verdict: ClassVerdict | null;
  /** Kish's, of the sampling weights: the subjects over their effective number. Null without such weights. */
  designEffect: number | null;
  /** The classes of each fit in `selection` that did not collapse. */
  solutions: ClassSolution[];
  /** Every fit, on all subjects. */
  fits: ClassFitSummary[];
  /** The size of the sample of a large table in which starting values were sought; null if in all subjects. */
  searchRows: number | null;
  /** How each of the `variables` was modelled. */
  kinds: Kind[];
  /** The model that was chosen; null without continuous or censored columns. */
  covariance: CovarianceModel | null;
  /** On the data's own scale. */
  logLikelihood: number;
  parameterCount: number;
  parameters: ClassParameter[];
  /** The odds ratios of the option `membership`; null without it. */
  membership: MembershipEffects | null;
  /** Of the `covariates` on the columns, and of the factor. */
  effects: CovariateEffect[];
  loadings: Loading[];
  /** The columns that the model lets go together within the classes. */
  pairs: ItemPair[];
  /** Per class, of the continuous columns on the scales of their transforms; under `robust`, the t's scale matrix. */
  covariances: number[][][];
  /** Per subject and class. Null for a subject left out. */
  posterior: (number[] | null)[];
  classification: Classification;
  /** The columns, from that which separates the classes most. */
  separation: Separation[];
  /** Pairs of columns that stay dependent within the classes, the strongest first. */
  dependence: Dependence[];
  likelihoodRatioTests: RatioTest[] | null;
  /** Whether the classes are the same in the groups of a column. Null without that option. */
  invariance: Invariance | null;
  /** How many came with the data and were pooled; 0 for data with their gaps. */
  imputations: number;
  iterations: number;
  missingness: Missingness;
  model: LatentClassesModel;
}

/**
 * Latent class and latent profile analysis: a mixture for columns of mixed kinds, with their gaps integrated out. It is
 * robust by default; with `robust: false` it is the textbook model of poLCA and mclust.
 *
 * @example
 * const { k, labels, parameters } = await latentClasses(rows, { exclude: ['outcome'] });
 */
export async function latentClasses(
  data: IncompleteData,
  options?: LatentClassesOptions,
): Promise<LatentClassesResult> {
  const given = readOptions(options, latentClassesOptions);
  const job = new Job(given);
  job.forecast.foresee([
    ['checking the data', 3],
    ...structureStages(given),
    ['fitting', 30],
    ['fitting all subjects', 5],
    ['seeking pairs', pairsOption(given) === 'auto' ? 3 : 0],
    ['converging', 15],
    ...stabilityStages(given, 1.2),
    [TRAIT_STAGE, given.structure ? 2 : 0],
    ['standard errors', given.standardErrors ? 5 : 0],
    ...ratioStages(given),
    ['comparing the groups', given.invariance === undefined ? 0 : 20],
  ]);
  const analysis = inSubpopulation(async (source, resolved) => {
    const found = await findClasses(job, source, resolved);
    const { table, outcomes, supplied, rows, weights, survey } = found.sample;
    const { fit } = found.solution;
    const needsIndicatorLabels = fit.mixture.membership && outcomes.columns.all.length > 0;
    const refit = async (tables: Table[], options: Resolved) =>
      reportClasses(job, await findClasses(job, readIncomplete(tables, options), options), options);
    return relate(job, outcomes, await reportClasses(job, found, resolved), {
      ...outcomeWeights(weights, survey),
      ...(needsIndicatorLabels && {
        indicatorLabels: spreadOver(table.rowCount, rows, labelsByIndicators(found.sample, fit), -1),
      }),
      ...(supplied && {
        completed: completedColumns(supplied, rows),
        imputations: supplied.completed.length,
        predictive: { isSupplied: true },
      }),
      recluster: reclusterer(job, found.sample, resolved, refit),
    });
  });
  return bySubject(job, readIncomplete(data, given), given, analysis);
}

/** The result for the fit that was found, with its standard errors, diagnostics and stability. */
async function reportClasses(
  job: Job,
  { sample, structure, range, models, settings, solution, listed, reported }: Found,
  given: Resolved,
): Promise<Omit<LatentClassesResult, keyof Related>> {
  const { table, roles, preparation, columns, data, rows, weighting, weights, supplied, survey } = sample;
  const { designEffect } = weighting;
  const frequencies = frequenciesOf(weights);
  const names = columns.map(({ name }) => name);
  const nominal = names.filter((_, j) => columns[j].kind === 'nominal');
  const { fit, posterior, assigned, sizes, stability } = solution;
  const { mixture } = fit;
  const { k, covariance, degrees } = mixture;
  const { values } = fit.estimates;

  const { warnings, inflation, ...estimates } = await describeParameters(
    job,
    sample,
    fit,
    settings,
    given.standardErrors,
  );
  const diagnostics = diagnose(data, fit, columns);
  // Each fit of a test finds its own tails, as those of the search did.
  const shortenTails = continuousPositions(columns).length > 0;
  const tested = { data, mixture: { ...mixture, degrees: degrees && DEGREES[0] }, settings, shortenTails };
  const tests = await testRatios(job, tested, range, given.likelihoodRatioTest);
  const compared = await testInvariance(job, sample, fit, settings);

  const { ids } = roles;
  const labels = spreadOver(ids.length, rows, assigned, -1);
  const lacking = new Set(sample.lacking);
  const left = leftOut(ids.filter((_, row) => labels[row] < 0 && !lacking.has(row)));
  const withoutCovariate = sample.lacking.map((row) => ({ id: ids[row], reason: LACKS_COVARIATE }));
  const model = savedModel(sample, mixture, values);
  const named = columnSettings(roles, given);
  return {
    format: model.format,
    version: VERSION,
    method: 'latentClasses',
    k,
    ...reported,
    solutions: classSolutions(sample, listed, solution),
    sizes,
    ...surveyFields(sample, { labels, sizes }, inflation),
    stability,
    structure,
    variables: names,
    kinds: columns.map(({ kind }) => kind),
    covariance,
    logLikelihood: (fit.logLikelihood + sample.jacobian) * designEffect,
    designEffect: weights?.option === 'samplingWeights' ? designEffect : null,
    parameterCount: fit.parameterCount,
    ...estimates,
    covariances: classCovariances(mixture, columns, values),
    classification: classificationQuality(
      posterior,
      assigned,
      weighting.weights,
      estimates.parameters[0].estimates,
    ),
    ...diagnostics,
    likelihoodRatioTests: tests,
    invariance: compared.invariance,
    imputations: supplied?.completed.length ?? 0,
    iterations: fit.iterations,
    converged: fit.converged,
    ids,
    labels,
    certainty: spreadOver(ids.length, rows, atLabels(posterior, assigned), null),
    posterior: spreadOver(ids.length, rows, toRowArrays(posterior, k), null),
    missingness: describeMissingness(
      sample.variables.map((variable) => ({ ...variable, values: atLimits(variable) })),
      frequencies,
    ),
    description: describeTable(withCategories(table, nominal), {
      labels,
      k,
      clustered: names,
      id: named.id,
      ...descriptionWeights(weights, survey),
    }),
    preparation,
    setAside: withDesignReasons(roles.setAside, survey),
    excluded: [...left.excluded, ...withoutCovariate],
    warnings: [
      ...roles.warnings,
      ...left.warnings,
      ...verdictWarnings({ k, sizes, stability, structure, verdict: reported.verdict }, CLASS),
      ...emptyClustersWarning(range.min, k),
      ...(range.min < range.max && k === range.max ? [atLimitWarning(k)] : []),
      ...convergenceWarnings(fit),
      ...(survey ? clusteredChoiceWarning({ k, ...reported }, sumOf(weighting.weights), inflation) : []),
      ...warnings,
      ...compared.warnings,
      ...dependenceWarning(diagnostics.dependence),
    ],
    settings: {
      ...named,
      categorical: given.categorical ?? null,
      samplingWeights: null,
      frequencyWeights: null,
      ...(weights && { [weights.option]: weights.column }),
      strata: survey?.columns.strata ?? null,
      psu: survey?.columns.psu ?? null,
      kinds: Object.fromEntries(columns.map(({ name, kind }) => [name, kind])),
      ordered: given.ordered ? structuredClone(given.ordered) : null,
      ...remedySettings(preparation, { ...given, ...sample.remedies }, latentClassesOptions),
      membership: model.membership?.map(({ name }) => name) ?? null,
      covariates: model.covariates?.map(({ name }) => name) ?? null,
      pairs: structuredClone(pairsOption(given)),
      factors: given.factors,
      robust: given.robust,
      select: given.select,
      likelihoodRatioTest: given.likelihoodRatioTest,
      invariance: sample.groups?.column ?? null,
      standardErrors: given.standardErrors,
      structure: given.structure,
      bootstraps: given.bootstraps,
      ...settings,
      k: range,
      covariance: models[0] === null ? null : models,
      start: given.start ? Array.from(given.start) : null,
    },
    model,
  };
}
