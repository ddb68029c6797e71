// Weights: a survey's, which tilt the estimates, and frequencies, which count subjects.
import { findColumn } from '../data/find-column.js';
import { sumOf } from '../data/sum.js';
import { type Table, rowPlace } from '../data/table.js';
import { pickValues, toVariable } from '../data/variable.js';
import { checkColumns } from '../checks/role-checks.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { percent, rounded, show, withCommas } from '../runtime/words.js';
import type { Survey } from './design.js';

export interface WeightOptions {
  samplingWeights?: string;
  frequencyWeights?: string;
}

export interface Weights {
  option: keyof WeightOptions;
  column: string;
  /** Frequencies as they are; sampling weights with a mean of 1. */
  values: Float64Array;
  warnings: Warning[];
}

/** Sums of counts stay exact in a double, and a log-likelihood keeps its first decimals. */
const MOST_SUBJECTS = 1e11;
/** For the steps that hold each subject on their own. */
const MOST_LISTED_SUBJECTS = 2_000_000;
// Kish's design effect from which a few subjects carry the estimates.
const LARGE_DESIGN_EFFECT = 4;

/** Which option names a column of weights, if one does. */
export function namedWeights({ samplingWeights, frequencyWeights }: WeightOptions) {
  if (samplingWeights !== undefined && frequencyWeights !== undefined)
    throw new LacunaError(
      'invalid-option',
      'Give `samplingWeights` or `frequencyWeights`, not both. For a survey, give a row per subject.',
    );
  if (frequencyWeights !== undefined) return { option: 'frequencyWeights', name: frequencyWeights } as const;
  return samplingWeights === undefined
    ? undefined
    : ({ option: 'samplingWeights', name: samplingWeights } as const);
}

/** The number of subjects over Kish's effective number, (Σw)² / Σw². */
function designEffectOf(weights: Float64Array): number {
  const total = sumOf(weights);
  return (weights.length * sumOf(weights.map((weight) => weight * weight))) / (total * total);
}

function samplingWarnings(table: Table, column: string, values: Float64Array): Warning[] {
  const warnings: Warning[] = [];
  if (values.every(Number.isInteger) && values.some((value) => value !== values[0]))
    warnings.push({
      code: 'weights-scaled',
      message: `The weights in ${show(column)} are whole numbers, and were taken as a survey's: each row is one subject. If they count subjects, name the column in \`frequencyWeights\` instead.`,
    });
  const designEffect = designEffectOf(values);
  if (designEffect >= LARGE_DESIGN_EFFECT) {
    const largest = values.reduce((best, value, row) => (value > values[best] ? row : best), 0);
    warnings.push({
      code: 'unequal-weights',
      message:
        `The weights in ${show(column)} are so unequal that ${withCommas(values.length)} subjects say as much as ${rounded(values.length / designEffect, 2)} of equal weight. ` +
        `The largest, ${values[largest]} in ${rowPlace(table, largest)}, is ${percent(values[largest] / sumOf(values))} of their sum. Correct any error, or trim the weights.`,
    });
  }
  return warnings;
}

function checkFrequencies(table: Table, column: string, values: Float64Array): void {
  const fraction = values.findIndex((value) => !Number.isInteger(value));
  if (fraction >= 0)
    throw invalidData(
      `Column ${show(column)} has ${values[fraction]} in ${rowPlace(table, fraction)}, but \`frequencyWeights\` count subjects, and must be whole. A survey's weights go in \`samplingWeights\`.`,
    );
  if (sumOf(values) > MOST_SUBJECTS)
    throw new LacunaError(
      'too-large',
      `The \`frequencyWeights\` in ${show(column)} add up to more than the limit of ${withCommas(MOST_SUBJECTS)} subjects.`,
    );
}

/** `table` has a row per subject, or per group of like subjects. */
export function readWeights(table: Table, options: WeightOptions): Weights | undefined {
  const named = namedWeights(options);
  if (!named) return undefined;
  const { option } = named;
  const { name: column, values, levels } = toVariable(table, findColumn(table.columns, named.name, option));
  if (levels)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(column)} holds text, so it cannot be the \`${option}\`.`,
    );
  const odd = values.findIndex((value) => !(value >= 0));
  const mean = sumOf(values) / values.length;
  if (odd >= 0 || mean === 0) {
    const fault =
      odd < 0
        ? 'only zeros'
        : `${Number.isNaN(values[odd]) ? 'a missing value' : values[odd]} in ${rowPlace(table, odd)}`;
    throw invalidData(`Column ${show(column)} has ${fault}. Every subject needs a weight of 0 or more.`);
  }
  const found = checkColumns(table, 'weight', [{ name: column, values }]);
  if (option === 'frequencyWeights') {
    checkFrequencies(table, column, values);
    return { option, column, values, warnings: found };
  }
  const warnings = [...found, ...samplingWarnings(table, column, values)];
  return { option, column, values: values.map((value) => value / mean), warnings };
}

/** Per row, the subjects that it stands for; undefined where each is one. */
export const frequenciesOf = (weights: Weights | undefined): Float64Array | undefined =>
  weights?.option === 'frequencyWeights' ? weights.values : undefined;

/** The weights and the design as the regressions take them. */
export function outcomeWeights(weights: Weights | undefined, survey: Survey | undefined) {
  const design = survey?.design;
  return weights?.option === 'samplingWeights'
    ? { weights: weights.values, design }
    : { frequencies: weights?.values, design };
}

/** The same as a description takes them, with the columns that they came from. */
export function descriptionWeights(weights: Weights | undefined, survey: Survey | undefined) {
  const ofDesign = [weights?.column, survey?.columns.strata, survey?.columns.psu].flatMap(
    (name) => name ?? [],
  );
  return { ...outcomeWeights(weights, survey), ofDesign };
}

/** Refuses `what`, which lists the subjects one by one, if frequencies make them too many. */
export function checkListable(weights: Weights | undefined, what: string): void {
  const subjects = sumOf(frequenciesOf(weights) ?? []);
  if (subjects > MOST_LISTED_SUBJECTS)
    throw new LacunaError(
      'too-large',
      `The \`frequencyWeights\` add up to ${withCommas(subjects)} subjects, and the limit for ${what} is ${withCommas(MOST_LISTED_SUBJECTS)}.`,
    );
}

/** How the rows that are fitted count. */
export interface Weighting {
  /** The subjects that each stands for. */
  counts: Float64Array;
  /**
   * Its weight in the likelihood. Sampling weights add up to Kish's effective number of subjects, so that criteria and
   * priors see no more evidence than the sample holds.
   */
  weights: Float64Array;
  /** What takes that log-likelihood to one whose weights have a mean of 1. It is 1 without sampling weights. */
  designEffect: number;
}

export function weightingOf(all: Weights | undefined, rows: ArrayLike<number>): Weighting {
  const ones = new Float64Array(rows.length).fill(1);
  const picked = all ? pickValues(all.values, rows) : ones;
  if (rows.length > 0 && sumOf(picked) === 0)
    throw invalidData('Every subject with usable data has a weight of 0.');
  if (all?.option !== 'samplingWeights') return { counts: picked, weights: picked, designEffect: 1 };
  const designEffect = designEffectOf(picked);
  const factor = rows.length / designEffect / sumOf(picked);
  return { counts: ones, weights: picked.map((weight) => weight * factor), designEffect };
}
