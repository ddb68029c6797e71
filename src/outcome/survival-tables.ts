// Survival and cumulative incidence in tables and words.
import type { Value } from '../data/table.js';
import { decimalsFor, fixed, intervalCell, pCell } from '../result/cells.js';
import { type Naming, levelName, nameWithUnit } from '../result/naming.js';
import { CI_NOTE } from '../result/regression-layout.js';
import { type TextTable, nestedRows } from '../result/text-table.js';
import { capitalized, figure, show, showAll, withCommas } from '../runtime/words.js';
import type { CompetingIncidence } from './curve-estimates.js';
import { referenceOf } from './regression-tables.js';
import type { ClusterRegression } from './regression.js';
import type { Survival, SurvivalCurve } from './survival-curves.js';

/** With the fields that a result saved by 0.2.0 lacks. Its curves have no incidence, which only competing causes need. */
export function completeSurvival(saved: Survival): Survival {
  const {
    entry = null,
    censoring = [],
    competing = [],
    start = saved.landmark,
    correction = 'none',
    competingRegressions = [],
  }: Partial<Survival> = saved;
  return { ...saved, entry, censoring, competing, start, correction, competingRegressions };
}

/** The event of interest first. */
export function incidencesOf({ event }: Survival, curve: SurvivalCurve): CompetingIncidence[] {
  return [{ ...curve, cause: event ?? '' }, ...curve.competing];
}

export function entrySentence({ entry, time, start }: Survival): string {
  return entry === null
    ? ''
    : `Each subject is at risk from ${show(entry)} to ${show(time)}, so the curves are of those without an event by ${figure(start, 4)}.`;
}

function survivalTable(survival: Survival, naming: Naming): TextTable {
  const { groups: names, noun } = naming;
  const { curves, time, riskTimes, competing, correction } = survival;
  // With competing causes, the median of a Kaplan-Meier curve is of a world without them.
  const hasMedian = competing.length === 0;
  const note = [
    entrySentence(survival),
    hasMedian &&
      correction === 'bch' &&
      'The counts are by label; the medians and curves are corrected for classification error.',
  ]
    .filter(Boolean)
    .join(' ');
  const decimals = decimalsFor(curves.map((curve) => curve.median));
  const median = (curve: SurvivalCurve) =>
    curve.median === null ? 'Not reached' : fixed(curve.median, decimals);
  const competingCount = (curve: SurvivalCurve) =>
    curve.competing.reduce((sum, { eventCount }) => sum + eventCount, 0);
  return {
    name: 'survival',
    title: `${hasMedian ? 'Survival' : 'Events'} by ${noun.one}, with the numbers at risk`,
    ...(note && { note }),
    spanners:
      riskTimes.length > 0
        ? [{ title: `At risk, by ${nameWithUnit(naming, time)}`, from: 4, count: riskTimes.length }]
        : [],
    head: [
      capitalized(noun.one),
      'Subjects',
      'Events',
      hasMedian ? `Median ${nameWithUnit(naming, time)}` : 'Competing events',
      ...riskTimes.map(String),
    ],
    csvHead: [
      'cluster',
      'subjects',
      'events',
      hasMedian ? `median ${time}` : 'competing events',
      ...riskTimes.map((each) => `at ${each}`),
    ],
    rows: curves.map((curve, c) => [
      names[c],
      ...[curve.subjects, curve.eventCount].map(withCommas),
      hasMedian ? median(curve) : withCommas(competingCount(curve)),
      ...curve.numbersAtRisk.map(withCommas),
    ]),
  };
}

const MOST_TIMES = 4;
const ALL_TERMS = 'all terms';

/** The estimate and its band. */
function incidenceAt(curve: CompetingIncidence, time: number): (number | null)[] {
  const at = curve.time.findLastIndex((each) => each <= time);
  return at < 0 ? [0, null, null] : [curve.incidence[at], curve.incidenceLower[at], curve.incidenceUpper[at]];
}

/** In percent, of an estimate and its band. */
export const incidenceCell = ([estimate, lower, upper]: (number | null)[]): string =>
  intervalCell({ estimate, lower, upper }, (chance) => fixed(100 * chance, 1));

function incidenceTable(survival: Survival, naming: Naming): TextTable {
  const { groups: names, noun } = naming;
  const { curves, time, status, event, riskTimes, start, competing, censoring, correction } = survival;
  const later = riskTimes.filter((each) => each > start);
  const times = later.filter((_, at) => later.length <= MOST_TIMES || at % 2 === 1);
  const rows = [event, ...competing].flatMap((cause, j) =>
    curves.map((curve, c) => {
      const incidence = incidencesOf(survival, curve)[j];
      const at = (each: number) =>
        each > (curve.end ?? -1) ? [null, null, null] : incidenceAt(incidence, each);
      return { cause, name: names[c], eventCount: incidence.eventCount, at };
    }),
  );
  const head = [status, 'cluster', 'events'];
  const sentences = [
    'Each is the chance of that event by that time, given that another may come first (Aalen-Johansen).',
    censoring.length > 0 ? `Censored: ${showAll(censoring)}.` : 'No value means censored.',
    correction === 'bch' ? 'They are corrected for classification error.' : 'The labels are taken as true.',
    `${CI_NOTE}.`,
  ];
  return {
    name: 'incidence',
    title: `Cumulative incidence by ${noun.one}, % (95% CI)`,
    note: sentences.join(' '),
    spanners:
      times.length > 0 ? [{ title: `By ${nameWithUnit(naming, time)}`, from: 2, count: times.length }] : [],
    head: [capitalized(noun.one), 'Events', ...times.map(String)],
    rows: nestedRows(
      rows.map(({ cause, name, eventCount, at }) => ({
        variable: levelName(naming, status, cause),
        row: [name, withCommas(eventCount), ...times.map((each) => incidenceCell(at(each)))],
      })),
    ),
    cells: [
      [...head, 'time', 'incidence', 'lower', 'upper'],
      ...rows.flatMap(({ cause, name, eventCount, at }) =>
        later.map((each): (Value | null)[] => [cause, name, eventCount, each, ...at(each)]),
      ),
    ],
  };
}

export function curveTables(survival: Survival, naming: Naming): TextTable[] {
  return [
    survivalTable(survival, naming),
    ...(survival.competing.length > 0 ? [incidenceTable(survival, naming)] : []),
  ];
}

/** Of a term such as `cluster=1`, `sex=male` or `age`. */
function termLabel(
  term: string,
  references: ClusterRegression['covariateReferences'],
  naming: Naming,
): string {
  const cluster = /^cluster(?:=(\d+))?$/.exec(term) as (string | undefined)[] | null;
  if (cluster) return cluster[1] ? naming.groups[Number(cluster[1])] : capitalized(naming.noun.one);
  const column = referenceOf(term, references)?.column;
  if (column !== undefined) return `${naming.fullName(column)}: ${term.slice(column.length + 1)}`;
  return term === ALL_TERMS ? capitalized(term) : naming.fullName(term);
}

/** One table for the Cox models of all causes. */
export function proportionalityTable(regressions: Partial<ClusterRegression>[], naming: Naming): TextTable[] {
  const hasCauses = regressions.length > 1;
  const tests = regressions.flatMap(
    ({ proportionalHazards: tested, outcome = '', event = null, covariateReferences = [] }) => {
      if (!tested) return [];
      const all =
        tested.terms.length > 1 ? [...tested.terms, { term: ALL_TERMS, ...tested.global }] : tested.terms;
      return all.map((test) => ({
        ...test,
        term: hasCauses ? `${outcome} = ${event}: ${test.term}` : test.term,
        label: `${hasCauses ? `${levelName(naming, outcome, event)}: ` : ''}${termLabel(test.term, covariateReferences, naming)}`,
        note: tested.note,
      }));
    },
  );
  if (tests.length === 0) return [];
  const head = ['term', 'χ²', 'df', 'p'];
  const isAlike = tests.every(({ note }) => note === tests[0].note);
  const differences = isAlike ? '' : " Each other cause's test is corrected only if its regression is.";
  return [
    {
      name: 'proportional-hazards',
      title: 'Tests of proportional hazards',
      note: `${tests[0].note}${differences} A small p says that the hazard ratio changes.`,
      head: ['Term', ...head.slice(1)],
      rows: tests.map(({ label, statistic, df, p }) => [label, fixed(statistic, 2), String(df), pCell(p)]),
      cells: [head, ...tests.map(({ term, statistic, df, p }) => [term, statistic, df, p])],
    },
  ];
}

/** For the methods paragraph. */
export function survivalSentences(survival: Survival, naming: Naming): string[] {
  const { landmark, entry, competing, status, event, censoring, correction } = survival;
  const from = landmark > 0 ? `, from a landmark at ${landmark}` : '';
  const censored = censoring.length > 0 ? ` and ${showAll(censoring, 20)} as censored` : '';
  return [
    competing.length > 0
      ? `The cumulative incidence of ${levelName(naming, status, event)} was estimated by the method of Aalen and Johansen (1978)${from}, with ${showAll(competing, 20)} as competing${censored}. Hazard ratios are cause-specific.`
      : `Survival was estimated by the method of Kaplan and Meier (1958)${from}.`,
    entry !== null && `Subjects were at risk only after their ${naming.fullName(entry)} (delayed entry).`,
    correction === 'bch' &&
      'The curves were weighted to correct for classification error, and made monotone by isotonic regression.',
  ].filter((sentence) => sentence !== false);
}
