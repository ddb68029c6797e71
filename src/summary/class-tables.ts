// The tables that a paper reports of any model with classes.
import { countCell, decimalsFor, fixed, pCell, percentCell } from '../result/cells.js';
import type { Clustering } from '../result/clustering.js';
import { type Naming, plainNaming } from '../result/naming.js';
import { CLASS } from '../result/noun.js';
import { capitalized, listed } from '../runtime/words.js';
import type { Footnote, TextTable } from '../result/text-table.js';
import type { Paragraph } from './presentation.js';
import { tableLines } from './summary.js';
import type { Classification } from '../mixture/classification.js';
import type { ClassEvidence } from '../mixture/evidence.js';
import type { RatioTest } from '../mixture/likelihood-ratio.js';
import { range } from '../mixture/parameters.js';
import type { SolutionSizes } from '../mixture/solutions.js';

export interface ClassesResult extends Clustering {
  selection: ClassEvidence[];
  /** Kish's, of the sampling weights: the subjects over their effective number. Null without such weights. */
  designEffect: number | null;
  classification: Classification;
  likelihoodRatioTests: RatioTest[] | null;
}

const CRITERIA = ['bic', 'sabic', 'aic', 'caic', 'icl'] as const;
const PATTERNS_NOTE =
  'G² and χ² compare the counts of all answer patterns with those that the model expects, and lower is better. They follow the χ² distribution only if few patterns are rare.';

const ABBREVIATIONS = {
  bic: 'BIC, Bayesian information criterion',
  sabic: 'SABIC, sample-size-adjusted BIC',
  aic: 'AIC, Akaike information criterion',
  caic: 'CAIC, consistent AIC',
  icl: 'ICL, integrated completed likelihood',
};
// From here on the criteria have no decimals, so that the table fits a page.
const LONG_CRITERION = 1e5;
const CHOSEN_NOTE = 'The star marks the model that was chosen.';
// A standard error that needs more decimals than these, beyond those of its estimate, is as good as 0.
const MOST_EXTRA_DECIMALS = 3;

/** For the terminal. */
export const classNaming = ({ sizes }: Clustering, reference?: number): Naming =>
  plainNaming(
    sizes.map((_, c) => `class ${c}`),
    CLASS,
    reference,
  );

/** Each estimate with its standard error, all with the same decimals. */
export function estimateCells(
  { estimates, standardErrors }: { estimates: number[]; standardErrors: (number | null)[] },
  isChance: boolean,
): string[] {
  const ofEstimates = decimalsFor(estimates, 4);
  const ofErrors = standardErrors.map((error) => decimalsFor([error], 1));
  const decimals = isChance
    ? 3
    : Math.min(ofEstimates + MOST_EXTRA_DECIMALS, Math.max(ofEstimates, ...ofErrors));
  return estimates.map((estimate, c) => {
    const error = standardErrors[c];
    return fixed(estimate, decimals) + (error === null ? '' : ` (${fixed(error, decimals)})`);
  });
}

/** A result saved by 0.2.0 has no design effect, and its criteria allow for none. */
function designEffectNote({ designEffect }: Partial<ClassesResult>): string {
  return designEffect
    ? `The criteria allow for the weights' design effect of ${designEffect.toFixed(2)}, by which they divide the log-likelihood and the number of subjects.`
    : '';
}

/** Without commas, for a table of many long figures. */
const narrow = (value: number | null, decimals: number) => fixed(value, decimals).replaceAll(',', '');

/** A result saved by 0.2.0 has neither CAIC nor G². */
export function fitTable(result: ClassesResult, modelAt?: (k: number) => string): TextTable {
  const { selection, k } = result;
  const has = (field: keyof ClassEvidence) => selection.some((row) => typeof row[field] === 'number');
  const criteria = CRITERIA.filter((field) => field !== 'caic' || has(field));
  const names = criteria.map((field) => field.toUpperCase());
  const hasPatterns = has('gSquared');
  const csvHead = [
    'k',
    ...(modelAt ? ['model'] : []),
    'log-likelihood',
    'parameters',
    ...names,
    ...(hasPatterns ? ['G²', 'χ²', 'df'] : []),
    'entropy',
    'smallest',
    'starts',
  ];
  const worded: Partial<Record<string, string>> = {
    k: 'Classes',
    'log-likelihood': 'LL',
    parameters: 'Par.',
    'χ²': 'χ²',
    df: 'df',
    smallest: 'Smallest',
  };
  const over = (...heads: string[]): Footnote['at'] =>
    heads.flatMap((head) => (csvHead.includes(head) ? [[-1, csvHead.indexOf(head)]] : []));
  const isLong = selection.some(({ bic }) => Math.abs(bic ?? 0) >= LONG_CRITERION);
  const rowsWith = (decimals: number) =>
    selection.map((row) => [
      `${row.k}${row.k === k ? ' *' : ''}`,
      ...(modelAt ? [modelAt(row.k)] : []),
      narrow(row.logLikelihood, 2 * decimals),
      String(row.parameterCount),
      ...criteria.map((field) => narrow(row[field], decimals)),
      ...(hasPatterns ? [narrow(row.gSquared, 1), narrow(row.chiSquared, 1), narrow(row.residualDf, 0)] : []),
      fixed(row.entropy, 2),
      percentCell(row.smallestClass),
      `${row.startsReached}/${row.startsFinished}`,
    ]);
  return {
    name: 'fits',
    title: 'Model fit by number of classes',
    note: [
      CHOSEN_NOTE,
      designEffectNote(result),
      `LL, log-likelihood; Par., free parameters; ${criteria.map((field) => ABBREVIATIONS[field]).join('; ')}.`,
    ]
      .filter(Boolean)
      .join(' '),
    footnotes: [
      {
        text: `Higher is better in ${listed(names)}: poLCA, lcmm and Mplus print the other sign.`,
        at: over('BIC'),
      },
      { text: PATTERNS_NOTE, at: over('G²', 'χ²') },
      { text: 'Those that reached the best likelihood, of those run to their end.', at: over('starts') },
      { text: 'The share of the smallest class.', at: over('smallest') },
    ],
    head: csvHead.map((head) => worded[head] ?? capitalized(head)),
    csvHead,
    rows: rowsWith(isLong ? 0 : 1),
    csvRows: rowsWith(1),
  };
}

/** A result saved by 0.2.0 has no solutions. */
export function solutionSizesTable(result: ClassesResult & { solutions?: SolutionSizes[] }): TextTable {
  const { solutions = [], selection, k: chosen, designEffect } = result;
  const classes = range(Math.max(0, ...solutions.map(({ k }) => k)));
  const collapsed = selection.filter((row) => !solutions.some(({ k }) => k === row.k));
  const sentences = [
    `Subjects by their likeliest class${designEffect ? ', with weighted shares' : ''}. Each k numbers its classes anew, the largest first.`,
    CHOSEN_NOTE,
    collapsed.length > 0 &&
      `The fit collapsed at k = ${collapsed.map(({ k }) => k).join(', ')}, which is therefore in no figure of the solutions.`,
  ];
  return {
    name: 'solutions',
    title: 'Class sizes by number of classes, n (%)',
    note: sentences.filter(Boolean).join(' '),
    head: ['Classes', ...classes.map((c) => `Class ${c}`)],
    rows: (selection.length > 1 ? solutions : []).map(({ k, sizes, shares }) => [
      `${k}${k === chosen ? ' *' : ''}`,
      ...classes.map((c) => (c < k ? countCell(sizes[c], shares[c]) : '')),
    ]),
    cells: [
      ['k', 'class', 'subjects', 'share', 'chosen'],
      ...solutions.flatMap(({ k, sizes, shares }) =>
        sizes.map((size, c) => [k, c, size, shares[c], k === chosen]),
      ),
    ],
  };
}

export function ratioTable({ likelihoodRatioTests: tests }: ClassesResult): TextTable {
  return {
    name: 'likelihood-ratio-tests',
    title: 'Bootstrap likelihood-ratio tests',
    head: ['Classes', 'Likelihood ratio', 'p', 'Replicates'],
    csvHead: ['classes', 'statistic', 'p', 'replicates'],
    rows: (tests ?? []).map((test) => [
      `${test.k} against ${test.k - 1}`,
      fixed(test.statistic, 2),
      pCell(test.pValue),
      String(test.replicates),
    ]),
  };
}

export function classificationTable(result: ClassesResult, names: string[]): TextTable {
  const { table, odds } = result.classification;
  const shownOdds = (value: number | null) => (value === null || value > 1000 ? '>1,000' : fixed(value, 1));
  return {
    name: 'classification',
    title: 'Mean posterior probabilities, by assigned class',
    note: 'Classes are told apart well if the diagonal is above 0.7 and the odds of correct classification are above 5.',
    head: ['Assigned class', ...names, 'Odds of correct classification'],
    csvHead: ['assigned', ...names, 'odds'],
    rows:
      result.k === 1
        ? []
        : table.map((row, c) => [names[c], ...row.map((mean) => fixed(mean, 3)), shownOdds(odds[c])]),
  };
}

/** The parameters, and then what is said of every such model. */
export function classParagraphs(result: ClassesResult, parameters: TextTable, fits: TextTable): Paragraph[] {
  const lower = fits.head.includes('G²') ? '; lower is better in G² and χ²' : '';
  const signs = ` (higher is better in each criterion; poLCA, lcmm and Mplus print the other sign${lower})`;
  return [
    // A row for each parameter shows more of them in the same lines.
    tableLines({ ...parameters, rows: parameters.csvRows ?? parameters.rows }),
    [...tableLines(fits, signs), designEffectNote(result)].filter(Boolean),
    tableLines(ratioTable(result)),
    tableLines(classificationTable(result, classNaming(result).groups)),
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
      ? 'Successive numbers of classes were compared by a parametric bootstrap of the likelihood ratio (McLachlan 1987).'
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
