// The tables that a paper reports of any model with classes.
import type { Clustering } from '../result/clustering.js';
import { pValue, percent, rounded } from '../runtime/words.js';
import type { TextTable } from '../result/text-table.js';
import type { Paragraph } from './presentation.js';
import { tableLines } from './summary.js';
import type { Classification } from '../mixture/classification.js';
import type { ClassEvidence } from '../mixture/evidence.js';
import type { RatioTest } from '../mixture/likelihood-ratio.js';

export interface ClassesResult extends Clustering {
  selection: ClassEvidence[];
  /** Kish's, of the sampling weights: the subjects over their effective number. Null without such weights. */
  designEffect: number | null;
  classification: Classification;
  likelihoodRatioTests: RatioTest[] | null;
}

export const fixed = (value: number | null, digits: number): string => value?.toFixed(digits) ?? '-';
export const classNames = ({ sizes }: Clustering): string[] => sizes.map((_, c) => String(c));

/** Each estimate with its standard error. */
export function estimateCells(
  { estimates, standardErrors }: { estimates: number[]; standardErrors: (number | null)[] },
  isChance: boolean,
): string[] {
  return estimates.map((estimate, c) => {
    const error = standardErrors[c];
    const shown = isChance ? fixed(estimate, 3) : rounded(estimate, 4);
    return error === null ? shown : `${shown} (${isChance ? fixed(error, 3) : rounded(error, 2)})`;
  });
}

/** A result saved by 0.2.0 has no design effect, and its criteria allow for none. */
function designEffectNote({ designEffect }: Partial<ClassesResult>): string {
  return designEffect
    ? `The criteria allow for the weights' design effect of ${designEffect.toFixed(2)}, by which they divide the log-likelihood and the number of subjects.`
    : '';
}

export function fitTable(result: ClassesResult, modelAt?: (k: number) => string): TextTable {
  const { selection, k } = result;
  return {
    name: 'fits',
    title: 'Fit by number of classes',
    note: `Higher is better in BIC, SABIC, AIC and ICL: poLCA, lcmm and Mplus print the other sign. The star marks the fit that was chosen. Starts are those that reached the best likelihood, of those run to their end. ${designEffectNote(result)}`.trim(),
    head: [
      'k',
      ...(modelAt ? ['model'] : []),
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
      ...(modelAt ? [modelAt(row.k)] : []),
      fixed(row.logLikelihood, 2),
      String(row.parameterCount),
      ...[row.bic, row.sabic, row.aic, row.icl].map((value) => fixed(value, 1)),
      fixed(row.entropy, 2),
      row.smallestClass === null ? '-' : percent(row.smallestClass),
      `${row.startsReached}/${row.startsFinished}`,
    ]),
  };
}

export function ratioTable({ likelihoodRatioTests: tests }: ClassesResult): TextTable {
  return {
    name: 'likelihood-ratio-tests',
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

export function classificationTable(result: ClassesResult, names = classNames(result)): TextTable {
  const { table, odds } = result.classification;
  const shownOdds = (value: number | null) => (value === null || value > 1000 ? '>1,000' : rounded(value));
  return {
    name: 'classification',
    title: 'Mean posterior probabilities, by assigned class',
    note: 'Classes are told apart well if the diagonal is above 0.7 and the odds of correct classification are above 5.',
    head: ['assigned', ...names, 'odds'],
    rows:
      result.k === 1
        ? []
        : table.map((row, c) => [names[c], ...row.map((mean) => fixed(mean, 3)), shownOdds(odds[c])]),
  };
}

/** The parameters, and then what is said of every such model. */
export function classParagraphs(result: ClassesResult, parameters: TextTable, fits: TextTable): Paragraph[] {
  const signs = ' (higher is better in each criterion; poLCA, lcmm and Mplus print the other sign)';
  return [
    tableLines(parameters),
    [...tableLines(fits, signs), designEffectNote(result)].filter(Boolean),
    tableLines(ratioTable(result)),
    tableLines(classificationTable(result)),
  ].filter((paragraph) => paragraph.length > 0);
}

/** For the methods paragraph. */
export function classSentences(result: ClassesResult): string[] {
  const { settings, selection, likelihoodRatioTests: tests } = result;
  const { samplingWeights } = settings as { samplingWeights?: string | null };
  return [
    samplingWeights && !result.frequencies
      ? 'Subjects counted by their sampling weights, and standard errors are sandwich estimates.'
      : '',
    designEffectNote(result),
    result.frequencies ? 'Each record counted for as many subjects as its frequency.' : '',
    tests
      ? 'Successive numbers of classes were compared by a parametric bootstrap of the likelihood ratio.'
      : '',
    selection.length > 1 ? 'BIC is given as 2 log L − m log n, so that higher is better.' : '',
  ];
}

export const CLASS_INDICES = [
  { field: 'bic', name: 'BIC', better: 'higher' },
  { field: 'sabic', name: 'SABIC', better: 'higher' },
  { field: 'icl', name: 'ICL', better: 'higher' },
  { field: 'entropy', name: 'Entropy', better: 'higher' },
] as const;
