// Survival and cumulative incidence in tables and words.
import type { Value } from '../data/table.js';
import type { TextTable } from '../result/text-table.js';
import { figure, pValue, show, showAll, withCommas } from '../runtime/words.js';
import type { CompetingIncidence } from './curve-estimates.js';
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

function survivalTable(survival: Survival, names: string[]): TextTable {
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
  const median = (curve: SurvivalCurve) => (curve.median === null ? 'not reached' : figure(curve.median, 4));
  const competingCount = (curve: SurvivalCurve) =>
    curve.competing.reduce((sum, { eventCount }) => sum + eventCount, 0);
  return {
    name: 'survival',
    title: `${hasMedian ? 'Survival' : 'Events'} by cluster, with the numbers at risk`,
    ...(note && { note }),
    head: [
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

/** The estimate and its band. */
function incidenceAt(curve: CompetingIncidence, time: number): (number | null)[] {
  const at = curve.time.findLastIndex((each) => each <= time);
  return at < 0 ? [0, null, null] : [curve.incidence[at], curve.incidenceLower[at], curve.incidenceUpper[at]];
}

function shownIncidence(figures: (number | null)[]): string {
  const [estimate, lower, upper] = figures.map((value) => (value === null ? null : (100 * value).toFixed(1)));
  if (estimate === null) return '-';
  return lower === null ? `${estimate}%` : `${estimate}% (${lower} to ${upper})`;
}

function incidenceTable(survival: Survival, names: string[]): TextTable {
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
    'Each is the chance of that event by that time, given that another may come first (Aalen-Johansen), with its 95% interval.',
    censoring.length > 0 ? `Censored: ${showAll(censoring)}.` : 'No value means censored.',
    correction === 'bch' ? 'They are corrected for classification error.' : 'The labels are taken as true.',
  ];
  return {
    name: 'incidence',
    title: `Cumulative incidence by cluster and ${show(time)}`,
    note: sentences.join(' '),
    head: [...head, ...times.map((each) => `by ${each}`)],
    rows: rows.map(({ cause, name, eventCount, at }) => [
      String(cause),
      name,
      withCommas(eventCount),
      ...times.map((each) => shownIncidence(at(each))),
    ]),
    cells: [
      [...head, 'time', 'incidence', 'lower', 'upper'],
      ...rows.flatMap(({ cause, name, eventCount, at }) =>
        later.map((each): (Value | null)[] => [cause, name, eventCount, each, ...at(each)]),
      ),
    ],
  };
}

export function curveTables(survival: Survival, names: string[]): TextTable[] {
  return [
    survivalTable(survival, names),
    ...(survival.competing.length > 0 ? [incidenceTable(survival, names)] : []),
  ];
}

/** One table for the Cox models of all causes. */
export function proportionalityTable(regressions: Partial<ClusterRegression>[]): TextTable[] {
  const hasCauses = regressions.length > 1;
  const tests = regressions.flatMap(({ proportionalHazards: tested, outcome, event }) => {
    if (!tested) return [];
    const all =
      tested.terms.length > 1 ? [...tested.terms, { term: 'all terms', ...tested.global }] : tested.terms;
    return all.map((test) => ({
      ...test,
      term: hasCauses ? `${outcome} = ${event}: ${test.term}` : test.term,
      note: tested.note,
    }));
  });
  if (tests.length === 0) return [];
  const head = ['term', 'χ²', 'df', 'p'];
  const isAlike = tests.every(({ note }) => note === tests[0].note);
  const differences = isAlike ? '' : " Each other cause's test is corrected only if its regression is.";
  return [
    {
      name: 'proportional-hazards',
      title: 'Tests of proportional hazards',
      note: `${tests[0].note}${differences} A small p says that the hazard ratio changes.`,
      head,
      rows: tests.map(({ term, statistic, df, p }) => [
        term,
        statistic?.toFixed(2) ?? '-',
        String(df),
        p === null ? '-' : pValue(p),
      ]),
      cells: [head, ...tests.map(({ term, statistic, df, p }) => [term, statistic, df, p])],
    },
  ];
}

/** For the methods paragraph. */
export function survivalSentences(survival: Survival): string[] {
  const { landmark, entry, competing, status, event, censoring, correction } = survival;
  const from = landmark > 0 ? `, from a landmark at ${landmark}` : '';
  const censored = censoring.length > 0 ? ` and ${showAll(censoring, 20)} as censored` : '';
  return [
    competing.length > 0
      ? `The cumulative incidence of ${status} = ${show(event)} was estimated by the method of Aalen and Johansen (1978)${from}, with ${showAll(competing, 20)} as competing${censored}. Hazard ratios are cause-specific.`
      : `Survival was estimated by the method of Kaplan and Meier (1958)${from}.`,
    entry !== null && `Subjects were at risk only after their ${entry} (delayed entry).`,
    correction === 'bch' &&
      'The curves were weighted to correct for classification error, and made monotone by isotonic regression.',
  ].filter((sentence) => sentence !== false);
}
