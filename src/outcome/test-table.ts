// The tests across all clusters, in one table.
import type { TextTable } from '../result/text-table.js';
import { figure, pValue } from '../runtime/words.js';
import type { ClassTest } from './estimation.js';
import type { ClusterRegression, Modelled } from './regression.js';
import type { Related } from './relate.js';
import { regressionsOf } from './wording.js';

const nameOf = ({ outcome, event }: Modelled) => (event === null ? outcome : `${outcome} = ${event}`);

/** A regression that an earlier release saved has no tests. */
export function overallTests(related: Partial<Related>): (ClassTest & { name: string })[] {
  const { survival, riskFactors, treatments = [] } = related;
  const named = (name: string, test: ClassTest | null | undefined) => (test ? [{ name, ...test }] : []);
  const regressions: ClusterRegression[] = [
    ...regressionsOf(related),
    ...(survival?.competingRegressions ?? []),
  ];
  const factors = riskFactors?.byFactor ?? [];
  return [
    ...regressions.flatMap((each) => named(nameOf(each), each.overall)),
    ...treatments.flatMap((each) => named(`${nameOf(each)}: cluster × ${each.column}`, each.interaction)),
    ...factors.flatMap((each) => named(`risk factor ${each.column}`, each)),
    ...(factors.length > 1 ? named('all risk factors', riskFactors?.overall) : []),
  ].filter(({ df }) => df > 0);
}

export function overallTable(related: Partial<Related>): TextTable | undefined {
  const tests = overallTests(related);
  if (tests.length === 0) return undefined;
  const isCorrected = tests.some(({ uncorrected }) => uncorrected);
  const head = ['test', 'χ²', 'df', 'p', ...(isCorrected ? ['uncorrected p'] : [])];
  const ps = ({ p, uncorrected }: ClassTest) => [p, ...(isCorrected ? [uncorrected?.p ?? null] : [])];
  const sentences = [
    'Wald tests that the clusters do not differ, whichever is the reference.',
    tests.some(({ residualDf }) => residualDf !== null) &&
      'A p is from an F distribution where the subjects, sampling units or imputations limit the degrees of freedom.',
    tests.some(({ p }) => p === null) &&
      'There is no test where an effect is infinite, or the sampling units are too few.',
    tests.length > 1 && 'No p allows for the number of tests.',
  ];
  return {
    name: 'overall-tests',
    title: 'Tests across all clusters',
    note: sentences.filter(Boolean).join(' '),
    head,
    rows: tests.map((test) => [test.name, figure(test.statistic), String(test.df), ...ps(test).map(pValue)]),
    cells: [
      [...head, 'residual df'],
      ...tests.map((test) => [test.name, test.statistic, test.df, ...ps(test), test.residualDf]),
    ],
  };
}
