import { atLimitWarning, resolveRange } from '../../cluster/k-range.js';
import { toRowArrays } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { type Data, toTable } from '../../data/to-table.js';
import { transformAll } from '../../data/transform.js';
import { extremesOf } from '../../data/variable.js';
import { describeSubjects } from '../../longitudinal/describe.js';
import { planSubjectOutcomes, lastVisitsOf } from '../../longitudinal/outcomes.js';
import { visitSummaries } from '../../longitudinal/visit-summaries.js';
import { asVisits, withSchedule } from '../../longitudinal/schedule/as-visits.js';
import type { Span } from '../../longitudinal/spans.js';
import { classificationQuality } from '../../mixture/classification.js';
import type { Cohort } from '../../mixture/dataset.js';
import { clusteredChoiceWarning } from '../../mixture/design-effect.js';
import { convergenceWarnings, evidenceFor } from '../../mixture/evidence.js';
import { checkRatioTest, ratioStages, testRatios } from '../../mixture/likelihood-ratio.js';
import type { MembershipEffects } from '../../mixture/membership/describe.js';
import { type SolutionAtK, describeSolutions } from '../../mixture/solutions.js';
import { evaluate } from '../../mixture/steps.js';
import {
  type Family,
  type GrowthMixture,
  type RandomEffects,
  responseBlock,
} from '../../mixture/trajectory/model.js';
import { withoutSurvival } from '../../outcome/plan.js';
import { type Related, relate } from '../../outcome/relate.js';
import { withDesignReasons } from '../../prepare/design.js';
import { frozenFor } from '../../prepare/preparation.js';
import { checkListable, descriptionWeights, frequenciesOf, outcomeWeights } from '../../prepare/weights.js';
import { leftOutByFrequency, spreadOver } from '../../result/clustering.js';
import { surveyFields } from '../../result/survey-fields.js';
import { CLASS } from '../../result/noun.js';
import { Job } from '../../runtime/job.js';
import { givenSettings, readOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { atLabels } from '../../saved-model/new-rows.js';
import type { ClassesResult } from '../../summary/class-tables.js';
import { stabilityStages } from '../../verdict/stages.js';
import { emptyClustersWarning, verdictWarnings } from '../../verdict/warnings.js';
import {
  type FollowUp,
  type GrowthCurve,
  describeFollowUp,
  growthCurves,
  weightedFollowUp,
} from './curves.js';
import { describeFit } from './describe-fit.js';
import type { EffectTest } from './effect-tests.js';
import { type JointEvents, describeJoint } from './joint/describe.js';
import { checkJointOptions, withFollowUp } from './joint/follow-up.js';
import { hazardSpec, jointColumns } from './joint/model.js';
import { withJointRemedy } from './joint/remedy.js';
import { labelsByVisits } from './membership.js';
import { checkSize } from './memory.js';
import { type GrowthMixtureModel, hasNewFamily, hasNewCovariates, saveFit } from './model.js';
import { type GrowthMixtureOptions, MOST_DEFAULT_K, type Resolved, growthMixtureOptions } from './options.js';
import { type GrowthParameter, interceptTime } from './parameters.js';
import { planMixture } from './plan.js';
import { quadratureWarning } from './quadrature-check.js';
import { repeatedCovariateWarning } from './repeated-covariate.js';
import { prepareCohort } from './sample.js';
import { searchGrowth } from './search.js';
import { inOrder, settleGrowth } from './settle.js';
import { inSubpopulation } from './subpopulation.js';
import { passedOverWarning } from './warnings.js';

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
  /** The odds ratios of the option `membership`; null without it. */
  membership: MembershipEffects | null;
  /** Of the `slopeCovariates` and the `classCovariates`. */
  effectTests: EffectTest[];
  /** The value of each covariate term at which the curves hold: its mean over the visits of the first response. */
  curvesAt: { term: string; value: number }[];
  /** The hazards of the option `joint`; null without it. With it `regression` and `survival` are of the joint model too. */
  joint: JointEvents | null;
  /** Response by response, class by class. */
  curves: GrowthCurve[];
  /** The same, more coarsely and without bands, for each k tried. */
  curvesByK: { k: number; curves: GrowthCurve[] }[];
  /** The classes of each fit in `selection` that did not collapse, with those coarser curves for profiles. */
  solutions: SolutionAtK<GrowthCurve>[];
  followUp: FollowUp[];
  /** Per subject and class. Null for a subject left out. */
  posterior: (number[] | null)[];
  iterations: number;
  model: GrowthMixtureModel;
}

/** The same model of responses that are already transformed. Its draws need no way back, which a root's may not have. */
function withoutTransforms(cohort: Cohort, mixture: GrowthMixture) {
  const indicators = mixture.blocks.map(({ response }, r) => {
    const visits = cohort.indicators[r];
    return { ...visits, values: transformAll(response.transform ?? undefined, visits.values) };
  });
  const blocks = mixture.blocks.map(({ response }, r) => responseBlock({ ...response, transform: null }, r));
  return { data: { ...cohort, indicators }, mixture: { ...mixture, blocks } };
}

/**
 * Growth mixture and group-based trajectory models: classes of subjects, each with a curve over time for one response
 * or several, about which its subjects vary. The data have a row per visit, or a column per wave. It is robust by default; with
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
  checkJointOptions(given);
  const job = new Job(given);
  job.forecast.foresee([
    ['choosing the model', 3],
    ['fitting', 40],
    ['fitting all subjects', 5],
    ['allowing for skew', 20],
    ['converging', 10],
    ...stabilityStages(given, 0.8),
    ['standard errors', given.standardErrors ? 15 : 0],
    ...ratioStages(given),
  ]);
  const long = asVisits(toTable(data), given, growthMixtureOptions);
  const result = await inSubpopulation(long.table, long.given, (table) => fitCohort(job, table, long.given));
  return withSchedule(result, long);
}

async function fitCohort(job: Job, source: Table, given: Resolved): Promise<GrowthMixtureResult> {
  const prepared = prepareCohort(job, source, given);
  const outcomes = planSubjectOutcomes(prepared.table, prepared.subjects, given, prepared.responses);
  const { sample, joint } = withFollowUp(prepared, outcomes, given);
  const { table, subjects, roles, cohort, positions, weights, survey, preparation } = sample;
  const { counts, designEffect } = sample.weighting;
  const frequencies = frequenciesOf(weights);
  checkRatioTest(given, weights);
  if (outcomes.columns.all.length > 0) checkListable(weights, 'an outcome or risk factors');
  const plan = planMixture(sample, given);
  if (joint) plan.mixture.hazards = hazardSpec(joint);
  const usual = { min: 1, max: Math.min(MOST_DEFAULT_K, Math.floor(Math.sqrt(sumOf(counts) / 2))) };
  const range = resolveRange(given.k, usual, positions.length, 'observed subject');
  checkSize(cohort, plan.mixture, plan.open, range.max);

  const { starts, maxIterations, tolerance, likelihoodRatioTest } = given;
  const settings = { starts, maxIterations, tolerance, seed: job.seed };
  const search = await searchGrowth(job, { cohort, counts, ...plan, range, settings }, given);
  const { structure, searchSubjects, passedOver } = search;
  const { fit, sizes, stability, listed, reason } = await settleGrowth(job, sample, search, settings, given);
  const { k, mixture, labels: assigned } = fit;
  const names = roles.responses.map(({ name }) => name);
  const used = [roles.time, ...names, ...roles.covariates.map(({ name }) => name)];
  preparation.transforms = mixture.blocks.flatMap(({ response: { transform } }, r) =>
    transform ? { column: names[r], ...transform } : [],
  );
  const times = cohort.indicators.map((visits) => extremesOf(visits.times));
  const span: Span = [
    Math.min(...times.map(({ min }) => min)) + 0,
    Math.max(...times.map(({ max }) => max)) + 0,
  ];
  const predicting = sample.membership.map(({ name }) => name);
  const columns = { ...roles, ...(predicting.length > 0 && { membership: sample.membership }) };
  const model: GrowthMixtureModel = {
    format:
      joint || hasNewCovariates(columns) || hasNewFamily(mixture) || mixture.random === 'quadratic' ? 2 : 1,
    method: 'growthMixture',
    ...columns,
    ...(joint && { joint }),
    ...frozenFor(preparation, [...used, ...predicting, ...jointColumns(joint)]),
    span,
    ...saveFit(fit),
  };

  const { parameters, ofCovariates, variance, inflation, curves, warnings } = await describeFit(
    job,
    sample,
    fit,
    model,
    given,
  );
  const tested = { ...withoutTransforms(cohort, mixture), settings, finalists: Math.ceil(starts / 2) };
  const tests = await testRatios(job, tested, range, likelihoodRatioTest);

  const { ids } = subjects;
  const { posterior } = evaluate(cohort, mixture, fit.estimates.values);
  const events = describeJoint(joint, sample, fit, { posterior, variance }, given.reference);
  const labels = spreadOver(ids.length, positions, assigned, -1);
  const left = leftOutByFrequency(ids, labels, frequencies, 'no visit can be used');
  const { bases, scales, tails, random } = plan.open;
  const open = {
    curve: bases.length > 1,
    random,
    transform: scales.some(({ length }) => length > 1),
    tails,
  };
  const { knots } = mixture.basis;
  const { description, setAside } = describeSubjects(
    table,
    subjects,
    used,
    labels,
    k,
    'it is not in the model',
    [...outcomes.columns.all, ...(weights ? [weights.column] : [])],
    descriptionWeights(weights, survey),
  );
  const selection = listed.map((each) =>
    evidenceFor(each, { subjects: sumOf(cohort.weights), designEffect }),
  );
  const partitions = listed
    .filter(({ estimates }) => !estimates.collapsed)
    .map((each) => inOrder(each, weights !== undefined))
    .map((each) => ({ ...each, profiles: growthCurves(each, { cohort, ...model, points: 26 }) }));
  const solutions = describeSolutions(partitions, sample.weighting);
  const followUpOf = weights?.option === 'samplingWeights' ? weightedFollowUp : describeFollowUp;
  const result: Omit<GrowthMixtureResult, keyof Related> = {
    format: model.format,
    version: VERSION,
    method: 'growthMixture',
    k,
    reason,
    structure,
    searchSubjects,
    selection,
    designEffect: weights?.option === 'samplingWeights' ? designEffect : null,
    sizes,
    ...surveyFields(sample, { labels, sizes }, inflation),
    stability,
    variables: used,
    degree: knots.length > 0 ? null : mixture.basis.degree,
    knots:
      knots.length > 0
        ? knots.slice(1, -1).map((knot) => mixture.time.center + mixture.time.scale * knot)
        : null,
    random: mixture.random,
    families: sample.families,
    visits: cohort.indicators.map(({ starts }) =>
      sumOf(counts.map((count, at) => count * (starts[at + 1] - starts[at]))),
    ),
    chosen: (['curve', 'random', 'transform', 'tails'] as const).filter((name) => open[name]),
    logLikelihood: fit.logLikelihood * designEffect,
    parameterCount: fit.parameterCount,
    parameters,
    timeOrigin: interceptTime(model),
    ...ofCovariates,
    joint: events.joint,
    curves,
    curvesByK: solutions
      .filter(({ shares }) => !shares.includes(0))
      .map(({ k, profiles }) => ({ k, curves: structuredClone(profiles) })),
    solutions,
    followUp: followUpOf(cohort, fit, span),
    classification: classificationQuality(
      posterior,
      assigned,
      cohort.weights,
      events.joint?.shares ?? parameters[0].estimates,
    ),
    likelihoodRatioTests: tests,
    iterations: fit.iterations,
    converged: fit.converged,
    ids,
    ...(frequencies && { frequencies: Array.from(frequencies, (count) => count + 0) }),
    labels,
    certainty: spreadOver(ids.length, positions, atLabels(posterior, assigned), null),
    posterior: spreadOver(ids.length, positions, toRowArrays(posterior, k), null),
    description,
    preparation,
    setAside: withDesignReasons(
      setAside.filter(({ column }) => !predicting.includes(column)),
      survey,
    ),
    excluded: left.excluded,
    warnings: [
      ...sample.warnings,
      ...left.warnings,
      ...verdictWarnings({ k, sizes, stability, structure }, CLASS),
      ...(passedOver ? passedOverWarning(passedOver, (at) => ids[positions[at]]) : []),
      ...emptyClustersWarning(range.min, k),
      ...(range.min < range.max && k === range.max ? [atLimitWarning(k)] : []),
      ...repeatedCovariateWarning(sample, fit),
      ...convergenceWarnings(fit),
      ...quadratureWarning(cohort, fit),
      ...(survey ? clusteredChoiceWarning({ k, selection }, sumOf(cohort.weights), inflation) : []),
      ...warnings,
      ...events.warnings,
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
  const related = await relate(job, joint ? withoutSurvival(outcomes) : outcomes, result, {
    ...outcomeWeights(weights, survey),
    ...(mixture.membership &&
      outcomes.columns.all.length > 0 && {
        indicatorLabels: spreadOver(ids.length, positions, labelsByVisits(cohort, fit), -1),
      }),
    lastVisits: outcomes.time && lastVisitsOf(cohort.indicators, positions, ids.length),
    predictive: {
      summarize: () =>
        visitSummaries(withoutTransforms(cohort, mixture).data.indicators, positions, ids.length),
    },
  });
  const regressions = [events.related?.regression ?? [], related.regressions].flat();
  return withJointRemedy({ ...related, ...events.related, regressions });
}
