// A replication in tables, with the two cohorts side by side.
import { measureName, outcomeName } from '../outcome/wording.js';
import { NONE, decimalsFor, fixed, intervalCell, pCell, percentCell, steady } from '../result/cells.js';
import { type Naming, levelName, nameWithUnit } from '../result/naming.js';
import { CI_NOTE, measureColumn } from '../result/regression-layout.js';
import { type Spanner, type TextTable, nestedRows } from '../result/text-table.js';
import { capitalized } from '../runtime/words.js';
import type { Estimate } from './effects.js';
import type { ComparedEffect, ComparedIncidence, ComparedOutcome } from './outcomes.js';
import type { ComparedProfile, Replication } from './result.js';
import type { Share } from './shares.js';
import type { Distribution } from './shifts.js';
import { featureName, verdictWord } from './words.js';

const COHORTS = ['first', 'second'] as const;
const inBoth = (fields: string[]) => COHORTS.flatMap((cohort) => fields.map((field) => `${cohort} ${field}`));
const COHORT_HEADS = ['First cohort', 'Second cohort'];
const byCohort = (from: number, count: number): Spanner[] =>
  COHORT_HEADS.map((title, at) => ({ title, from: from + at * count, count }));

function featureLabel(
  { column, level, time = null }: Pick<ComparedProfile, 'column' | 'level'> & { time?: number | null },
  naming: Naming,
): string {
  if (level !== null) return levelName(naming, column, level);
  return `${nameWithUnit(naming, column)}${time === null ? '' : ` at ${time}`}`;
}

function verdictTable({ clusters, first, second }: Replication, { groups: names, noun }: Naming): TextTable {
  const shown = ({ subjects, share, lower, upper }: Share) => [
    fixed(subjects, 0),
    intervalCell({ estimate: share, lower, upper }, (each) => fixed(100 * each, 1)),
  ];
  const figures = ({ subjects, share, lower, upper }: Share) => [subjects, share, lower, upper];
  return {
    name: 'replication',
    title: `Replication of each ${noun.one}, and its size in both cohorts`,
    note: `The second cohort is labelled by the saved model.${first.weighted || second.weighted ? ' Percentages are under any sampling weights.' : ''} ${CI_NOTE}.`,
    spanners: byCohort(3, 2),
    head: [
      capitalized(noun.one),
      'Verdict',
      'Jaccard similarity',
      ...COHORTS.flatMap(() => ['n', '% (95% CI)']),
    ],
    rows: clusters.map((each, c) => [
      names[c],
      capitalized(verdictWord(each)),
      fixed(each.jaccard, 2),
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

function overlapTable({ fresh, newClasses, second }: Replication, { groups, noun }: Naming): TextTable[] {
  if (!fresh) return [];
  const heads = fresh.overlap[0].map(
    (_, f) => `${f}${newClasses.some(({ cluster }) => cluster === f) ? ' (new)' : ''}`,
  );
  return [
    {
      name: 'overlap',
      title: `Subjects of the second cohort, by their ${noun.one} in the saved model and in the fresh fit`,
      ...(second.weighted && { note: 'The counts are weighted.' }),
      spanners: [{ title: 'Fresh fit', from: 1, count: heads.length }],
      head: ['Saved model', ...heads.map((each) => `${capitalized(noun.one)} ${each}`)],
      rows: fresh.overlap.map((row, c) => [groups[c], ...row.map((count) => fixed(count, 0))]),
      csvHead: ['saved label', ...heads.map((each) => `fresh ${each}`)],
    },
  ];
}

function profileTable({ profiles, clusters, newClasses }: Replication, naming: Naming): TextTable {
  const { groups: names, noun } = naming;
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
    title: `Profile of each ${noun.one} in the first and the second cohort`,
    note: profiles.some(({ time }) => time !== null)
      ? `The second cohort's curves are those of the fresh ${noun.many} that match best.`
      : `Means and percentages of the observed values. The second cohort's are by the saved model's labels, which makes them somewhat alike even where a ${noun.one} is absent.`,
    spanners: [
      ...clusters.map((_, c) => ({ title: names[c], from: 1 + 2 * c, count: 2 })),
      ...newClasses.map(({ cluster }, at) => ({
        title: `New ${noun.one} ${cluster}`,
        from: 1 + 2 * clusters.length + at,
        count: 1,
      })),
    ],
    head: [
      'Characteristic',
      ...clusters.flatMap(() => COHORTS.map(capitalized)),
      ...newClasses.map(() => 'Second'),
    ],
    rows: nestedRows(
      profiles.map((profile, at) => {
        const { column, level } = profile;
        const cells = level === null ? steady(values[at]) : values[at].map(percentCell);
        const isOneOfSeveral =
          level !== null && profiles.some((other) => other !== profile && other.column === column);
        return isOneOfSeveral
          ? { variable: naming.fullName(column), row: [String(level), ...cells] }
          : { variable: null, row: [featureLabel(profile, naming), ...cells] };
      }),
    ),
    cells: [head, ...profiles.map((profile, at) => [featureName(profile), ...values[at]])],
  };
}

function shiftTable({ shifts }: Replication, naming: Naming): TextTable {
  const shown = (both: Distribution[], isShare: boolean) => {
    const decimals = decimalsFor(both.map(({ mean, sd }) => sd || mean));
    return both.map(({ mean, sd }) =>
      isShare ? percentCell(mean) : fixed(mean, decimals) + (sd === null ? '' : ` (${fixed(sd, decimals)})`),
    );
  };
  const hasRemarks = shifts.some(({ shifted, causes }) => shifted || causes.length > 0);
  const remarks = shifts.map(
    ({ shifted, causes }) => causes.map(({ cause }) => cause).join(', ') || (shifted ? 'shifted' : ''),
  );
  return {
    name: 'shifts',
    title: 'Characteristics of the two cohorts',
    footnotes: [
      { text: 'Mean (SD), or the percentage of the level that differs most.', at: [[-1, 0]] },
      { text: 'Standardized mean difference.', at: [[-1, 3]] },
    ],
    spanners: [{ title: 'Missing', from: 4, count: 2 }],
    head: [
      'Characteristic',
      ...COHORT_HEADS,
      'SMD',
      ...COHORTS.map(capitalized),
      ...(hasRemarks ? ['Remark'] : []),
    ],
    rows: shifts.map((shift, at) => [
      featureLabel(shift, naming),
      ...shown([shift.first, shift.second], shift.level !== null),
      fixed(shift.standardizedDifference, 2),
      ...COHORTS.map((cohort) => percentCell(shift[cohort].missing)),
      ...(hasRemarks ? [capitalized(remarks[at])] : []),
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

export const cohortTables = (result: Replication, naming: Naming): TextTable[] =>
  [verdictTable, overlapTable, profileTable, shiftTable]
    .flatMap((table) => table(result, naming))
    .filter(({ rows }) => rows.length > 0);

/** The one cluster that may have no name is that of the rows that are all zero. */
const nameAt = (names: string[], cluster: number) => names.at(cluster) ?? 'all zero';

export const effectLabel = ({ cluster, arm, level }: ComparedEffect, names: string[]): string =>
  [nameAt(names, cluster), arm, level].filter((part) => part !== null).join(', ');

export function outcomeTitle(compared: ComparedOutcome, naming: Naming): string {
  const { referenceLevel, reference, treatment } = compared;
  const what = `${outcomeName(compared, naming)}${referenceLevel === null ? '' : ` (vs ${referenceLevel})`}`;
  return treatment
    ? `Effect of ${naming.fullName(treatment.column)} (vs ${treatment.control}) on ${what}, in both cohorts`
    : `Association of ${naming.noun.one} with ${what} in both cohorts, against ${nameAt(naming.groups, reference ?? 0)}`;
}

function outcomeTable(compared: ComparedOutcome, at: number, naming: Naming): TextTable {
  const { groups: names, noun } = naming;
  const figures = (effect: Estimate | null) => [
    effect?.estimate ?? null,
    effect?.lower ?? null,
    effect?.upper ?? null,
  ];
  const measure = measureName(compared);
  const column = measureColumn(measure);
  const shown = (effect: Estimate | null) => (effect ? column.cell(effect) : NONE);
  const references = compared.treatment
    ? []
    : [[nameAt(names, compared.reference ?? 0), 'Reference', 'Reference', '']];
  return {
    name: `outcome-${at + 1}`,
    title: outcomeTitle(compared, naming),
    note: `${compared.corrected ? 'Corrected for classification error' : 'The labels are taken as true'}. ${column.abbreviations}`,
    footnotes: [{ text: 'Wald test that the cohorts do not differ.', at: [[-1, 3]] }],
    head: [capitalized(noun.one), ...COHORT_HEADS.map((cohort) => `${cohort}\n${column.head}`), 'p'],
    rows: [
      ...references,
      ...compared.effects.map((each) => [
        effectLabel(each, names),
        shown(each.first),
        shown(each.second),
        pCell(each.p),
      ]),
    ],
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
  naming: Naming,
): TextTable {
  const rows = first.flatMap((risks, c) =>
    [risks, second[c]].map((own, cohort) => ({
      name: nameAt(naming.groups, c),
      cohort,
      cells: own.map(percentCell),
    })),
  );
  return {
    name: 'incidence',
    title: `Cumulative incidence of the event in ${naming.fullName(status)}, in both cohorts`,
    note: 'The labels are taken as true.',
    spanners:
      times.length > 0 ? [{ title: `By ${nameWithUnit(naming, time)}`, from: 1, count: times.length }] : [],
    head: [capitalized(naming.noun.one), ...times.map(String)],
    rows: nestedRows(
      rows.map(({ name, cohort, cells }) => ({ variable: name, row: [COHORT_HEADS[cohort], ...cells] })),
    ),
    csvHead: ['cluster', ...times.map((each) => `${time} ${each}`)],
    csvRows: rows.map(({ name, cohort, cells }) => [`${name}, ${COHORTS[cohort]}`, ...cells]),
  };
}

export const comparedOutcomeTables = ({ outcomes, incidence }: Replication, naming: Naming): TextTable[] => [
  ...outcomes.map((each, at) => outcomeTable(each, at, naming)),
  ...(incidence ? [incidenceTable(incidence, naming)] : []),
];
