// The comparison of the groups, for the terminal, the report and the methods paragraph.
import type { TextTable } from '../../../result/text-table.js';
import { pValue, show, withCommas } from '../../../runtime/words.js';
import { classNames, fixed } from '../../../summary/class-tables.js';
import { tableLines } from '../../../summary/summary.js';
import type { LatentClassesResult } from '../latent-classes.js';
import { parameterTable } from '../tables.js';
import type { Test } from './design-effects.js';
import type { Invariance } from './result.js';

/** A result saved by 0.2.0 has no such field. */
type Result = LatentClassesResult & { invariance?: Invariance | null };

const MODEL_NAMES = {
  equal: 'equal classes and shares',
  shares: 'equal classes, own shares',
  free: 'own classes',
};

const isCorrected = ({ tests }: Invariance) =>
  [tests.shares, tests.classes].some((test) => test?.designEffect);

function testHead(invariance: Invariance): string[] {
  return ['χ²', 'df', ...(isCorrected(invariance) ? ['design effect'] : [])];
}

function testCells(invariance: Invariance, test: Test | null): string[] {
  const effect = isCorrected(invariance) ? [fixed(test?.designEffect ?? null, 2)] : [];
  return [
    fixed(test?.statistic ?? null, 1),
    fixed(test?.df ?? null, 0),
    ...effect,
    pValue(test?.pValue ?? null),
  ];
}

function modelTable(invariance: Invariance): TextTable {
  const { column, models, tests } = invariance;
  const against = [null, tests.shares, tests.classes];
  return {
    name: 'invariance',
    title: `Equal or different classes by ${column}`,
    note: `${invariance.conclusion} Each model is tested against the one above it. Higher is better in BIC and AIC.`,
    head: ['model', 'log-likelihood', 'parameters', 'BIC', 'AIC', ...testHead(invariance), 'p'],
    rows: models.map(({ model, logLikelihood, parameterCount, bic, aic }, at) => [
      MODEL_NAMES[model],
      fixed(logLikelihood, 2),
      String(parameterCount),
      fixed(bic, 1),
      fixed(aic, 1),
      ...testCells(invariance, against[at]),
    ]),
  };
}

function shareTable({ column, groups }: Invariance, names: string[]): TextTable {
  return {
    name: 'invariance-shares',
    title: `Shares of the equal classes by ${column}`,
    head: [column, 'subjects', ...names],
    rows: groups.flatMap(({ group, subjects, shares }) =>
      shares && names.length > 1
        ? [[String(group), withCommas(subjects), ...shares.map((share) => fixed(share, 3))]]
        : [],
    ),
  };
}

function itemTable(invariance: Invariance): TextTable {
  const { column, items } = invariance;
  return {
    name: 'invariance-items',
    title: `Which columns differ by ${column} within the classes`,
    note: 'The star marks those that do, if the classes as a whole differ.',
    head: ['column', ...testHead(invariance), 'corrected p'],
    rows: items.some(({ test }) => test)
      ? items.map((item) => [
          `${item.column}${item.differs ? ' *' : ''}`,
          ...testCells(invariance, item.test),
        ])
      : [],
  };
}

function profileTable(result: Result, { column, groups }: Invariance, names: string[]): TextTable {
  const none = names.map(() => null);
  const byGroup = groups.map(({ group, parameters }) => {
    const own = (parameters ?? []).map((row) => ({ ...row, standardErrors: none, lower: none, upper: none }));
    const { rows } = parameterTable({ ...result, parameters: own }, names);
    return rows.map(([name, ...cells]) => [name, String(group), ...cells]);
  });
  return {
    name: 'invariance-profiles',
    title: `Each group's own classes, by ${column}`,
    head: ['', column, ...names],
    rows: result.parameters.flatMap((_, at) => byGroup.flatMap((rows) => rows.slice(at, at + 1))),
  };
}

export function invarianceTables(result: Result, names = classNames(result)): TextTable[] {
  const { invariance } = result;
  if (!invariance) return [];
  return [
    modelTable(invariance),
    shareTable(invariance, names),
    itemTable(invariance),
    profileTable(result, invariance, names),
  ];
}

/** The terminal leaves out the profiles, which are long. */
export function invarianceParagraphs(result: Result): string[][] {
  if (!result.invariance) return [];
  const [models, ...others] = invarianceTables(result)
    .slice(0, -1)
    .map((table) => tableLines(table));
  return [[...models, result.invariance.conclusion], ...others].filter((lines) => lines.length > 0);
}

export function invarianceSentences({ invariance }: Result): string[] {
  if (!invariance) return [];
  const correction = isCorrected(invariance)
    ? ', all with second-order Rao-Scott corrections for the sampling (Rao and Scott 1984)'
    : '';
  return [
    `Measurement invariance across the ${invariance.groups.length} groups of ${show(invariance.column)} was assessed by likelihood-ratio tests between equal classes with equal shares, equal classes with group-specific shares, and group-specific classes (Clogg and Goodman 1984), and for each variable by a Wald test with Holm's correction${correction}.`,
  ];
}
