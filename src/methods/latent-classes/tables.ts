// The tables that a paper reports, for the terminal and the report alike.
import { pValue, percent, rounded } from '../../runtime/words.js';
import type { TextTable } from '../contract/method.js';
import type { LatentClassesResult } from './latent-classes.js';
import type { ClassParameter } from './parameters.js';

const MOST_PAIRS = 10;
const fixed = (value: number | null, digits: number) => value?.toFixed(digits) ?? '-';
const classesOf = ({ sizes }: LatentClassesResult) => sizes.map((_, c) => String(c));

export function parameterName({ column, parameter, level, transform }: ClassParameter): string {
  if (column === null) return 'share';
  return parameter === 'probability'
    ? `${column} = ${String(level)}`
    : `${column}: ${parameter}${transform ? ` of ${transform}` : ''}`;
}

export function fitTable({ selection, fits, k, covariance }: LatentClassesResult): TextTable {
  const ifModels = (cell: string) => (covariance === null ? [] : [cell]);
  return {
    title: 'Fit by number of classes',
    note: 'Higher is better in BIC, SABIC, AIC and ICL: poLCA, lcmm and Mplus print the other sign. The star marks the fit that was chosen. Starts are those that reached the best likelihood, of those run to their end.',
    head: [
      'k',
      ...ifModels('model'),
      'log-likelihood',
      'parameters',
      'BIC',
      'SABIC',
      'AIC',
      'ICL',
      'entropy',
      'smallest',
      'starts',
    ],
    rows: selection.map((row) => [
      `${row.k}${row.k === k ? ' *' : ''}`,
      ...ifModels(String(fits.find((fit) => fit.listed && fit.k === row.k)?.covariance)),
      fixed(row.logLikelihood, 2),
      String(row.parameterCount),
      ...[row.bic, row.sabic, row.aic, row.icl].map((value) => fixed(value, 1)),
      fixed(row.entropy, 2),
      row.smallestClass === null ? '-' : percent(row.smallestClass),
      `${row.startsReached}/${row.startsFinished}`,
    ]),
  };
}

export function ratioTable({ likelihoodRatioTests: tests }: LatentClassesResult): TextTable {
  return {
    title: 'Bootstrap likelihood-ratio tests',
    head: ['classes', 'statistic', 'p', 'replicates'],
    rows: (tests ?? []).map((test) => [
      `${test.k} against ${test.k - 1}`,
      fixed(test.statistic, 2),
      pValue(test.pValue),
      String(test.replicates),
    ]),
  };
}

export function parameterTable(result: LatentClassesResult): TextTable {
  const cell = ({ parameter, estimates, standardErrors }: ClassParameter, c: number) => {
    const isChance = parameter === 'share' || parameter === 'probability' || parameter === 'extra zeros';
    const error = standardErrors[c];
    const own = isChance ? fixed(estimates[c], 3) : rounded(estimates[c], 4);
    return error === null ? own : `${own} (${isChance ? fixed(error, 3) : rounded(error, 2)})`;
  };
  return {
    title: 'Parameters by class, with standard errors',
    note: 'A parameter on its bound has no standard error. A typical value is the mean of the log or root, in the units of the data.',
    head: ['', ...classesOf(result)],
    rows: result.parameters.map((row) => [parameterName(row), ...row.estimates.map((_, c) => cell(row, c))]),
  };
}

export function classificationTable(result: LatentClassesResult): TextTable {
  const { table, odds } = result.classification;
  return {
    title: 'Mean posterior probabilities, by assigned class',
    note: 'Classes are told apart well if the diagonal is above 0.7 and the odds of correct classification are above 5.',
    head: ['assigned', ...classesOf(result), 'odds'],
    rows:
      result.k === 1
        ? []
        : table.map((row, c) => {
            const own = odds[c] ?? Infinity;
            return [String(c), ...row.map((mean) => fixed(mean, 3)), own > 1000 ? '>1,000' : rounded(own)];
          }),
  };
}

export function separationTable({ separation, k }: LatentClassesResult): TextTable {
  return {
    title: 'What separates the classes',
    head: ['column', 'variance between classes'],
    rows: k === 1 ? [] : separation.map(({ column, explained }) => [column, percent(explained)]),
  };
}

export function dependenceTable({ dependence }: LatentClassesResult): TextTable {
  return {
    title: 'Columns that stay dependent within the classes',
    note:
      dependence.length > MOST_PAIRS ? `These are the strongest of ${dependence.length} pairs.` : undefined,
    head: ['pair', 'correlation', 'corrected p'],
    rows: dependence
      .slice(0, MOST_PAIRS)
      .map((pair) => [pair.columns.join(' and '), fixed(pair.correlation, 2), pValue(pair.pValue)]),
  };
}
