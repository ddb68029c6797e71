import { counted, listed, percent, show, showAll } from '../../runtime/words.js';
import {
  classNaming,
  classParagraphs,
  classSentences,
  classificationTable,
  ratioTable,
  solutionSizesTable,
} from '../../summary/class-tables.js';
import type { Words } from '../../summary/presentation.js';
import { tableSentence } from '../../summary/procedure.js';
import { clusterTable, findingLines, tableInputLines, tableLines } from '../../summary/summary.js';
import { profileTraits } from '../../summary/traits.js';
import { effectLines, effectSentences, effectTables } from './effect-words.js';
import { invarianceParagraphs, invarianceSentences, invarianceTables } from './invariance/words.js';
import type { LatentClassesResult } from './latent-classes.js';
import { dependenceTable, modelFitTable, parameterTable, separationTable } from './tables.js';
import { orderSentences } from './ordered.js';
import { KINDS, type Kind } from './mixture.js';

const KIND_WORDS: Record<Kind, string> = {
  continuous: 'continuous',
  censored: 'censored normal',
  binary: 'binary',
  ordinal: 'ordinal',
  nominal: 'nominal',
  count: 'negative binomial',
  'inflated-count': 'zero-inflated negative binomial',
  poisson: 'Poisson',
};
const MOST_NAMED = 5;

function byKind({ kinds, variables }: LatentClassesResult): { word: string; names: string[] }[] {
  return KINDS.filter((kind) => kinds.includes(kind)).map((kind) => ({
    word: KIND_WORDS[kind],
    names: variables.filter((_, j) => kinds[j] === kind),
  }));
}

/** The model in a phrase. */
function modelPhrase({ kinds, covariance, model: { degrees } }: LatentClassesResult): string {
  const joint = kinds.includes('continuous')
    ? `${degrees === null ? 'normal' : `t (${degrees} degrees of freedom)`} components with covariance model ${String(covariance)}, and `
    : '';
  return `${joint}${degrees === null ? 'maximum likelihood' : 'weak priors'}`;
}

const askedReference = ({ settings }: LatentClassesResult) =>
  (settings as { reference?: number | null }).reference ?? undefined;

function beatsOneClass({ k, selection }: LatentClassesResult): boolean {
  const bicAt = (at: number) => selection.find((row) => row.k === at)?.bic ?? -Infinity;
  return bicAt(k) > bicAt(1);
}

/** A result saved by 0.2.0 has no `closeCall`, and took no such step. */
const stepsDown = (result: LatentClassesResult) =>
  'closeCall' in result && result.stability.some((value) => value !== null);

const RULE =
  'Among the fits that had no more classes than the one with the best BIC and at least three quarters of its gain over one class, we took the partition that agreed most (mean adjusted Rand index) with all fits that improved on one class, under the best model that gave it.';
const STEP_DOWN =
  'If a class of that solution was unstable in resamples, we took the largest stable solution below it.';

export const words: Words<LatentClassesResult> = {
  title: 'Latent class analysis',
  input: (result) => [
    ...tableInputLines(result),
    ...byKind(result).map(({ word, names }) => `Modelled as ${word}: ${showAll(names, 12)}.`),
    ...orderSentences(result.model.columns),
    ...(result.imputations > 0
      ? [`Pooled ${counted(result.imputations, 'imputation')} that came with the data.`]
      : []),
    ...(result.searchRows
      ? [`Starting values came from a random sample of ${counted(result.searchRows, 'subject')}.`]
      : []),
  ],
  summary(result) {
    const foremost = result.separation
      .slice(0, MOST_NAMED)
      .map(({ column, explained }) => `${show(column)} (${percent(explained)})`);
    return [
      [
        ...findingLines(result),
        `The fit uses ${modelPhrase(result)}.`,
        ...effectLines(result),
        ...(result.k > 1 ? [`The classes account for most variance in ${listed(foremost)}.`] : []),
      ],
      clusterTable(result, []),
      ...classParagraphs(result, parameterTable(result, classNaming(result)), modelFitTable(result)),
      ...invarianceParagraphs(result),
      ...effectTables(result, classNaming(result, askedReference(result)))
        .map((table) => tableLines(table))
        .filter(({ length }) => length > 0),
    ];
  },
  traits: profileTraits,
  tables: (result, naming) => [
    modelFitTable(result),
    solutionSizesTable(result),
    ratioTable(result),
    parameterTable(result, naming),
    ...effectTables(result, { ...naming, reference: naming.reference ?? askedReference(result) }),
    classificationTable(result, naming.groups),
    separationTable(result, naming),
    dependenceTable(result, naming),
    ...invarianceTables(result, naming),
  ],
  data: tableSentence,
  procedure(result, setting) {
    const { imputations, searchRows, selection } = result;
    const followsRule = setting('select') === 'groups' && selection.length > 1 && beatsOneClass(result);
    const kinds = listed(byKind(result).map(({ word, names }) => `${names.length} ${word}`));
    return [
      `A latent class model (McLachlan and Peel 2000) for these variables (${kinds}) was fitted by the EM algorithm from ${setting('starts')} starts, with ${modelPhrase(result)}.`,
      ...orderSentences(result.model.columns),
      ...effectSentences(result, setting('pairs') === 'auto'),
      imputations > 0
        ? `${counted(imputations, 'imputed data set')}, made beforehand, were fitted together, and variances pooled by Rubin's rules (Rubin 1987).`
        : 'Missing values were handled by full-information maximum likelihood (FIML), which assumes that they are missing at random.',
      searchRows && `Starting values came from a random sample of ${counted(searchRows, 'subject')}.`,
      followsRule && RULE,
      followsRule && stepsDown(result) && STEP_DOWN,
      ...classSentences(result),
      ...invarianceSentences(result),
    ].filter((sentence): sentence is string => typeof sentence === 'string');
  },
};
