// Under delayed entry a subject's likelihood is divided by Σ share × survival at entry. The shares and the hazards are then
// estimated together, so the hazard block takes the membership model's place, and sees it as a logit on these columns.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import type { MembershipInput } from '../block.js';
import { position, range } from '../parameters.js';

const LEAST_SHARE = 1e-100;

export interface EntryLogit {
  columns: Float64Array[];
  /** The coefficients, class by class. */
  read(values: Float64Array): number[];
  write(coefficients: Float64Array, values: Float64Array): void;
  /** The log prior of the coefficients. Adds its slopes to any `scores`. */
  logPrior(coefficients: Float64Array, scores?: Float64Array): number;
  /** From the scores of the coefficients to those of the values. */
  writeGradient(scores: Float64Array, values: Float64Array, out: Float64Array): void;
}

export const NO_ENTRY: EntryLogit = {
  columns: [],
  read: () => [],
  write: () => undefined,
  logPrior: () => 0,
  writeGradient: () => undefined,
};

function toShares(logs: number[]): number[] {
  const top = Math.max(...logs);
  const odds = logs.map((each) => exp(each - top));
  return odds.map((each) => Math.max(LEAST_SHARE, each / sumOf(odds)));
}

/** The logit's intercept and terms, and then a column for the rows that have the plain shares, if any do. */
export function entryLogit({ mixture, parameters, predictors = [], weights }: MembershipInput): EntryLogit {
  const { k, membership } = mixture;
  const { share, coefficient } = parameters;
  const terms = membership ? coefficient.size : 0;
  const hasShares = membership?.incomplete ?? true;
  const isPlain = weights.map((_, row) => Number(!membership || Number.isNaN(predictors[0][row])));
  const ofLogit = membership
    ? [isPlain.map((plain) => 1 - plain), ...predictors.map((values) => values.map((value) => value || 0))]
    : [];
  const columns = hasShares ? [...ofLogit, isPlain] : ofLogit;
  const d = columns.length;
  // Without rows of their own, the shares are those at the mean of the terms.
  const sharesOf = (coefficients: Float64Array) =>
    toShares(range(k).map((c) => coefficients[c * d + (hasShares ? terms : 0)]));
  const eachTerm = (visit: (at: number, place: number) => void) => {
    for (let c = 0; c < k; c++) for (let j = 0; j < terms; j++) visit(position(coefficient, c, j), c * d + j);
  };
  return {
    columns,
    read: (values) =>
      range(k).flatMap((c) =>
        range(d).map((j) => (j < terms ? values[position(coefficient, c, j)] : log(values[share.at[c]]))),
      ),
    write(coefficients, values) {
      eachTerm((at, place) => (values[at] = coefficients[place]));
      sharesOf(coefficients).forEach((each, c) => (values[share.at[c]] = each));
    },
    // As in the membership logit, rows that lack a term have a prior of one subject per class.
    logPrior(coefficients, scores) {
      if (!membership?.incomplete) return 0;
      const shares = sharesOf(coefficients);
      if (scores) shares.forEach((each, c) => (scores[c * d + terms] += 1 - k * each));
      return sumOf(shares.map((each) => log(each)));
    },
    writeGradient(scores, values, out) {
      eachTerm((at, place) => (out[at] = scores[place]));
      if (hasShares) share.at.forEach((at, c) => (out[at] = scores[c * d + terms] / values[at]));
    },
  };
}
