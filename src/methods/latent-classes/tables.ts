// The tables that a paper reports, for the terminal and the report alike.
import { pValue, percent } from '../../runtime/words.js';
import { classNames, estimateCells, fitTable, fixed } from '../../summary/class-tables.js';
import type { TextTable } from '../../result/text-table.js';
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

export function parameterTable(result: LatentClassesResult, names = classNames(result)): TextTable {
  return {
    name: 'parameters',
    title: 'Parameters by class, with standard errors',
    note: `A parameter on its bound has no standard error. A typical value is the mean of the log or root, in the units of the data.${conditionNote(result)}`,
    head: ['', ...names],
    rows: result.parameters.map((row) => [
      parameterName(row),
      ...estimateCells(row, CHANCES.includes(row.parameter)),
    ]),
  };
}

export function separationTable({ separation, k }: LatentClassesResult): TextTable {
  return {
    name: 'separation',
    title: 'What separates the classes',
    head: ['column', 'variance between classes'],
    rows: k === 1 ? [] : separation.map(({ column, explained }) => [column, percent(explained)]),
  };
}

export function dependenceTable({ dependence }: LatentClassesResult): TextTable {
  return {
    name: 'dependence',
    title: 'Columns that stay dependent within the classes',
    note:
      dependence.length > MOST_PAIRS ? `These are the strongest of ${dependence.length} pairs.` : undefined,
    head: ['pair', 'correlation', 'corrected p'],
    rows: dependence
      .slice(0, MOST_PAIRS)
      .map((pair) => [pair.columns.join(' and '), fixed(pair.correlation, 2), pValue(pair.pValue)]),
  };
}
