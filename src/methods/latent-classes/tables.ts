// The tables that a paper reports, for the terminal and the report alike.
import { fixed, pCell, percentCell } from '../../result/cells.js';
import { type Naming, nameWithUnit } from '../../result/naming.js';
import { capitalized } from '../../runtime/words.js';
import { estimateCells, fitTable } from '../../summary/class-tables.js';
import { type TextTable, nestedRows } from '../../result/text-table.js';
import { conditionNote } from './effect-words.js';
import type { LatentClassesResult } from './latent-classes.js';
import type { ClassParameter } from './parameters.js';

const MOST_PAIRS = 10;
const CHANCES = ['share', 'probability', 'extra zeros'];

export function parameterName({ column, parameter, level, transform }: ClassParameter): string {
  if (column === null) return 'share';
  return parameter === 'probability'
    ? `${column} = ${String(level)}`
    : `${column}: ${parameter}${transform ? ` of ${transform}` : ''}`;
}

export function modelFitTable(result: LatentClassesResult): TextTable {
  const modelAt = (k: number) => String(result.fits.find((fit) => fit.listed && fit.k === k)?.covariance);
  return fitTable(result, result.covariance === null ? undefined : modelAt);
}

/** Under the name of its column. */
function parameterLabel({ column, parameter, level, transform }: ClassParameter): string {
  if (column === null) return 'Class share';
  if (parameter === 'probability') return String(level);
  return parameter === 'typical'
    ? 'Typical value'
    : `${capitalized(parameter)}${transform ? ` of ${transform}` : ''}`;
}

/** A row for each parameter, under the names of the data. */
export const parameterRows = (parameters: ClassParameter[]): string[][] =>
  parameters.map((row) => [parameterName(row), ...estimateCells(row, CHANCES.includes(row.parameter))]);

export function parameterTable(result: LatentClassesResult, naming: Naming): TextTable {
  const { parameters } = result;
  const csvRows = parameterRows(parameters);
  const has = (name: string) => parameters.some(({ parameter }) => parameter === name);
  const sentences = [
    has('probability') && 'The figure for an answer is its probability in the class.',
    'A parameter on its bound has no standard error (SE).',
    has('typical') && 'A typical value is the mean of the log or root, in the units of the data.',
  ];
  return {
    name: 'parameters',
    title: 'Parameters by class, estimate (SE)',
    note: sentences.filter(Boolean).join(' ') + conditionNote(result),
    head: ['Parameter', ...naming.groups],
    rows: nestedRows(
      parameters.map((row, at) => ({
        variable: row.column === null ? null : nameWithUnit(naming, row.column),
        row: [parameterLabel(row), ...csvRows[at].slice(1)],
      })),
    ),
    csvHead: ['', ...naming.groups],
    csvRows,
  };
}

export function separationTable({ separation, k }: LatentClassesResult, naming: Naming): TextTable {
  const rows = (nameOf: (column: string) => string) =>
    k === 1 ? [] : separation.map(({ column, explained }) => [nameOf(column), percentCell(explained)]);
  return {
    name: 'separation',
    title: 'Variance of each indicator that the classes explain',
    note: "For a categorical indicator it is Goodman and Kruskal's τ, which ignores any order of the levels and so tends to be lower than a number's.",
    head: ['Indicator', 'Variance between classes'],
    rows: rows((column) => naming.fullName(column)),
    csvHead: ['column', 'variance between classes'],
    csvRows: rows(String),
  };
}

export function dependenceTable({ dependence }: LatentClassesResult, naming: Naming): TextTable {
  const rows = (nameOf: (column: string) => string) =>
    dependence
      .slice(0, MOST_PAIRS)
      .map((pair) => [
        pair.columns.map(nameOf).join(' and '),
        fixed(pair.correlation, 2),
        pCell(pair.pValue),
      ]);
  return {
    name: 'dependence',
    title: 'Local dependence: indicators that stay associated within the classes',
    note:
      dependence.length > MOST_PAIRS ? `These are the strongest of ${dependence.length} pairs.` : undefined,
    head: ['Pair', 'Correlation', 'Corrected p'],
    rows: rows((column) => naming.fullName(column)),
    csvHead: ['pair', 'correlation', 'corrected p'],
    csvRows: rows(String),
  };
}
