import { type Design, type Kind, type State } from '../../cluster/latent-classes/design.js';
import { evaluate } from '../../cluster/latent-classes/estimator.js';
import { type ClassFit, stepOperations } from '../../cluster/latent-classes/fit.js';
import { renumbered } from '../../cluster/latent-classes/layout.js';
import { type RatioInput, classRatioTask, classRefitTask } from '../../cluster/latent-classes/resample.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { clusterSizes, rankBySize, renameColumns } from '../../data/labels.js';
import { toRowArrays } from '../../data/matrix.js';
import { columnSettings } from '../../data/roles.js';
import type { Table } from '../../data/table.js';
import { atLimits } from '../../data/variable.js';
import { type Missingness, describeMissingness } from '../../impute/missingness.js';
import { type IncompleteData, completedColumns, readIncomplete } from '../../impute/supplied.js';
import { frozenFor } from '../../prepare/preparation.js';
import { remedySettings } from '../../prepare/remedy.js';
import { frequenciesOf, outcomeWeights } from '../../prepare/weights.js';
import { type Clustering, leftOut, spreadOver } from '../../result/clustering.js';
import { Job } from '../../runtime/job.js';
import { readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { describeTable } from '../../synthesize/describe.js';
import { winners } from '../../synthesize/vote.js';
import { atLimitWarning } from '../../cluster/k-range.js';
import { type Classification, classificationOf } from '../../mixture/classification.js';
import { type ClassEvidence, convergenceWarnings } from '../../mixture/evidence.js';
import { type RatioPlan, type RatioTest, ratioStages, testRatios } from '../../mixture/likelihood-ratio.js';
import { classStability } from '../../mixture/stability.js';
import { type Related, relate } from '../../outcome/relate.js';
import { ownValues } from '../../saved-model/new-rows.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type Dependence, type Separation, dependenceWarning, diagnose } from './diagnostics.js';
import { type Found, findClasses, subjectsOf } from './find-classes.js';
import { bySubject } from './frequencies.js';
import type { LatentClassesModel } from './model.js';
import { type LatentClassesOptions, type Resolved, latentClassesOptions } from './options.js';
import { type ClassParameter, covariancesOf, describeParameters } from './parameters.js';
import { reclusterer } from './recluster.js';
import type { Sample } from './sample.js';
import type { ClassFitSummary } from './search.js';

/** `certainty` is the posterior probability of a subject's class. */
export interface LatentClassesResult extends Clustering, Related {
  method: 'latentClasses';
  /** At each k, the fit that was chosen or else the best. */
  selection: ClassEvidence[];
  /** Kish's, of the sampling weights: the subjects over their effective number. Null without such weights. */
  designEffect: number | null;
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
  /** How many came with the data and were pooled; 0 for data with their gaps. */
  imputations: number;
  iterations: number;
  missingness: Missingness;
  model: LatentClassesModel;
}

// Labels settle long before the likelihood does.
const REFIT = { starts: 4, tolerance: 1e-4 };

/** Per row that was fitted, over the imputations if there are any. */
function posteriorOf({ cases, positions, rows }: Sample, design: Design, state: State): Float64Array {
  const { k } = design;
  const { posterior: distinct } = evaluate(cases, design, state);
  const sums = new Float64Array(rows.length * k);
  positions.forEach((position, at) => {
    for (let c = 0; c < k; c++) sums[(at % rows.length) * k + c] += distinct[position * k + c];
  });
  return sums.map((sum) => sum / (positions.length / rows.length));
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
    ['converging', 15],
    ['standard errors', given.standardErrors ? 5 : 0],
    ...stabilityStages(given, 1.2),
    ...ratioStages(given),
  ]);
  return bySubject(job, readIncomplete(data, given), given, async (source, own) => {
    const found = await findClasses(job, source, own);
    const { outcomes, supplied, rows, weights } = found.sample;
    const refit = async (tables: Table[], options: Resolved) =>
      reportClasses(job, await findClasses(job, readIncomplete(tables, options), options), options);
    return relate(job, outcomes, await reportClasses(job, found, own), {
      ...outcomeWeights(weights),
      ...(supplied && {
        completed: completedColumns(supplied, rows),
        imputations: supplied.completed.length,
      }),
      recluster: reclusterer(job, found.sample, own, refit),
    });
  });
}

/** The result for the fit that was found, with its standard errors, diagnostics and stability. */
async function reportClasses(
  job: Job,
  { sample, structure, range, models, settings, fit: found, design, ...search }: Found,
  given: Resolved,
): Promise<Omit<LatentClassesResult, keyof Related>> {
  const { table, roles, preparation, columns, cases, rows, positions, weighting, weights, supplied } = sample;
  const [subjects, frequencies] = [subjectsOf(sample), frequenciesOf(weights)];
  const [{ items }, { designEffect }, { starts, likelihoodRatioTest }] = [design, weighting, given];
  const names = columns.map(({ name }) => name);
  const { k, covariance, degrees } = design;
  const unordered = posteriorOf(sample, design, found.estimates);
  const ranks = rankBySize(found.labels, k, weights ? found.sizes : clusterSizes(winners(unordered, k), k));
  const fit = { ...found, mixture: renumbered(found.estimates, design, ranks) };
  const posterior = renameColumns(unordered, ranks);
  const own = winners(posterior, k);
  const sizes = Array.from(sumsByGroup(weighting.counts, own, k));

  const { parameters, warnings } = await describeParameters(
    job,
    sample,
    { design, fit, settings },
    given.standardErrors,
  );
  const diagnostics = diagnose(cases, design, fit.mixture, names);
  const imputations = supplied?.completed.length ?? 0;
  const stability = await classStability(job, {
    ...{ k, counts: subjects.counts, weights: subjects.weights, bootstraps: given.bootstraps },
    labels: subjects.order.map((at) => own[at]),
    rows: cases.weights.length,
    rowOf: (replicate) =>
      subjects.order.map((at) => positions[(replicate % (imputations || 1)) * rows.length + at]),
    task: classRefitTask,
    inputFor: (resample, replicate) => ({
      ...{ ...resample, cases, design, fit },
      settings: { ...settings, ...REFIT, seed: job.seed + 1 + replicate },
    }),
    operations: 100 * cases.weights.length * stepOperations(design),
  });
  const ratios: RatioPlan<RatioInput, ClassFit> = {
    task: classRatioTask,
    inputFor: (fewer, from) => ({ cases, design: { ...design, k: fewer }, from, settings }),
    operations: (fewer) => 100 * starts * cases.weights.length * stepOperations({ items, k: fewer }),
  };
  const tests = likelihoodRatioTest ? await testRatios(job, ratios, range, likelihoodRatioTest) : null;

  const { ids } = roles;
  const labels = spreadOver(ids.length, rows, own, -1);
  const left = leftOut(ids.filter((_, row) => labels[row] < 0));
  const named = columnSettings(roles, given);
  return {
    format: 1,
    version: VERSION,
    method: 'latentClasses',
    k,
    ...search,
    sizes,
    stability,
    structure,
    variables: names,
    kinds: columns.map(({ kind }) => kind),
    covariance,
    logLikelihood: (fit.logLikelihood + sample.jacobian) * designEffect,
    designEffect: weights?.option === 'samplingWeights' ? designEffect : null,
    parameterCount: fit.parameterCount,
    parameters,
    covariances: covariancesOf(design, columns, fit.mixture),
    classification: classificationOf(posterior, own, weighting.weights, parameters[0].estimates),
    ...diagnostics,
    likelihoodRatioTests: tests,
    imputations,
    iterations: fit.iterations,
    converged: fit.converged,
    ids,
    labels,
    certainty: spreadOver(ids.length, rows, ownValues(posterior, own), null),
    posterior: spreadOver(ids.length, rows, toRowArrays(posterior, k), null),
    missingness: describeMissingness(
      sample.variables.map((variable) => ({ ...variable, values: atLimits(variable) })),
      frequencies,
    ),
    description: describeTable(table, { labels, k, clustered: names, id: named.id, frequencies }),
    preparation,
    setAside: roles.setAside,
    excluded: left.excluded,
    warnings: [
      ...roles.warnings,
      ...left.warnings,
      ...verdictWarnings({ k, sizes, stability, structure }),
      ...emptyClustersWarning(range.min, k),
      ...(range.min < range.max && k === range.max ? [atLimitWarning(k)] : []),
      ...convergenceWarnings(fit),
      ...warnings,
      ...dependenceWarning(diagnostics.dependence),
    ],
    settings: {
      ...named,
      categorical: given.categorical ?? null,
      samplingWeights: null,
      frequencyWeights: null,
      ...(weights && { [weights.option]: weights.column }),
      kinds: Object.fromEntries(columns.map(({ name, kind }) => [name, kind])),
      ...remedySettings(preparation, { ...given, ...sample.remedies }, latentClassesOptions),
      ...{
        robust: given.robust,
        select: given.select,
        likelihoodRatioTest,
        standardErrors: given.standardErrors,
      },
      ...{ structure: given.structure, bootstraps: given.bootstraps, ...settings },
      k: range,
      covariance: models[0] === null ? null : models,
      start: given.start ? Array.from(given.start) : null,
    },
    model: {
      format: 1,
      method: 'latentClasses',
      ...{ k, covariance, degrees },
      variables: [...names],
      ...frozenFor(preparation, names),
      columns,
      values: Array.from(fit.mixture.values, (value) => value + 0),
    },
  };
}
