// Columns that say how many subjects a row stands for: a survey's weights, or the counts of a table of patterns.
import { distinctCells } from '../../data/encoding.js';
import { clusterSizes } from '../../data/labels.js';
import { scanColumn } from '../../data/scan.js';
import { sumOf } from '../../data/sum.js';
import { type Column, type NumberColumn, numbersAsLevels } from '../../data/table.js';
import { summarize } from '../../data/variable.js';
import { CAPS } from '../../runtime/caps.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { quantile } from '../../statistics/quantiles.js';
import { sortedSample } from '../../statistics/shape.js';
import { repeatedRows } from '../duplicates.js';
import { anyOf, consistsOf, mentions, wordsOf } from './names.js';

const WEIGHT = anyOf('weights? wts? wgts? wghts?');
const DESIGNS =
  'samp sample sampling survey svy design final person pop population prob probability post poststrat raked? raking ' +
  'calibrated exam interview household hh ipw iptw inverse analysis case replicate rep nonresponse expansion p pw';
const OF_DESIGN = anyOf(DESIGNS);
// Names of one word, as those of NHANES, BRFSS, NHIS, MEPS, IPUMS and the ESS.
const SURVEY_WEIGHT = anyOf(
  `(${DESIGNS.replaceAll(' ', '|')}|per|llcp|psp|an|d|fnl|fin)(weight|wt|wgt|wght) ` +
    'wt(mec|int|sa|dr|fa|ss|fin)[a-z]* pwgtp ipw iptw ipcw pw',
);
const PLAIN = anyOf('\\d+ w wave adj adjusted norm normalized scaled std trimmed var');
const BODY_SIZE = anyOf('height ht hgt bmi waist length');
const COUNT = anyOf('freq frequency frequencies counts? n cases fw fweights? fwt weights? wt w');
const COUNT_FILLER = anyOf(
  'of num number no total obs observed patients subjects people persons pattern cell',
);

// The 95th over the 5th percentile: of adults' weights, and of a cohort that has children too.
const BODY_SPREAD = { adults: 2.9, allAges: 8 };
const TOP_RATING = 10;
const MOST_ANSWERS = 12;

function correlation(a: Float64Array, b: Float64Array, rows: readonly number[]): number {
  const both = rows.filter((row) => !Number.isNaN(a[row] + b[row]));
  const [x, y] = [a, b].map((values) => summarize(both.map((row) => values[row])));
  const products = both.map((row) => (a[row] - x.mean) * (b[row] - y.mean));
  return sumOf(products) / ((both.length - 1) * x.sd * y.sd);
}

/** A body's weight varies little, or else goes with other measures of size. A sampling weight does neither. */
function weighsBodies(column: NumberColumn, others: readonly Column[]): boolean {
  const sorted = sortedSample(column.values).filter((value) => value > 0);
  const [low, middle, high] = [0.05, 0.5, 0.95].map((share) => quantile(sorted, share));
  const hasSizes = others.some(({ name }) => mentions(wordsOf(name), BODY_SIZE));
  // In kilograms or pounds, or a newborn's in grams.
  const inRange = (middle > 2 && middle < 400) || (middle > 800 && middle < 4500);
  if (inRange && high < low * (hasSizes ? BODY_SPREAD.allAges : BODY_SPREAD.adults)) return true;
  const rows = evenlySpaced(column.values.length, CAPS.bodyWeight.rows);
  return others.some(
    (other) =>
      other.kind === 'number' &&
      !mentions(wordsOf(other.name), WEIGHT) &&
      Math.abs(correlation(column.values, other.values, rows)) > 0.6,
  );
}

/** `columns` are all of its table. */
export function isSamplingWeight(column: Column, words: string[], columns: readonly Column[]): boolean {
  if (column.kind !== 'number') return false;
  const isNamed = mentions(words, SURVEY_WEIGHT) || (mentions(words, WEIGHT) && mentions(words, OF_DESIGN));
  const isLoneW = words.join() === 'w' && columns.filter(({ name }) => name.length === 1).length === 1;
  if (!isNamed && !isLoneW && !consistsOf(words, WEIGHT, PLAIN)) return false;
  const { values } = column;
  const { count, mean, min, max } = summarize(values);
  if (!(min >= 0 && max > min)) return false;
  const isRating = max <= TOP_RATING && scanColumn(values).isWhole;
  if (isRating && min === 0) return false;
  if (isNamed) return true;
  if (count < values.length) return false;
  if (isRating) return !words.includes('weight');
  const others = columns.filter((other) => other !== column);
  return Math.abs(mean - 1) < 0.05 || !weighsBodies(column, others);
}

/** A weight of any name that was scaled to a mean of 1: far closer to it than chance would come, and alone near it. */
export function findScaledWeight(columns: readonly Column[]): Column | undefined {
  const near = columns
    .filter((column) => column.kind === 'number')
    .filter(({ values }) => !scanColumn(values).isWhole && Math.abs(sumOf(values) / values.length - 1) < 0.2);
  if (near.length !== 1) return undefined;
  const { count, mean, sd, min } = summarize(near[0].values);
  return min > 0 && count >= 100 && Math.abs(mean - 1) < (0.002 * sd) / Math.sqrt(count)
    ? near[0]
    : undefined;
}

/** Whether a column has few enough values to be an item of a questionnaire. */
export const isItem = (column: Column): boolean => distinctCells(column, MOST_ANSWERS) !== undefined;

/**
 * Undefined if two rows give the same answers to these `items`. Else the number of `possible` patterns of answers, and
 * how many pairs of equal rows chance would give, were the rows subjects.
 */
export function distinctPatterns(items: readonly Column[], rowCount: number) {
  const answers = items.map((item) => (item.kind === 'text' ? item : numbersAsLevels(item.values)));
  if (repeatedRows(answers.map(({ codes }) => new Float64Array(codes))).length > 0) return undefined;
  let possible = 1;
  let expectedRepeats = (rowCount * (rowCount - 1)) / 2;
  for (const { levels, codes } of answers) {
    possible *= levels.length;
    expectedRepeats *=
      sumOf(clusterSizes(codes, levels.length).map((size) => size * size)) / (rowCount * rowCount);
  }
  return { possible, expectedRepeats };
}

/** The counts of a table with a row per pattern of answers. `columns` are all but the id. */
export function findCounts(columns: readonly Column[], rowCount: number): Column | undefined {
  const named = columns.find((column) => consistsOf(wordsOf(column.name), COUNT, COUNT_FILLER));
  const isLarge = (column: Column) =>
    column.kind === 'number' && scanColumn(column.values).max > MOST_ANSWERS;
  const candidate = named ?? columns.find(isLarge);
  if (candidate?.kind !== 'number' || columns.length < 3) return undefined;
  const { observed, min, isWhole } = scanColumn(candidate.values);
  if (!isWhole || min < 0 || observed < rowCount) return undefined;
  const items = columns.filter((column) => column !== candidate);
  const patterns = items.every(isItem) && distinctPatterns(items, rowCount);
  if (!patterns) return undefined;
  // Three items with all their eight patterns avoid 3.5 repeats.
  const leastIfUnnamed = patterns.possible === rowCount ? 3 : 7;
  return patterns.expectedRepeats >= (named ? 1 : leastIfUnnamed) ? candidate : undefined;
}
