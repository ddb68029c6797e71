// The comparison of the groups, for the terminal, the report and the methods paragraph.
import { fixed, pCell, percentCell } from '../../../result/cells.js';
import type { Naming } from '../../../result/naming.js';
import { type TextTable, nestedRows } from '../../../result/text-table.js';
import { show, withCommas } from '../../../runtime/words.js';
import { classNaming } from '../../../summary/class-tables.js';
import { tableLines } from '../../../summary/summary.js';
import type { LatentClassesResult } from '../latent-classes.js';
import { parameterName, parameterRows } from '../tables.js';
import type { Test } from './design-effects.js';
import type { Invariance } from './result.js';

/** A result saved by 0.2.0 has no such field. */
type Result = LatentClassesResult & { invariance?: Invariance | null };

const MODEL_NAMES = {
  equal: 'Equal classes and shares',
  shares: 'Equal classes, shares by group',
  free: 'Classes by group',
};

const isCorrected = ({ tests }: Invariance) =>
  [tests.shares, tests.classes].some((test) => test?.designEffect);

function testHead(invariance: Invariance): string[] {
  return ['χ²', 'df', ...(isCorrected(invariance) ? ['Design effect'] : [])];
}

function testCells(invariance: Invariance, test: Test | null): string[] {
  const effect = isCorrected(invariance) ? [fixed(test?.designEffect, 2)] : [];
  return [fixed(test?.statistic, 1), fixed(test?.df, 0), ...effect, pCell(test?.pValue)];
}

function modelTable(invariance: Invariance, naming: Naming): TextTable {
  const { column, models, tests } = invariance;
  const against = [null, tests.shares, tests.classes];
  return {
    name: 'invariance',
    title: `Measurement invariance across ${naming.fullName(column)}`,
    note: `${invariance.conclusion} Each model is tested against the one above it. Higher is better in BIC and AIC.`,
    head: ['Model', 'Log-likelihood', 'Parameters', 'BIC', 'AIC', ...testHead(invariance), 'p'],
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

function shareTable({ column, groups }: Invariance, naming: Naming): TextTable {
  const names = naming.groups;
  return {
    name: 'invariance-shares',
    title: `Class shares by ${naming.fullName(column)}, with equal classes`,
    head: [naming.fullName(column), 'Subjects', ...names],
    cells: [
      [column, 'subjects', ...names],
      ...groups.flatMap(({ group, subjects, shares }) => (shares ? [[group, subjects, ...shares]] : [])),
    ],
    rows: groups.flatMap(({ group, subjects, shares }) =>
      shares && names.length > 1 ? [[String(group), withCommas(subjects), ...shares.map(percentCell)]] : [],
    ),
  };
}

function itemTable(invariance: Invariance, naming: Naming): TextTable {
  const { column, items } = invariance;
  return {
    name: 'invariance-items',
    title: `Differential item functioning by ${naming.fullName(column)}`,
    note: 'The star marks the indicators that differ within the classes, if the classes as a whole differ.',
    head: ['Indicator', ...testHead(invariance), 'Corrected p'],
    rows: items.some(({ test }) => test)
      ? items.map((item) => [
          `${naming.fullName(item.column)}${item.differs ? ' *' : ''}`,
          ...testCells(invariance, item.test),
        ])
      : [],
  };
}

function profileTable(result: Result, { column, groups }: Invariance, naming: Naming): TextTable {
  const names = naming.groups;
  const none = names.map(() => null);
  const byGroup = groups.map(({ group, parameters }) => {
    const own = (parameters ?? []).map((row) => ({ ...row, standardErrors: none, lower: none, upper: none }));
    return parameterRows(own).map(([name, ...cells]) => [name, String(group), ...cells]);
  });
  const csvRows = result.parameters.flatMap((_, at) => byGroup.flatMap((rows) => rows.slice(at, at + 1)));
  const labels = new Map(
    result.parameters.map((row) => [
      parameterName(row),
      parameterName({ ...row, column: row.column && naming.fullName(row.column) }),
    ]),
  );
  return {
    name: 'invariance-profiles',
    title: `Parameters with classes by ${naming.fullName(column)}`,
    head: [`Parameter and ${naming.fullName(column)}`, ...names],
    rows: nestedRows(csvRows.map(([name, ...row]) => ({ variable: labels.get(name) ?? name, row }))),
    csvHead: ['', column, ...names],
    csvRows,
  };
}

export function invarianceTables(result: Result, naming = classNaming(result)): TextTable[] {
  const { invariance } = result;
  if (!invariance) return [];
  return [
    ...[modelTable, shareTable, itemTable].map((table) => table(invariance, naming)),
    profileTable(result, invariance, naming),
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
