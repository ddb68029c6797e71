// A replication in tables, with the two cohorts side by side.
import { effectName } from '../outcome/wording.js';
import type { TextTable } from '../result/text-table.js';
import { figure, pValue, percent, show, withCommas } from '../runtime/words.js';
import type { Estimate } from './effects.js';
import type { ComparedEffect, ComparedIncidence, ComparedOutcome } from './outcomes.js';
import type { Replication } from './result.js';
import type { Share } from './shares.js';
import type { Distribution } from './shifts.js';
import { featureName, verdictWord } from './words.js';

const COHORTS = ['first', 'second'] as const;
const inBoth = (fields: string[]) => COHORTS.flatMap((cohort) => fields.map((field) => `${cohort} ${field}`));
const shareOrDash = (share: number | null) => (share === null ? '-' : percent(share));

function verdictTable({ clusters, first, second }: Replication, names: string[]): TextTable {
  const shown = ({ subjects, share, lower, upper }: Share) => [
    withCommas(subjects),
    `${percent(share)} (${percent(lower)} to ${percent(upper)})`,
  ];
  const figures = ({ subjects, share, lower, upper }: Share) => [subjects, share, lower, upper];
  return {
    name: 'replication',
    title: 'The saved clusters in both cohorts',
    note: `The second cohort is labelled by the saved model. Shares have 95% intervals${first.weighted || second.weighted ? ', and are under any sampling weights' : ''}.`,
    head: ['cluster', 'verdict', 'Jaccard', ...inBoth(['n', 'share'])],
    rows: clusters.map((each, c) => [
      names[c],
      verdictWord(each),
      each.jaccard?.toFixed(2) ?? '-',
      ...shown(each.first),
      ...shown(each.second),
    ]),
    cells: [
      ['cluster', 'replicated', 'finding', 'Jaccard', 'drift', ...inBoth(['n', 'share', 'lower', 'upper'])],
      ...clusters.map((each, c) => [
        names[c],
        each.replicated,
        each.finding,
        each.jaccard,
        each.drift,
        ...figures(each.first),
        ...figures(each.second),
      ]),
    ],
  };
}

function overlapTable({ fresh, newClasses, second }: Replication, names: string[]): TextTable[] {
  if (!fresh) return [];
  const isNew = (f: number) => newClasses.some(({ cluster }) => cluster === f);
  return [
    {
      name: 'overlap',
      title: 'The second cohort by saved label and by fresh cluster',
      ...(second.weighted && { note: 'The counts are weighted.' }),
      head: ['saved label', ...fresh.overlap[0].map((_, f) => `fresh ${f}${isNew(f) ? ' (new)' : ''}`)],
      rows: fresh.overlap.map((row, c) => [names[c], ...row.map((count) => withCommas(Math.round(count)))]),
    },
  ];
}

function profileTable({ profiles, clusters, newClasses }: Replication, names: string[]): TextTable {
  const head = [
    'variable',
    ...clusters.flatMap((_, c) => COHORTS.map((cohort) => `${names[c]}, ${cohort}`)),
    ...newClasses.map(({ cluster }) => `fresh ${cluster} (new)`),
  ];
  const values = profiles.map(({ first, second, fresh }) => [
    ...first.flatMap((mean, c) => [mean, second[c]]),
    ...newClasses.map(({ cluster }) => fresh[cluster]),
  ]);
  return {
    name: 'profiles',
    title: 'Profiles in both cohorts',
    note: profiles.some(({ time }) => time !== null)
      ? "The second cohort's curves are those of the fresh clusters that match best."
      : "Means and shares of the observed values. The second cohort's are by the saved model's labels, which makes them somewhat alike even where a cluster is absent.",
    head,
    rows: profiles.map((profile, at) => [
      featureName(profile),
      ...values[at].map((value) => (profile.level === null ? figure(value) : shareOrDash(value))),
    ]),
    cells: [head, ...profiles.map((profile, at) => [featureName(profile), ...values[at]])],
  };
}

function shiftTable({ shifts }: Replication): TextTable {
  const shown = ({ mean, sd }: Distribution, isShare: boolean) =>
    isShare ? shareOrDash(mean) : figure(mean) + (sd === null ? '' : ` (${figure(sd)})`);
  const remarks = shifts.map(
    ({ shifted, causes }) => causes.map(({ cause }) => cause).join(', ') || (shifted ? 'shifted' : ''),
  );
  return {
    name: 'shifts',
    title: 'The variables in both cohorts',
    note: 'Mean (standard deviation), or the share of the level that differs most. The difference is in standard deviations.',
    head: ['variable', ...COHORTS, 'difference', ...inBoth(['missing']), 'remark'],
    rows: shifts.map((shift, at) => [
      featureName(shift),
      ...COHORTS.map((cohort) => shown(shift[cohort], shift.level !== null)),
      shift.standardizedDifference?.toFixed(2).replace(/^-(?=0\.00$)/, '') ?? '-',
      ...COHORTS.map((cohort) => shareOrDash(shift[cohort].missing)),
      remarks[at],
    ]),
    cells: [
      ['variable', ...inBoth(['mean', 'sd', 'missing']), 'standardized difference', 'remark'],
      ...shifts.map((shift, at) => [
        featureName(shift),
        ...COHORTS.flatMap((cohort) => [shift[cohort].mean, shift[cohort].sd, shift[cohort].missing]),
        shift.standardizedDifference,
        remarks[at],
      ]),
    ],
  };
}

export const cohortTables = (result: Replication, names: string[]): TextTable[] =>
  [
    verdictTable(result, names),
    ...overlapTable(result, names),
    profileTable(result, names),
    shiftTable(result),
  ].filter(({ rows }) => rows.length > 0);

/** The one cluster that may have no name is that of the rows that are all zero. */
const nameAt = (names: string[], cluster: number) => names.at(cluster) ?? 'all zero';

export const effectLabel = ({ cluster, arm, level }: ComparedEffect, names: string[]): string =>
  [nameAt(names, cluster), arm, level].filter((part) => part !== null).join(', ');

export const measureName = (compared: ComparedOutcome): string =>
  compared.family === 'linear' ? 'difference' : effectName(compared);

export function outcomeTitle(compared: ComparedOutcome, names: string[]): string {
  const { outcome, event, referenceLevel, reference, treatment } = compared;
  const what = `${show(outcome)}${event === null ? '' : ` = ${show(event)}`}${referenceLevel === null ? '' : ` (against ${show(referenceLevel)})`}`;
  return treatment
    ? `Effect of ${show(treatment.column)} against ${show(treatment.control)} on ${what}, in both cohorts`
    : `Outcome ${what} against ${nameAt(names, reference ?? 0)}, in both cohorts`;
}

function outcomeTable(compared: ComparedOutcome, at: number, names: string[]): TextTable {
  const shown = (effect: Estimate | null) =>
    effect?.estimate === null || !effect
      ? '-'
      : `${figure(effect.estimate)} (${figure(effect.lower)} to ${figure(effect.upper)})`;
  const figures = (effect: Estimate | null) => [
    effect?.estimate ?? null,
    effect?.lower ?? null,
    effect?.upper ?? null,
  ];
  const measure = measureName(compared);
  return {
    name: `outcome-${at + 1}`,
    title: outcomeTitle(compared, names),
    note: `With 95% intervals, and ${compared.corrected ? 'corrected for classification error' : 'with the labels taken as true'}. The p is of the difference between the cohorts.`,
    head: ['cluster', ...inBoth([measure]), 'p'],
    rows: compared.effects.map((each) => [
      effectLabel(each, names),
      shown(each.first),
      shown(each.second),
      pValue(each.p),
    ]),
    cells: [
      ['cluster', ...inBoth([measure, 'lower', 'upper']), 'p'],
      ...compared.effects.map((each) => [
        effectLabel(each, names),
        ...figures(each.first),
        ...figures(each.second),
        each.p,
      ]),
    ],
  };
}

function incidenceTable(
  { time, status, times, first, second }: ComparedIncidence,
  names: string[],
): TextTable {
  return {
    name: 'incidence',
    title: `Cumulative incidence of the event in ${show(status)}, in both cohorts`,
    note: 'With the labels taken as true.',
    head: ['cluster', ...times.map((each) => `${time} ${each}`)],
    rows: first.flatMap((risks, c) => [
      [`${nameAt(names, c)}, first`, ...risks.map(shareOrDash)],
      [`${nameAt(names, c)}, second`, ...second[c].map(shareOrDash)],
    ]),
  };
}

export const comparedOutcomeTables = ({ outcomes, incidence }: Replication, names: string[]): TextTable[] => [
  ...outcomes.map((each, at) => outcomeTable(each, at, names)),
  ...(incidence ? [incidenceTable(incidence, names)] : []),
];
