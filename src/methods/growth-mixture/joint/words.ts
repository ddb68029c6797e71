// A joint model's event in sentences and tables.
import { incidenceCell, incidencesOf } from '../../../outcome/survival-tables.js';
import { NONE, decimalsFor, fixed, ratioCell } from '../../../result/cells.js';
import { type Naming, levelName, nameWithUnit } from '../../../result/naming.js';
import { CI_NOTE } from '../../../result/regression-layout.js';
import { type TextTable, nestedRows } from '../../../result/text-table.js';
import { capitalized, figure, listed, percent, show, showAll } from '../../../runtime/words.js';
import { estimateCells } from '../../../summary/class-tables.js';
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

const hazardRatioCell = ([estimate, lower, upper]: (number | null)[]) =>
  estimate === 1 && lower === null ? 'Reference' : ratioCell({ estimate, lower, upper });
const ratioFigures = (ratio: Ratio | null) =>
  ratio ? [ratio.estimate, ratio.lower, ratio.upper] : [1, null, null];

export function jointTables(
  { joint: events, survival, model: { joint } }: GrowthMixtureResult,
  naming: Naming,
): TextTable[] {
  if (!joint || !events || !survival) return [];
  const { time, status, start, adjust } = joint;
  const names = naming.groups;
  const hasCauses = joint.causes.length > 1;
  const ofEvent = hasCauses ? '' : ` of ${levelName(naming, status, joint.causes[0])}`;
  const under = (j: number) => (hasCauses ? levelName(naming, status, joint.causes[j]) : null);
  const head = (figures: string) => [status, 'class', time, figures, 'lower', 'upper'];

  const weibull: TextTable = {
    name: 'weibull',
    title: `Weibull hazards${ofEvent} by class, estimate (SE)`,
    note: `The cumulative hazard is (${naming.fullName(time)} / scale) to the power of shape${adjust.length > 0 ? ', with the covariates at 0' : ''}. Each event counts by the probability of the class. SE, standard error.`,
    head: ['Parameter', ...names],
    rows: nestedRows(
      events.causes.flatMap((cause, j) =>
        [
          ['Events', ...cause.events.map((count) => fixed(count, 1))],
          ...(['shape', 'scale'] as const).map((parameter) => [
            capitalized(parameter),
            ...estimateCells(cause[parameter], false).map((cell, c) =>
              cause.events[c] < 0.05 ? NONE : cell,
            ),
          ]),
        ].map((row) => ({ variable: under(j), row })),
      ),
    ),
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
        return { cause, variable: under(j), name: String(by), at: by, byClass };
      }),
  );
  const ratios = events.causes.flatMap(({ cause, hazardRatios }, j) =>
    hazardRatios.map(({ time: at, byClass }) => ({
      cause,
      variable: under(j),
      name: fixed(at, decimalsFor(hazardRatios.map((each) => each.time))),
      at,
      byClass: byClass.map(ratioFigures),
    })),
  );
  const byTime = (rows: typeof risks, figures: string, cellOf: typeof incidenceCell) => ({
    head: [nameWithUnit(naming, time), ...names],
    rows: nestedRows(
      rows.map(({ variable, name, byClass }) => ({ variable, row: [name, ...byClass.map(cellOf)] })),
    ),
    cells: [
      head(figures),
      ...rows.flatMap(({ cause, at, byClass }) => byClass.map((each, c) => [cause, names[c], at, ...each])),
    ],
  });
  return [
    weibull,
    {
      name: 'incidence',
      title: `Cumulative incidence${ofEvent} by class, % (95% CI)`,
      note: [
        "From the joint model, up to each class's last follow-up.",
        conditionsSentence(joint),
        `${CI_NOTE}.`,
      ]
        .filter(Boolean)
        .join(' '),
      ...byTime(risks, 'incidence', incidenceCell),
    },
    {
      name: 'hazard-ratios',
      title: `Hazard ratios${ofEvent} over time (95% CI)`,
      note: `Each class against ${names[events.reference]}, when a tenth, half and nine tenths of the events had happened. ${CI_NOTE}.`,
      ...byTime(ratios, 'hazard ratio', hazardRatioCell),
    },
  ].filter(({ rows }) => rows.length > 0);
}
