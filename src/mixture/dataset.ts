// The data that a mixture is fitted to: rows with weights, and the indicators that were observed on them.
import { firstTwins } from '../checks/duplicates.js';
import { packColumns } from '../data/pack-columns.js';
import { pickValues } from '../data/variable.js';
import type { Random } from '../runtime/random.js';
import { byValues, drawnRows, sampleSubjects, sumsByGroup } from '../statistics/sampling.js';

/** An indicator with one value per row. */
export interface Item {
  /** A number in working units, a count, or the position of a level. NaN where it is missing. */
  values: Float64Array;
  /** Of a censored item: −1 where the value is a limit that the truth lies below, 1 for above, else 0. */
  sides?: Float64Array;
}

/** An indicator that is measured at visits, in the data's own units, subject by subject. A subject may have none. */
export interface Trajectories {
  /** Where each subject's visits begin, and at the end their number. */
  starts: Int32Array;
  times: Float64Array;
  values: Float64Array;
  covariates: Float64Array[];
}

export type Indicator = Item | Trajectories;

/** The time to an event, per row. A row of which nothing is known enters and exits at 0. */
export interface FollowUps {
  entries: Float64Array;
  exits: Float64Array;
  /** The cause of the event, from 1; or 0 for a row that is censored. */
  causes: Float64Array;
  /** The terms that act on the hazards, centered and scaled, and never missing. */
  terms: Float64Array[];
}

export interface Dataset<Each extends Indicator = Indicator> {
  indicators: Each[];
  /** How much each row counts in the likelihood. */
  weights: Float64Array;
  /** The terms that act on every item, alike in all classes. They are centered and scaled, and never missing. */
  covariates?: Float64Array[];
  /** The terms that predict the class, centered and scaled. A row that lacks one has NaN in all. */
  predictors?: Float64Array[];
  followUps?: FollowUps;
}

export type Cohort = Dataset<Trajectories>;

const isItem = (indicator: Indicator): indicator is Item => !('starts' in indicator);

function pickVisits(all: Trajectories, subjects: ArrayLike<number>): Trajectories {
  const starts = new Int32Array(subjects.length + 1);
  for (let at = 0; at < subjects.length; at++)
    starts[at + 1] = starts[at] + all.starts[subjects[at] + 1] - all.starts[subjects[at]];
  const visits = new Int32Array(starts[subjects.length]);
  for (let at = 0; at < subjects.length; at++)
    for (let visit = starts[at]; visit < starts[at + 1]; visit++)
      visits[visit] = all.starts[subjects[at]] + visit - starts[at];
  const pick = (values: Float64Array) => pickValues(values, visits);
  return { starts, times: pick(all.times), values: pick(all.values), covariates: all.covariates.map(pick) };
}

export function pickFollowUps(
  { entries, exits, causes, terms }: FollowUps,
  rows: ArrayLike<number>,
): FollowUps {
  const pick = (values: Float64Array) => pickValues(values, rows);
  return { entries: pick(entries), exits: pick(exits), causes: pick(causes), terms: terms.map(pick) };
}

/** A row may be named more than once. */
export function pickRows<Each extends Indicator>(
  data: Dataset<Each>,
  rows: ArrayLike<number>,
): Dataset<Each> {
  const indicators = data.indicators.map((each: Indicator) =>
    isItem(each)
      ? { values: pickValues(each.values, rows), sides: each.sides && pickValues(each.sides, rows) }
      : pickVisits(each, rows),
  );
  const pickTerms = (terms?: Float64Array[]) => terms?.map((values) => pickValues(values, rows));
  return {
    indicators: indicators as Each[],
    weights: pickValues(data.weights, rows),
    covariates: pickTerms(data.covariates),
    predictors: pickTerms(data.predictors),
    ...(data.followUps && { followUps: pickFollowUps(data.followUps, rows) }),
  };
}

/** A random sample of `size` subjects. `counts` has the subjects of each row, who share its weight. */
export function sampleRows<Each extends Indicator>(
  data: Dataset<Each>,
  counts: Float64Array,
  size: number,
  random: Random,
): Dataset<Each> {
  const drawn = sampleSubjects(counts, size, random);
  const weights = drawn.map((count, row) => count * (data.weights[row] / counts[row]));
  return pickRows({ ...data, weights }, drawnRows(drawn));
}

/**
 * Merges equal rows, sums their weights, and puts them in the order of their values, so that a file's order changes no
 * fit. `positions` has each row's place among those that are left.
 */
export function mergeEqualRows(all: Dataset<Item>): { data: Dataset<Item>; positions: Int32Array } {
  const sides = all.indicators.flatMap<Float64Array>((item) => item.sides ?? []);
  const { covariates = [], predictors = [] } = all;
  const columns = packColumns([
    ...all.indicators.map(({ values }) => values),
    ...sides,
    ...covariates,
    ...predictors,
  ]);
  const twins = firstTwins(columns);
  const firsts = Array.from(twins.filter((first, row) => first === row)).sort(byValues(columns));
  const places = new Int32Array(twins.length);
  firsts.forEach((row, place) => (places[row] = place));
  const positions = twins.map((first) => places[first]);
  const weights = sumsByGroup(all.weights, positions, firsts.length);
  return { data: { ...pickRows(all, firsts), weights }, positions };
}

/** With its equal rows merged, unless it has visits, which seldom repeat. */
export function compacted(data: Dataset): Dataset {
  return data.indicators.every(isItem) ? mergeEqualRows(data).data : data;
}

export function visitCount({ indicators }: Cohort): number {
  return indicators.reduce((sum, { times }) => sum + times.length, 0);
}

/** The weighted mean and variance of the values that are not NaN. */
export function weightedMoments(values: Float64Array, weights: Float64Array) {
  let total = 0;
  let sum = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    total += weights[row];
    sum += weights[row] * values[row];
  }
  const mean = sum / total || 0;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const deviation = values[row] - mean;
    if (!Number.isNaN(deviation)) squares += weights[row] * deviation * deviation;
  }
  return { mean, variance: squares / total || 0 };
}
