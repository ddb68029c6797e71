// The mean response of a class at one time, on the data's own scale, over all that its subjects differ by.
import { sumOf } from '../../data/sum.js';
import type { Value } from '../../data/table.js';
import { backward } from '../../data/transform.js';
import type { Factor } from '../../mixture/block.js';
import { evenNodes } from '../../mixture/factor.js';
import { layoutOf } from '../../mixture/layout.js';
import { inClass, range } from '../../mixture/parameters.js';
import { betaLink, linkGrid } from '../../mixture/trajectory/beta-link.js';
import { effectCount, effectLoadings } from '../../mixture/trajectory/effects.js';
import type { GrowthMixture, Response } from '../../mixture/trajectory/model.js';
import { exp } from '../../runtime/elementary.js';
import { logNormalCdf, logNormalDensity, tCritical } from '../../statistics/distributions.js';
import { dot } from '../../statistics/symmetric.js';

// Of the quantiles over which a bounded response is averaged, on each side of its median.
const QUANTILES = 20;
// For the mean of a logistic function over a normal distribution, by the trapezoidal rule.
let fineGrid: Factor | undefined;

/** What a grade counts for in a mean: its own number if the grades are rising numbers, and otherwise its rank from 1. */
export function gradeScores(levels: readonly Value[]): number[] {
  const numbers = levels.filter((level) => typeof level === 'number');
  const rise = numbers.length === levels.length && numbers.every((each, at) => !(each <= numbers[at - 1]));
  return rise ? numbers : levels.map((_, at) => at + 1);
}

const knownQuantiles = new Map<number | null, number[]>();

/** Evenly spaced ones of the t distribution, or of the normal. */
function evenQuantiles(degrees: number | null): number[] {
  const upper =
    knownQuantiles.get(degrees) ??
    range(QUANTILES).map((at) => tCritical((at + 0.5) / QUANTILES, degrees ?? 1e4));
  knownQuantiles.set(degrees, upper);
  return upper.flatMap((quantile) => [-quantile, quantile]);
}

function meanProbability(eta: number, sd: number): number {
  const logistic = (x: number) => 1 / (1 + exp(Math.min(300, -x)));
  if (sd === 0) return logistic(eta);
  const { nodes, weights } = (fineGrid ??= evenNodes(97, 1 / 8));
  return sumOf(nodes.map((node, at) => weights[at] * logistic(eta + sd * node)));
}

/** Under a transform it is the median. */
function meanOfNormal(
  { transform, center, scale, floor, ceiling }: Response,
  eta: number,
  logVariance: number,
) {
  const [mean, sd] = [center + scale * eta, scale * exp(logVariance / 2)];
  // What censoring adds at a limit that lies z deviations on the inner side of the mean.
  const gain = (z: number) => sd * (z * exp(logNormalCdf(z)) + exp(logNormalDensity(z)));
  if (transform) return backward(transform, mean);
  return (
    mean +
    (floor === null ? 0 : gain((floor - mean) / sd)) -
    (ceiling === null ? 0 : gain((mean - ceiling) / sd))
  );
}

/** For the r-th response in class c. Its functions take the values of the functions of time. */
export function classExpectation(
  mixture: GrowthMixture,
  r: number,
  levels: readonly Value[] | null,
  values: Float64Array,
  c: number,
) {
  const { curve, link, dispersion, effects } = layoutOf(mixture).blocks[r];
  const { response } = mixture.blocks[r];
  const { family } = response;
  const q = effects.size > 0 ? effectCount(mixture) : 0;
  const ownDispersion = values[dispersion.at[c]];
  const bounded = family === 'bounded' ? betaLink(linkGrid(response), inClass(link, values)) : undefined;
  const predictor = (basis: Float64Array) => dot(basis, inClass(curve, values, c));
  const between = (basis: Float64Array) => {
    const loadings = effectLoadings(inClass(effects, values, c), q, basis);
    return dot(loadings, loadings);
  };

  function probabilities(basis: Float64Array): number[] {
    const [eta, sd] = [predictor(basis), Math.sqrt(1 + between(basis))];
    const below = [0, ...inClass(link, values)].map((cut) => exp(logNormalCdf((cut - eta) / sd)));
    return [...below, 1].map((share, grade) => Math.max(0, share - (below[grade - 1] ?? 0)));
  }

  /** `shift` is added to the linear predictor. */
  function mean(basis: Float64Array, shift = 0): number {
    const eta = predictor(basis) + shift;
    if (family === 'ordinal')
      return dot(Float64Array.from(probabilities(basis)), Float64Array.from(gradeScores(levels ?? [])));
    if (family === 'binary') return meanProbability(eta, Math.sqrt(between(basis)));
    if (family === 'poisson' || family === 'zero-inflated-poisson')
      return (
        exp(Math.min(300, eta + between(basis) / 2)) / (family === 'poisson' ? 1 : 1 + exp(ownDispersion))
      );
    if (!bounded) return meanOfNormal(response, eta, ownDispersion);
    const sd = Math.sqrt(between(basis) + exp(ownDispersion));
    const scores = evenQuantiles(mixture.degrees).map((quantile) => bounded.toScore(eta + sd * quantile));
    return sumOf(scores) / scores.length;
  }

  return { mean, probabilities };
}

/** The least and the greatest mean that a response can have, if it has a link that is not the identity. */
export function scaleEnds({ family, floor, ceiling }: Response, levels: readonly Value[] | null) {
  if (family === 'normal' || family === 'censored-normal') return undefined;
  const scores = family === 'ordinal' ? gradeScores(levels ?? []) : [];
  return {
    least: scores.at(0) ?? floor ?? 0,
    most: scores.at(-1) ?? ceiling ?? (family === 'binary' ? 1 : Infinity),
  };
}
