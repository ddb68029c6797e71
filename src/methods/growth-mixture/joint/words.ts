// A joint model's event in sentences and tables.
import { incidencesOf } from '../../../outcome/survival-tables.js';
import type { TextTable } from '../../../result/text-table.js';
import { figure, listed, percent, rounded, show, showAll } from '../../../runtime/words.js';
import { estimateCells, fixed } from '../../../summary/class-tables.js';
import type { Ratio } from '../../../synthesize/pool-regression.js';
import type { GrowthMixtureResult } from '../growth-mixture.js';
import { type JointModel, MOST_CAUSES, ONE_CLASS } from './model.js';

const MOST_TIMES = 4;

/** For whom a cumulative incidence holds. */
export function conditionsSentence({ time, start, adjust }: JointModel): string {
  const conditions = [
    start > 0 && `no event by ${show(time)} = ${figure(start, 4)}`,
    adjust.length > 0 && 'the covariates at their means',
  ].filter((each) => each !== false);
  return conditions.length > 0 ? `It is for a subject with ${listed(conditions)}.` : '';
}

/** The model, for the summary and the methods paragraph. */
export function jointSentences({ model: { joint } }: GrowthMixtureResult): string[] {
  if (!joint) return [];
  const { time, status, entry, causes, adjust } = joint;
  const competing =
    causes.length > 1
      ? `, and another for each competing cause (${showAll(causes.slice(1), MOST_CAUSES)})`
      : '';
  const names = adjust.map(({ name }) => name);
  return [
    `In a joint latent class model (Lin et al. 2002), each class also had a Weibull hazard of ${show(status)} = ${show(causes[0])} over ${show(time)}${competing}. Given the class, the event was independent of the visits.`,
    names.length > 0 &&
      `The hazards were proportional in ${showAll(names, 20)}, with effects common to the classes.`,
    entry !== null &&
      `The likelihood was conditional on having had no event by ${show(entry)} (delayed entry).`,
  ].filter((sentence) => sentence !== false);
}

/** For the summary: what would mislead if it went unsaid. */
export function jointRemarks({ joint: events, model: { joint, time }, k }: GrowthMixtureResult): string[] {
  if (!joint || !events) return [];
  const clock = {
    same: `${show(time)} seems to be on the clock of ${show(joint.time)}, so a predicted risk counts from the last visit.`,
    'since-entry': `${show(time)} seems to count from ${show(joint.entry)}, in the unit of ${show(joint.time)}, so a predicted risk counts from the last visit.`,
    unknown: `${show(time)} does not seem to be on the clock of ${show(joint.time)}, so a predicted risk needs a \`landmark\` to count from.`,
  };
  const shares = `The shares among the parameters are those at ${show(joint.time)} = 0. Among those who entered they are ${listed(events.shares.map(percent), k)}.`;
  if (k === 1) return [ONE_CLASS];
  return [...(joint.entry !== null ? [shares] : []), clock[joint.visitClock ?? 'unknown']];
}

const withLimits = ([estimate, lower, upper]: (number | null)[], shown: (value: number) => string) =>
  estimate === null
    ? '-'
    : shown(estimate) + (lower === null || upper === null ? '' : ` (${shown(lower)} to ${shown(upper)})`);
const ratioFigures = (ratio: Ratio | null) =>
  ratio ? [ratio.estimate, ratio.lower, ratio.upper] : [1, null, null];

export function jointTables(
  { joint: events, survival, model: { joint } }: GrowthMixtureResult,
  names: string[],
): TextTable[] {
  if (!joint || !events || !survival) return [];
  const { time, status, start, adjust } = joint;
  const named = (j: number, name: string) =>
    joint.causes.length > 1 ? `${status} = ${joint.causes[j]}: ${name}` : name;
  const head = (figures: string) => [status, 'class', time, figures, 'lower', 'upper'];

  const weibull: TextTable = {
    name: 'weibull',
    title: 'Weibull hazards by class, with standard errors',
    note: `The cumulative hazard is (${time} / scale) to the power of shape${adjust.length > 0 ? ', with the covariates at 0' : ''}. Each event counts by the probability of the class.`,
    head: ['', ...names],
    rows: events.causes.flatMap((cause, j) => [
      [named(j, 'events'), ...cause.events.map((count) => fixed(count, 1))],
      ...(['shape', 'scale'] as const).map((parameter) => [
        named(j, parameter),
        ...estimateCells(cause[parameter], false).map((cell, c) => (cause.events[c] < 0.05 ? '-' : cell)),
      ]),
    ]),
  };

  const later = survival.riskTimes.filter((each) => each > start);
  const risks = joint.causes.flatMap((cause, j) =>
    later
      .filter((_, at) => later.length <= MOST_TIMES || at % 2 === 1)
      .map((by) => {
        const byClass = survival.curves.map((curve) => {
          const { time: times, incidence, incidenceLower, incidenceUpper } = incidencesOf(survival, curve)[j];
          return [incidence, incidenceLower, incidenceUpper].map((list) => list[times.indexOf(by)] ?? null);
        });
        return { cause, name: named(j, `by ${time} ${by}`), at: by, byClass };
      }),
  );
  const ratios = events.causes.flatMap(({ cause, hazardRatios }, j) =>
    hazardRatios.map(({ time: at, byClass }) => ({
      cause,
      name: named(j, `at ${time} ${figure(at)}`),
      at,
      byClass: byClass.map(ratioFigures),
    })),
  );
  const byTime = (rows: typeof risks, figures: string, shown: (value: number) => string) => ({
    head: ['', ...names],
    rows: rows.map(({ name, byClass }) => [name, ...byClass.map((each) => withLimits(each, shown))]),
    cells: [
      head(figures),
      ...rows.flatMap(({ cause, at, byClass }) => byClass.map((each, c) => [cause, names[c], at, ...each])),
    ],
  });
  return [
    weibull,
    {
      name: 'incidence',
      title: 'Cumulative incidence by class, in percent, with 95% intervals',
      note: `From the joint model, up to each class's last follow-up. ${conditionsSentence(joint)}`.trim(),
      ...byTime(risks, 'incidence', (chance) => fixed(100 * chance, 1)),
    },
    {
      name: 'hazard-ratios',
      title: 'Hazard ratios over time, with 95% intervals',
      note: `Each class against ${names[events.reference]}, when a tenth, half and nine tenths of the events had happened.`,
      ...byTime(ratios, 'hazard ratio', (ratio) => rounded(ratio)),
    },
  ].filter(({ rows }) => rows.length > 0);
}
