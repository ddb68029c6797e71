import { MOST_STEPS } from '../../longitudinal/continuous-alternative.js';
import { type Cohort, visitCount } from '../../mixture/trajectory/cohort.js';
import { type Design, type Family, type RandomEffects, carriedOver } from '../../mixture/trajectory/model.js';
import { growthPosterior } from '../../cluster/growth/estimator.js';
import { type GrowthFit, SEARCH_TOLERANCE, growthOperations } from '../../cluster/growth/fit.js';
import type { OpenForm } from '../../longitudinal/form.js';
import { columnCount } from '../../mixture/trajectory/rows.js';
import { type GrowthRatioInput, growthRatioTask, growthRefitTask } from '../../cluster/growth/resample.js';
import { growthCovarianceTask } from '../../cluster/growth/variances.js';
import { isUsable } from '../../mixture/class-fit.js';
import { rankBySize, renameLabels } from '../../data/labels.js';
import { toRowArrays } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import { type Data, toTable } from '../../data/to-table.js';
import { extremesOf } from '../../data/variable.js';
import { frozenFor } from '../../prepare/preparation.js';
import { checkListable, frequenciesOf, outcomeWeights, squaresOf } from '../../prepare/weights.js';
import { leftOutByFrequency, spreadOver } from '../../result/clustering.js';
import { CAPS } from '../../runtime/caps.js';
import { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { givenSettings, readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { atLimitWarning, resolveRange } from '../../cluster/k-range.js';
import { classificationOf } from '../../mixture/classification.js';
import { NOT_IDENTIFIED, convergenceWarnings, evidenceFor } from '../../mixture/evidence.js';
import { type RatioPlan, checkRatioTest, ratioStages, testRatios } from '../../mixture/likelihood-ratio.js';
import { classStability } from '../../mixture/stability.js';
import type { ClassesResult } from '../../summary/class-tables.js';
import { describeSubjects } from '../../longitudinal/describe.js';
import { planSubjectOutcomes, lastVisitsOf } from '../../longitudinal/outcomes.js';
import type { Span } from '../../longitudinal/spans.js';
import { type Related, relate } from '../../outcome/relate.js';
import { ownValues } from '../../saved-model/new-rows.js';
import { stabilityStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import { type FollowUp, type GrowthCurve, followUpOf, growthCurves } from './curves.js';
import type { GrowthMixtureModel } from './model.js';
import { type GrowthMixtureOptions, MOST_DEFAULT_K, type Resolved, growthMixtureOptions } from './options.js';
import { type GrowthParameter, growthParameters, originOf } from './parameters.js';
import { planDesign } from './plan.js';
import { type Sample, readSample } from './sample.js';
import { searchGrowth } from './search.js';
import { passedOverWarning, smallErrorsWarning } from './warnings.js';

/** `certainty` is the posterior probability of a subject's class. */
export interface GrowthMixtureResult extends ClassesResult, Related {
  method: 'growthMixture';
  /** Of the polynomial; null for a spline. */
  degree: number | null;
  /** The times of a spline's interior knots; null for a polynomial. */
  knots: number[] | null;
  random: RandomEffects;
  /** Per response, with the visits at which it was seen. */
  families: Family[];
  visits: number[];
  /** What the options left open, and so was chosen. */
  chosen: ('curve' | 'random' | 'transform' | 'tails')[];
  /** The size of the sample of a large cohort in which starting values were sought; null if in all subjects. */
  searchSubjects: number | null;
  /** On the data's own scale. */
  logLikelihood: number;
  parameterCount: number;
  parameters: GrowthParameter[];
  /** The time at which the intercepts stand, and from which a polynomial counts. */
  timeOrigin: number;
  /** Response by response, class by class. */
  curves: GrowthCurve[];
  /** The same, more coarsely and without bands, for each k tried. */
  curvesByK: { k: number; curves: GrowthCurve[] }[];
  followUp: FollowUp[];
  /** Per subject and class. Null for a subject left out. */
  posterior: (number[] | null)[];
  iterations: number;
  model: GrowthMixtureModel;
}

// Labels settle long before the likelihood does.
const REFIT = { starts: 6, tolerance: 1e-4 };

function checkSize(cohort: Cohort, design: Design, { shapes }: OpenForm, k: number): void {
  const m = Math.max(...shapes.map((shape) => columnCount({ ...design, shape })));
  const { length } = cohort.weights;
  const need = (share: number, width: number) =>
    share *
    (length * (width + 2) +
      sumOf(
        design.responses.map(({ family }, r) =>
          family === 'normal'
            ? length * (m * m + width)
            : cohort.courses[r].times.length * (m + 4 * width + 1),
        ),
      ));
  const free = (k + 2) * m;
  checkMemory(
    8 *
      (Math.max(need(1, k + 1), need(Math.min(1, CAPS.continuousAlternative.rows / length), MOST_STEPS * k)) +
        design.responses.length * (free * free + 2 * MOST_STEPS * k * m * m) +
        m * Math.min(visitCount(cohort), 1e6)),
    'Lower `k`, or take a sample of the subjects.',
  );
}

/** With its largest class first. */
function inOrder(fit: GrowthFit, weighted: boolean): GrowthFit {
  const ranks = rankBySize(fit.labels, fit.k, weighted ? fit.sizes : undefined);
  const sources = fit.sizes.map((_, rank) => ranks.indexOf(rank));
  const values = carriedOver(fit.estimates.values, fit.design, fit.design, sources);
  return {
    ...fit,
    estimates: { ...fit.estimates, values },
    labels: renameLabels(fit.labels, ranks),
    sizes: sources.map((c) => fit.sizes[c]),
  };
}

async function estimate(
  job: Job,
  { cohort, weights, weighting }: Sample,
  fit: GrowthFit,
  model: GrowthMixtureModel,
  given: Resolved,
) {
  const { design, estimates: state } = fit;
  const isSurvey = weights?.option === 'samplingWeights';
  const scored = {
    weights: cohort.weights,
    squares: squaresOf(weighting),
    subjects: sumOf(weighting.counts),
  };
  const sandwich = isSurvey || design.random === 'none' ? scored : undefined;
  const operations = 2 * fit.parameterCount * growthOperations(cohort, design);
  const found = given.standardErrors
    ? await job.runSingle(
        'standard errors',
        growthCovarianceTask,
        { cohort, design, state, sandwich },
        operations,
      )
    : null;
  const errors = found
    ? { positions: found.positions, covariance: found.sandwich ?? found.model }
    : undefined;
  const parametersBy = (covariance: Float64Array[] = []) =>
    growthParameters(model, found?.positions ?? [], covariance);
  const parameters = parametersBy(isSurvey ? errors?.covariance : found?.model);
  const doubts =
    found?.sandwich && !isSurvey
      ? smallErrorsWarning(parameters, parametersBy(found.sandwich), fit.sizes)
      : [];
  return {
    parameters,
    curves: growthCurves(fit, { cohort, ...model, points: 101, errors }),
    warnings: given.standardErrors && !found ? [{ ...NOT_IDENTIFIED }] : doubts,
  };
}

/**
 * Growth mixture and group-based trajectory models: classes of subjects, each with a curve over time for one response
 * or several, about which its subjects vary. The data have a row per visit. It is robust by default; with
 * `robust: false` it is the textbook model of lcmm's hlme and PROC TRAJ.
 *
 * @example
 * const { k, labels, curves } = await growthMixture(visits, { time: 'year', response: ['sbp', 'bmi'] });
 */
export async function growthMixture(
  data: Data,
  options?: GrowthMixtureOptions,
): Promise<GrowthMixtureResult> {
  const given = readOptions(options, growthMixtureOptions);
  const job = new Job(given);
  job.forecast.foresee([
    ['choosing the model', 3],
    ['fitting', 40],
    ['fitting all subjects', 5],
    ['allowing for skew', 20],
    ['converging', 10],
    ['standard errors', given.standardErrors ? 15 : 0],
    ...stabilityStages(given, 0.8),
    ...ratioStages(given),
  ]);
  const sample = readSample(job, toTable(data), given);
  const { table, subjects, roles, cohort, positions, weights, preparation } = sample;
  const { counts, designEffect } = sample.weighting;
  const frequencies = frequenciesOf(weights);
  checkRatioTest(given.likelihoodRatioTest, weights);
  const outcomes = planSubjectOutcomes(table, subjects, given, sample.responses);
  if (outcomes.columns.all.length > 0) checkListable(weights, 'an outcome or risk factors');
  const plan = planDesign(sample, given);
  const usual = { min: 1, max: Math.min(MOST_DEFAULT_K, Math.floor(Math.sqrt(sumOf(counts) / 2))) };
  const range = resolveRange(given.k, usual, positions.length, 'observed subject');
  checkSize(cohort, plan.design, plan.open, range.max);

  const { starts, maxIterations, tolerance, likelihoodRatioTest } = given;
  const settings = { starts, maxIterations, tolerance, seed: job.seed };
  const {
    fit: found,
    fits,
    passedOver,
    ...search
  } = await searchGrowth(job, { cohort, counts, ...plan, range, settings }, given);
  const fit = inOrder(found, weights !== undefined);
  const { k, design, labels: own } = fit;
  const names = roles.responses.map(({ name }) => name);
  const used = [roles.time, ...names, ...roles.covariates.map(({ name }) => name)];
  preparation.transforms = design.responses.flatMap(({ transform }, r) =>
    transform ? { column: names[r], ...transform } : [],
  );
  const times = cohort.courses.map((course) => extremesOf(course.times));
  const span: Span = [
    Math.min(...times.map(({ min }) => min)) + 0,
    Math.max(...times.map(({ max }) => max)) + 0,
  ];
  const model: GrowthMixtureModel = {
    format: 1,
    method: 'growthMixture',
    ...roles,
    ...frozenFor(preparation, used),
    span,
    design: JSON.parse(JSON.stringify(design)) as Design,
    values: Array.from(fit.estimates.values, (value) => value + 0),
  };

  const { parameters, curves, warnings } = await estimate(job, sample, fit, model, given);
  const everyone = [...own.keys()];
  const stability = await classStability(job, {
    ...{ labels: own, k, counts, weights: cohort.weights, bootstraps: given.bootstraps },
    rows: own.length,
    rowOf: () => everyone,
    task: growthRefitTask,
    inputFor: (resample, replicate) => ({
      ...{ ...resample, cohort, design, values: fit.estimates.values, finalists: 2 },
      settings: { ...settings, ...REFIT, seed: job.seed + 1 + replicate },
    }),
    operations: 100 * growthOperations(cohort, design),
  });
  const ratios: RatioPlan<GrowthRatioInput, GrowthFit> = {
    task: growthRatioTask,
    inputFor: (fewer, from) => ({
      cohort,
      design: { ...design, k: fewer },
      from,
      settings: { ...settings, tolerance: Math.max(tolerance, SEARCH_TOLERANCE) },
    }),
    operations: (fewer) => 50 * starts * growthOperations(cohort, { ...design, k: fewer }),
  };
  const tests = likelihoodRatioTest ? await testRatios(job, ratios, range, likelihoodRatioTest) : null;

  const { ids } = subjects;
  const posterior = growthPosterior(cohort, design, fit.estimates);
  const labels = spreadOver(ids.length, positions, own, -1);
  const sizes = Array.from(sumsByGroup(counts, own, k));
  const left = leftOutByFrequency(ids, labels, frequencies, 'no visit can be used');
  const { shapes, scales, tails, random } = plan.open;
  const open = {
    curve: shapes.length > 1,
    random,
    transform: scales.some(({ length }) => length > 1),
    tails,
  };
  const { knots } = design.shape;
  const { description, setAside } = describeSubjects(
    table,
    subjects,
    used,
    labels,
    k,
    'it is not in the model',
    [...outcomes.columns.all, ...(weights ? [weights.column] : [])],
    frequencies,
  );
  const result: Omit<GrowthMixtureResult, keyof Related> = {
    format: 1,
    version: VERSION,
    method: 'growthMixture',
    k,
    ...search,
    selection: fits.map((each) => evidenceFor(each, { subjects: sumOf(cohort.weights), designEffect })),
    designEffect: weights?.option === 'samplingWeights' ? designEffect : null,
    sizes,
    stability,
    variables: used,
    degree: knots.length > 0 ? null : design.shape.degree,
    knots:
      knots.length > 0
        ? knots.slice(1, -1).map((knot) => design.time.center + design.time.scale * knot)
        : null,
    random: design.random,
    families: sample.families,
    visits: cohort.courses.map(({ starts }) =>
      sumOf(counts.map((count, at) => count * (starts[at + 1] - starts[at]))),
    ),
    chosen: (['curve', 'random', 'transform', 'tails'] as const).filter((name) => open[name]),
    logLikelihood: fit.logLikelihood * designEffect,
    parameterCount: fit.parameterCount,
    parameters,
    timeOrigin: originOf(model),
    curves,
    curvesByK: fits.filter(isUsable).map((each) => ({
      k: each.k,
      curves: growthCurves(inOrder(each, weights !== undefined), { cohort, ...model, points: 26 }),
    })),
    followUp: followUpOf(cohort, fit, span),
    classification: classificationOf(posterior, own, cohort.weights, parameters[0].estimates),
    likelihoodRatioTests: tests,
    iterations: fit.iterations,
    converged: fit.converged,
    ids,
    ...(frequencies && { frequencies: Array.from(frequencies, (count) => count + 0) }),
    labels,
    certainty: spreadOver(ids.length, positions, ownValues(posterior, own), null),
    posterior: spreadOver(ids.length, positions, toRowArrays(posterior, k), null),
    description,
    preparation,
    setAside,
    excluded: left.excluded,
    warnings: [
      ...sample.warnings,
      ...left.warnings,
      ...verdictWarnings({ k, sizes, stability, structure: search.structure }),
      ...(passedOver ? passedOverWarning(passedOver, (at) => ids[positions[at]]) : []),
      ...emptyClustersWarning(range.min, k),
      ...(range.min < range.max && k === range.max ? [atLimitWarning(k)] : []),
      ...convergenceWarnings(fit),
      ...warnings,
    ],
    settings: {
      ...givenSettings(given, growthMixtureOptions),
      id: subjects.column.name,
      time: roles.time,
      response: names,
      k: range,
    },
    model,
  };
  return relate(job, outcomes, result, {
    ...outcomeWeights(weights),
    lastVisits: outcomes.time && lastVisitsOf(cohort.courses, positions, ids.length),
  });
}
