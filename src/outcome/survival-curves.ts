// The curves of all clusters: by label, and corrected for classification error.
import type { Value } from '../data/table.js';
import { pickValues, summarize } from '../data/variable.js';
import { CLUSTER } from '../result/noun.js';
import type { Warning } from '../runtime/errors.js';
import { capitalized, counted, rounded, show } from '../runtime/words.js';
import { pickDesign } from '../statistics/design.js';
import { productLimit } from '../statistics/product-limit.js';
import { riskSets } from '../statistics/survival.js';
import type { Followed } from './analyses.js';
import { type CurveEstimates, estimateCurve, thinned } from './curve-estimates.js';
import type { Grouping } from './grouping.js';
import type { OutcomePlan } from './plan.js';
import type { ClusterRegression } from './regression.js';

/** The counts are of the subjects with one label. The lists run over the times at which they had the event. */
export interface SurvivalCurve extends CurveEstimates {
  subjects: number;
  eventCount: number;
  time: number[];
  /** These two are sums of any sampling weights. */
  atRisk: number[];
  events: number[];
  /** The estimates with the labels taken as true. Null without a correction. */
  uncorrected: CurveEstimates | null;
  /** When the last subject's follow-up ended. */
  end: number | null;
  /** Subjects at risk at each of the `riskTimes`. */
  numbersAtRisk: number[];
}

export interface Survival {
  /** Set if the curves are a joint model's. They are then smooth, and given on a grid of times. */
  joint?: true;
  /** The columns, and the value that is the event. */
  time: string;
  entry: string | null;
  status: string;
  event: Value | null;
  /** The values that mean censored, and those that compete with the event. */
  censoring: Value[];
  competing: Value[];
  landmark: number;
  /** Where the curves begin: at the landmark, or at the first entry if that is later. */
  start: number;
  correction: 'bch' | 'none';
  riskTimes: number[];
  curves: SurvivalCurve[];
  /** Cox's regression of the cause-specific hazard, for each competing cause that allows one. */
  competingRegressions: ClusterRegression[];
}

// An early event decides a curve if at most so many are at risk, where later there are so many times more.
const SPARSE = { atRisk: 5, growth: 4 };

/** Four to eight round times. */
export function roundTimes(from: number, to: number): number[] {
  const power = Number(`1e${((to - from) / 8 || 1).toExponential().split('e')[1]}`);
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((each) => (to - from) / each < 8) ?? power;
  const count = Math.floor(to / step) + 1 - Math.ceil(from / step);
  return Array.from({ length: count }, (_, at) =>
    Number(((Math.ceil(from / step) + at) * step).toPrecision(12)),
  );
}

/** Those with one label. Their `events` are the codes of the causes. */
function withLabel(
  { subjects, lifetimes: { times, entries }, causes }: Followed,
  labels: number[],
  label: number,
) {
  const places = [...subjects.keys()].filter((at) => labels[subjects[at]] === label);
  return {
    members: places.map((at) => subjects[at]),
    lifetimes: {
      times: pickValues(times, places),
      events: pickValues(causes, places),
      entries: entries && pickValues(entries, places),
    },
  };
}

/** `correction` has the BCH weights, if the curves are to be corrected. */
export function survivalCurves(
  followed: Followed,
  { labels, indicatorLabels = labels, sizes, weights, design }: Grouping,
  { columns, causes, given: { landmark = 0 } }: OutcomePlan,
  correction?: Float64Array[],
): Omit<Survival, 'competingRegressions'> {
  const { subjects, lifetimes: everyone } = followed;
  const { labels: causeLabels = [], censoring = [] } = causes ?? {};
  const start = Math.max(landmark, everyone.entries ? summarize(everyone.entries).min : 0);
  const riskTimes = roundTimes(start, summarize(everyone.times).max);
  const weigh = (some: number[], share: (subject: number) => number = () => 1) =>
    Float64Array.from(some, (subject) => (weights?.[subject] ?? 1) * share(subject));

  const curves = sizes.map((_, c): SurvivalCurve => {
    const { members, lifetimes } = withLabel(followed, labels, c);
    const { times, events, entries } = lifetimes;
    const ofCauses = causeLabels.map((cause, j) => {
      const ended = times.filter((__, at) => events[at] === j + 1).sort();
      return { cause, eventCount: ended.length, times: [...new Set(ended)] };
    });
    const weighting = { weights: weigh(members), design: design && pickDesign(design, members) };
    const byLabel = estimateCurve(lifetimes, { ...weighting, isCounts: !weights && !design }, ofCauses);
    const corrected =
      correction &&
      estimateCurve(
        { ...everyone, events: followed.causes },
        {
          weights: weigh(subjects, (subject) => correction[indicatorLabels[subject]][c]),
          fallback: weigh(subjects, (subject) => Number(labels[subject] === c)),
          design: design && pickDesign(design, subjects),
          isCounts: false,
        },
        ofCauses,
      );
    const steps = thinned(
      productLimit({ ...lifetimes, events: events.map((code) => Number(code === 1)) }, weighting),
    );
    // No one is at risk at the moment of entry, but a count of 0 at the start would say nothing.
    const hasEntered = (at: number, time: number) => !entries || entries[at] < time || entries[at] === start;
    return {
      subjects: members.length,
      eventCount: ofCauses[0].eventCount,
      time: steps.map(({ time }) => time + 0),
      atRisk: steps.map(({ atRisk }) => atRisk),
      events: steps.map((step) => step.events),
      ...(corrected ?? byLabel),
      uncorrected: corrected ? byLabel : null,
      end: members.length > 0 ? summarize(times).max + 0 : null,
      numbersAtRisk: riskTimes.map(
        (time) => times.filter((exit, at) => exit >= time && hasEntered(at, time)).length,
      ),
    };
  });
  return {
    time: String(columns.time),
    entry: columns.entry ?? null,
    status: columns.responses[0],
    event: causeLabels[0],
    censoring: [...censoring],
    competing: causeLabels.slice(1),
    landmark,
    start,
    correction: correction ? 'bch' : 'none',
    riskTimes,
    curves,
  };
}

/** With delayed entry, one event among the first few to enter lowers all the rest of a curve. */
export function sparseStartWarning(
  followed: Followed,
  { labels, sizes, noun = CLUSTER }: Grouping,
  { columns }: OutcomePlan,
): Warning[] {
  if (!followed.lifetimes.entries) return [];
  return sizes.flatMap((_, c) => {
    const { lifetimes } = withLabel(followed, labels, c);
    const { leaving, counts } = riskSets(lifetimes);
    const most = summarize(counts).max;
    const sparse = leaving
      .slice(0, counts.indexOf(most))
      .findLastIndex(
        (group, at) =>
          counts[at] <= Math.min(SPARSE.atRisk, most / SPARSE.growth) &&
          group.some((subject) => lifetimes.events[subject] > 0),
      );
    if (sparse < 0) return [];
    const time = rounded(lifetimes.times[leaving[sparse][0]]);
    const message =
      `${capitalized(noun.one)} ${c} has an event at ${show(columns.time)} = ${time} with only ${counted(counts[sparse], 'subject')} at risk, which moves all the rest of its curve. ` +
      'Give a later `landmark`, by which more have entered.';
    return { code: 'few-at-risk', message };
  });
}
