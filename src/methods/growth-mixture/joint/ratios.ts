// Hazard ratios. The shapes differ by class, so the log ratio of two classes is a straight line in the log of time. At the
// geometric mean of the times of the events it therefore equals its mean over the events, much as Cox's model averages it.
import { sumOf } from '../../../data/sum.js';
import {
  type Coefficient,
  type Contrast,
  estimateCoefficient,
  raised,
} from '../../../mixture/coefficients.js';
import { listTerms } from '../../../mixture/covariates.js';
import { weightedMoments } from '../../../mixture/dataset.js';
import { hasNoEvents, workingLogTime } from '../../../mixture/hazards/model.js';
import { SEPARATED } from '../../../mixture/logit/newton.js';
import { range } from '../../../mixture/parameters.js';
import { NO_RATIOS } from '../../../outcome/estimation.js';
import type { ClusterRegression, ClusterTerm } from '../../../outcome/regression.js';
import { exp, log } from '../../../runtime/elementary.js';
import { counted, figure, listed, show } from '../../../runtime/words.js';
import { type Signs, waldTest } from '../../../statistics/wald.js';
import type { FittedHazards } from './fitted.js';

const MOST_REFERENCES = 12;

/** The geometric mean of the times of a cause's events, or of all events if it has none. */
export function typicalTime(
  { followUps: { exits, causes }, weights, spec }: FittedHazards,
  cause: number,
): number {
  const logs = exits.map((exit, at) => (causes[at] === cause + 1 ? log(exit) : NaN));
  return exp(causes.includes(cause + 1) ? weightedMoments(logs, weights).mean : spec.center);
}

/** The log ratio of class c against the reference at one time, and its slopes in the parameters. */
function linearized(
  { spec, parameters, values }: FittedHazards,
  cause: number,
  time: number,
  c: number,
  reference: number,
) {
  const u = workingLogTime(spec, time);
  const sides = [c, reference].map((each, side) => {
    const [level, logShape] = [parameters.level.at[each] + cause, parameters.logShape.at[each] + cause];
    const sign = 1 - 2 * side;
    const rise = exp(values[logShape]) * u;
    const slopes: Contrast = [
      [level, sign],
      [logShape, sign * (1 + rise)],
    ];
    return { value: sign * (values[level] + values[logShape] + rise), slopes };
  });
  return {
    value: sides[0].value + sides[1].value,
    slopes: sides.flatMap((side) => side.slopes),
    isFinite: ![c, reference].some((each) => hasNoEvents(spec, parameters, values, each, cause)),
  };
}

/** Of class c against the reference, at one time. */
export function logHazardRatio(
  fitted: FittedHazards,
  cause: number,
  time: number,
  c: number,
  reference: number,
): Coefficient {
  const { value, slopes, isFinite } = linearized(fitted, cause, time, c, reference);
  const { variance } = fitted;
  // The ratio stands in for a value of its own, whose variance is that of its slopes.
  return estimateCoefficient(
    {
      values: Float64Array.of(value),
      variance: variance && Object.assign(() => variance(slopes), variance),
      imputed: [],
    },
    [[0, 1]],
    isFinite,
  );
}

/** Whether all classes have one hazard at that time. */
function overallTest(fitted: FittedHazards, cause: number, time: number): ClusterRegression['overall'] {
  const { k, variance } = fitted;
  if (k === 1) return null;
  const ratios = range(k - 1).map((c) => linearized(fitted, cause, time, c + 1, 0));
  const spread = (slopes: Contrast) => variance?.(slopes) ?? NaN;
  const covariance = ratios.map(({ slopes: a }) =>
    Float64Array.from(ratios, ({ slopes: b }) => (spread([...a, ...b]) - spread(a) - spread(b)) / 2),
  );
  const separated = ratios.some(({ isFinite }, at) => !isFinite || covariance[at].includes(NaN));
  const fit = { estimates: ratios.map(({ value }) => value), covariance, separated };
  const contrasts = ratios.map((_, at): Signs => [[at, 1]]);
  const designDf = variance?.df === Infinity ? undefined : variance?.df;
  return { ...waldTest([fit], contrasts, { designDf }), uncorrected: null };
}

/** A term of a regression always has a standard error, so a ratio that lacks one gives none. */
function toTerms(term: string, cluster: number | null, found: Coefficient, df: number): ClusterTerm[] {
  const { estimate, standardError, lower, upper, pValue } = found;
  if (standardError === null || lower === null || upper === null) return [];
  const hazardRatio = { estimate: raised(estimate), lower: raised(lower), upper: raised(upper) };
  const inference = { standardError, lower, upper, df: df === Infinity ? null : df, p: pValue, fmi: 0 };
  return [{ term, cluster, level: null, estimate, ...inference, ...NO_RATIOS, hazardRatio }];
}

/** In the form of the regression that a two-step analysis would give. Null if there is nothing to compare. */
export function jointRegression(
  fitted: FittedHazards,
  cause: number,
  { reference, weighted }: Pick<ClusterRegression, 'reference' | 'weighted'>,
): ClusterRegression | null {
  const { model, spec, parameters, values, variance, k, followUps, counts } = fitted;
  if (k === 1 && spec.terms === 0) return null;
  const time = typicalTime(fitted, cause);
  const df = variance?.df ?? Infinity;
  const effects = listTerms(model.adjust).map(({ term, scale }, j) => {
    const at = parameters.effects.at[0] + cause * spec.terms + j;
    const isFinite = Math.abs(values[at]) <= SEPARATED;
    return { term, isFinite, found: estimateCoefficient(fitted, [[at, 1 / scale]], isFinite) };
  });
  const ratios = (against: number) => [
    ...range(k)
      .filter((c) => c !== against)
      .map((c) => ({
        term: `cluster=${c}`,
        cluster: c,
        found: logHazardRatio(fitted, cause, time, c, against),
      })),
    ...effects.map(({ term, found }) => ({ term, cluster: null, found })),
  ];
  const comparisons = (against: number) => ({
    terms: ratios(against).flatMap(({ term, cluster, found }) => toTerms(term, cluster, found, df)),
    uncorrected: null,
  });
  const lacking = ratios(reference)
    .filter(({ found }) => found.standardError === null)
    .map(({ term, found }) => `${show(term)} (${figure(raised(found.estimate), 3)})`);
  const notes = [
    'These are estimates of the joint model, so they allow for the uncertainty of the classes.',
    k > 1 &&
      `The ratio of two classes changes with time. It is given at ${show(model.time)} = ${figure(time, 4)}, the geometric mean of the times of the events, where its log equals its mean over the events.`,
    lacking.length > 0 &&
      `These hazard ratios have no standard error, and so are not among the terms: ${listed(lacking, Infinity)}.`,
    df < Infinity && `The standard errors are design-based, on ${counted(df, 'degree')} of freedom.`,
  ];
  const separated = effects.filter(({ isFinite }) => !isFinite).map(({ term }) => show(term));
  const message = `In \`adjust\`, ${listed(separated)} ${separated.length === 1 ? 'rules' : 'rule'} ${show(model.status)} = ${show(model.causes[cause])} in or out, so a hazard ratio is 0 or infinite: trust its direction, not its size. Merge rare levels, or leave the column out.`;
  return {
    outcome: model.status,
    family: 'weibull',
    event: model.causes[cause],
    referenceLevel: null,
    exposure: null,
    rows: sumOf(counts.filter((_, at) => followUps.exits[at] > 0)),
    imputations: 1,
    confidence: 0.95,
    reference,
    ...comparisons(reference),
    covariateReferences: model.adjust.flatMap(({ name, levels }) =>
      levels ? { column: name, level: levels[0] } : [],
    ),
    overall: overallTest(fitted, cause, time),
    byFactor: null,
    correction: 'none',
    note: notes.filter(Boolean).join(' '),
    weighted,
    byReference: k <= MOST_REFERENCES ? range(k).map(comparisons) : null,
    proportionalHazards: null,
    warnings: separated.length > 0 ? [{ code: 'separation', message }] : [],
  };
}
