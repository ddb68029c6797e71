// The tests across all clusters, in one table.
import { fixed, pCell } from '../result/cells.js';
import type { Naming } from '../result/naming.js';
import type { TextTable } from '../result/text-table.js';
import type { ClassTest } from './estimation.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Related } from './relate.js';
import { outcomeName, regressionsOf } from './wording.js';

const nameOf = ({ outcome, event }: Modelled) => (event === null ? outcome : `${outcome} = ${event}`);

/** Each with its `name` in a CSV file, and its `label` in a table. A regression that an earlier release saved has none. */
export function overallTests(
  related: Partial<Related>,
  naming: Naming,
): (ClassTest & { name: string; label: string })[] {
  const { survival, riskFactors, treatments = [] } = related;
  const named = (name: string, label: string, test: ClassTest | null | undefined) =>
    test ? [{ name, label, ...test }] : [];
  const regressions: ClusterRegression[] = [
    ...regressionsOf(related),
    ...(survival?.competingRegressions ?? []),
  ];
  const factors = riskFactors?.byFactor ?? [];
  return [
    ...regressions.flatMap((each) => named(nameOf(each), outcomeName(each, naming), each.overall)),
    ...treatments.flatMap((each) =>
      named(
        `${nameOf(each)}: cluster × ${each.column}`,
        `${outcomeName(each, naming)}: ${naming.noun.one} × ${naming.fullName(each.column)}`,
        each.interaction,
      ),
    ),
    ...factors.flatMap((each) =>
      named(`risk factor ${each.column}`, `Risk factor: ${naming.fullName(each.column)}`, each),
    ),
    ...(factors.length > 1 ? named('all risk factors', 'All risk factors', riskFactors?.overall) : []),
  ].filter(({ df }) => df > 0);
}

export function overallTable(related: Partial<Related>, naming: Naming): TextTable | undefined {
  const tests = overallTests(related, naming);
  if (tests.length === 0) return undefined;
  const isCorrected = tests.some(({ uncorrected }) => uncorrected);
  const head = ['test', 'χ²', 'df', 'p', ...(isCorrected ? ['uncorrected p'] : [])];
  const ps = ({ p, uncorrected }: ClassTest) => [p, ...(isCorrected ? [uncorrected?.p ?? null] : [])];
  const sentences = [
    `Each tests that the ${naming.noun.many} do not differ, whichever is the reference.`,
    tests.some(({ residualDf }) => residualDf !== null) &&
      'A p is from an F distribution where the subjects, sampling units or imputations limit the degrees of freedom.',
    tests.some(({ p }) => p === null) &&
      'There is no test where an effect is infinite, or the sampling units are too few.',
    tests.length > 1 && 'No p allows for the number of tests.',
  ];
  return {
    name: 'overall-tests',
    title: `Wald tests across all ${naming.noun.many}`,
    note: sentences.filter(Boolean).join(' '),
    head: ['Variable', 'χ²', 'df', 'p', ...(isCorrected ? ['Uncorrected p'] : [])],
    rows: tests.map((test) => [
      test.label,
      fixed(test.statistic, 2),
      String(test.df),
      ...ps(test).map(pCell),
    ]),
    cells: [
      [...head, 'residual df'],
      ...tests.map((test) => [test.name, test.statistic, test.df, ...ps(test), test.residualDf]),
    ],
  };
}
