// The subjects that an equation is fitted to. Of many, a priority sample is taken: each has a random key, which is the
// smaller the greater their size, those with the least keys are kept, and a weight is divided by its chance of that.
import { sumOf } from '../data/sum.js';
import { pickValues } from '../data/variable.js';
import type { Random } from '../runtime/random.js';
import type { Candidate } from './candidates.js';
import type { Subjects } from './subjects.js';

/** Its subjects are in the order of their keys. */
export interface Training {
  candidates: Candidate[];
  k: number;
  labels: Int32Array;
  weights: Float64Array;
  sizes: Float64Array;
  keys: Float64Array;
  /** The least key of those who were not kept. */
  threshold: number;
}

// Beyond this the ridge would no longer hold the coefficients of separated classes.
const MOST_WEIGHT = 1e5;

/**
 * Gives a function that draws at most so many of the subjects who pass a test, with their values of some candidates.
 * `order` sorts the subjects by value, so that the order of a file's rows changes nothing.
 */
export function trainingSampler(
  { labels, weights, classes, shares }: Subjects,
  order: number[],
  random: Random,
) {
  // A rare class gets more than its share of the sample.
  const sizes = weights.map((weight, at) => weight / Math.sqrt(shares[classes[labels[at]]]));
  const keys = new Float64Array(order.length);
  for (const subject of order) keys[subject] = random.uniform() / sizes[subject];
  const byKey = order.toSorted((a, b) => keys[a] - keys[b]);
  return (
    candidates: Candidate[],
    most: number,
    passes: (subject: number) => boolean = () => true,
  ): Training => {
    const eligible = byKey.filter(passes);
    const kept = eligible.slice(0, most);
    return {
      candidates: candidates.map((each) => ({ ...each, values: pickValues(each.values, kept) })),
      k: classes.length,
      labels: Int32Array.from(kept, (subject) => labels[subject]),
      weights: pickValues(weights, kept),
      sizes: pickValues(sizes, kept),
      keys: pickValues(keys, kept),
      threshold: eligible.length > most ? keys[eligible[most]] : Infinity,
    };
  };
}

export type Sampler = ReturnType<typeof trainingSampler>;

/** At most so many of these ascending rows, with weights that claim no more evidence than those rows hold. */
export function weightedRows(training: Training, eligible: number[], most = Infinity) {
  const rows = eligible.slice(0, most);
  const threshold = eligible.length > most ? training.keys[eligible[most]] : training.threshold;
  const own = pickValues(training.weights, rows);
  const raised = own.map((weight, at) => weight / Math.min(1, training.sizes[rows[at]] * threshold));
  const factor = Math.min(MOST_WEIGHT, sumOf(own)) / sumOf(raised);
  return { rows, weights: raised.map((weight) => weight * factor) };
}

export type WeightedRows = ReturnType<typeof weightedRows>;
