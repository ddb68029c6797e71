import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { clusterSizes, rankBySize, renameColumns } from '../../data/labels.js';
import { toRowArrays } from '../../data/matrix.js';
import { columnSettings } from '../../data/roles.js';
import type { Table } from '../../data/table.js';
import { atLimits } from '../../data/variable.js';
import { type Missingness, describeMissingness } from '../../impute/missingness.js';
import { type IncompleteData, completedColumns, readIncomplete } from '../../impute/supplied.js';
import { withDesignReasons } from '../../prepare/design.js';
import { frozenFor } from '../../prepare/preparation.js';
import { remedySettings } from '../../prepare/remedy.js';
import { frequenciesOf, outcomeWeights } from '../../prepare/weights.js';
import { type Clustering, leftOut, spreadOver } from '../../result/clustering.js';
import { Job } from '../../runtime/job.js';
import { readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { pickDesign } from '../../statistics/design.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { describeTable } from '../../synthesize/describe.js';
import { winners } from '../../synthesize/vote.js';
import { atLimitWarning } from '../../cluster/k-range.js';
import { type Classification, classificationQuality } from '../../mixture/classification.js';
import { type ClassEvidence, convergenceWarnings } from '../../mixture/evidence.js';
import { type RatioTest, ratioStages, testRatios } from '../../mixture/likelihood-ratio.js';
import { classStability } from '../../mixture/stability.js';
import { type Related, relate } from '../../outcome/relate.js';
import { atLabels } from '../../saved-model/new-rows.js';
import { stabilityStages, structureStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type Dependence, type Separation, dependenceWarning, diagnose } from './diagnostics.js';
import { type Found, findClasses, sortedSubjects } from './find-classes.js';
import { bySubject } from './frequencies.js';
import type { LatentClassesModel } from './model.js';
import { type LatentClassesOptions, type Resolved, latentClassesOptions } from './options.js';
import { type ClassParameter, classCovariances, describeParameters } from './parameters.js';
import { reclusterer } from './recluster.js';
import type { PreparedTable } from './sample.js';
import type { ClassFitSummary } from './search.js';
import { carryOver } from '../../mixture/layout.js';
import { saveValues } from '../../mixture/saved.js';
import { evaluate } from '../../mixture/steps.js';
import { DEGREES } from '../../mixture/tails.js';
import { type Kind, continuousPositions } from './mixture.js';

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

/** From the posterior of the distinct rows to that of each row that was fitted, over the imputations if there are any. */
function posteriorByRow({ positions, rows }: PreparedTable, distinct: Float64Array, k: number): Float64Array {
  const versions = positions.length / rows.length;
  const sums = new Float64Array(rows.length * k);
  for (let at = 0; at < positions.length; at++) {
    const start = (at % rows.length) * k;
    for (let c = 0; c < k; c++) sums[start + c] += distinct[positions[at] * k + c];
  }
  return versions > 1 ? sums.map((sum) => sum / versions) : sums;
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
  return bySubject(job, readIncomplete(data, given), given, async (source, resolved) => {
    const found = await findClasses(job, source, resolved);
    const { outcomes, supplied, rows, weights, survey } = found.sample;
    const refit = async (tables: Table[], options: Resolved) =>
      reportClasses(job, await findClasses(job, readIncomplete(tables, options), options), options);
    return relate(job, outcomes, await reportClasses(job, found, resolved), {
      ...outcomeWeights(weights, survey),
      ...(supplied && {
        completed: completedColumns(supplied, rows),
        imputations: supplied.completed.length,
      }),
      recluster: reclusterer(job, found.sample, resolved, refit),
    });
  });
}

/** The result for the fit that was found, with its standard errors, diagnostics and stability. */
async function reportClasses(
  job: Job,
  { sample, structure, range, models, settings, fit: found, reported }: Found,
  given: Resolved,
): Promise<Omit<LatentClassesResult, keyof Related>> {
  const { table, roles, preparation, columns, data, rows, positions, weighting, weights, supplied } = sample;
  const { survey } = sample;
  const { designEffect } = weighting;
  const frequencies = frequenciesOf(weights);
  const names = columns.map(({ name }) => name);
  const { mixture } = found;
  const { k, covariance, degrees } = mixture;

  // The largest class comes first.
  const unordered = evaluate(data, mixture, found.estimates.values).posterior;
  const rowSizes = () => clusterSizes(winners(posteriorByRow(sample, unordered, k), k), k);
  const ranks = rankBySize(found.labels, k, weights ? found.sizes : rowSizes());
  const sources = ranks.map((_, rank) => ranks.indexOf(rank));
  const values = carryOver(found.estimates.values, mixture, mixture, sources);
  const fit = { ...found, estimates: { values } };
  const distinctPosterior = renameColumns(unordered, ranks);
  const posterior = posteriorByRow(sample, distinctPosterior, k);
  const assigned = winners(posterior, k);
  const sizes = Array.from(sumsByGroup(weighting.counts, assigned, k));

  const { parameters, warnings } = await describeParameters(job, sample, fit, settings, given.standardErrors);
  const diagnostics = diagnose(data, mixture, distinctPosterior, columns);
  const { order, ...counted } = sortedSubjects(sample);
  const subjects = {
    ...counted,
    design:
      survey &&
      pickDesign(
        survey.design,
        order.map((at) => rows[at]),
      ),
    labels: new Int32Array(order).map((at) => assigned[at]),
    rows: sample.versions.map((_, version) =>
      new Int32Array(order).map((at) => positions[version * rows.length + at]),
    ),
  };
  const stability = await classStability(job, { data, fit, subjects, settings }, given.bootstraps);
  // Each fit of a test finds its own tails, as those of the search did.
  const shortenTails = continuousPositions(columns).length > 0;
  const tested = { data, mixture: { ...mixture, degrees: degrees && DEGREES[0] }, settings, shortenTails };
  const tests = await testRatios(job, tested, range, given.likelihoodRatioTest);

  const { ids } = roles;
  const labels = spreadOver(ids.length, rows, assigned, -1);
  const left = leftOut(ids.filter((_, row) => labels[row] < 0));
  const named = columnSettings(roles, given);
  return {
    format: 1,
    version: VERSION,
    method: 'latentClasses',
    k,
    ...reported,
    sizes,
    ...(survey && { design: survey.summary }),
    stability,
    structure,
    variables: names,
    kinds: columns.map(({ kind }) => kind),
    covariance,
    logLikelihood: (fit.logLikelihood + sample.jacobian) * designEffect,
    designEffect: weights?.option === 'samplingWeights' ? designEffect : null,
    parameterCount: fit.parameterCount,
    parameters,
    covariances: classCovariances(mixture, columns, values),
    classification: classificationQuality(posterior, assigned, weighting.weights, parameters[0].estimates),
    ...diagnostics,
    likelihoodRatioTests: tests,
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
    description: describeTable(table, { labels, k, clustered: names, id: named.id, frequencies }),
    preparation,
    setAside: withDesignReasons(roles.setAside, survey),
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
      strata: survey?.columns.strata ?? null,
      psu: survey?.columns.psu ?? null,
      kinds: Object.fromEntries(columns.map(({ name, kind }) => [name, kind])),
      ordered: given.ordered ? structuredClone(given.ordered) : null,
      ...remedySettings(preparation, { ...given, ...sample.remedies }, latentClassesOptions),
      robust: given.robust,
      select: given.select,
      likelihoodRatioTest: given.likelihoodRatioTest,
      standardErrors: given.standardErrors,
      structure: given.structure,
      bootstraps: given.bootstraps,
      ...settings,
      k: range,
      covariance: models[0] === null ? null : models,
      start: given.start ? Array.from(given.start) : null,
    },
    model: {
      format: 1,
      method: 'latentClasses',
      k,
      covariance,
      degrees,
      variables: [...names],
      ...frozenFor(preparation, names),
      columns,
      values: saveValues(mixture, values),
    },
  };
}
