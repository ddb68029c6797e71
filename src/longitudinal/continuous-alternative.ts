// The rival of a further class: the same classes, with variances of their own, and with their subjects spread along one or two more directions, evenly
// or with a long tail. A mixture of normals spends classes on such a spread (Bauer and Curran 2003). The spread is a
// lattice of steps with fixed shares, so the same EM fits it, and it cannot pass for groups with a gap between them.
import { crossTabulate } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import { dot } from '../statistics/symmetric.js';
import { maxBy } from '../data/max-by.js';
import { type EmSettings, criteriaOf } from '../mixture/class-fit.js';
import type { Cohort } from '../mixture/trajectory/cohort.js';
import {
  type Axis,
  CLASS_VARIANCES,
  type Design,
  carriedOver,
  layoutOf,
} from '../mixture/trajectory/model.js';
import { growthLogLikelihood } from '../cluster/growth/estimator.js';
import { type GrowthFit, fitGrowth } from '../cluster/growth/fit.js';
import { richestEffects } from './form.js';
import { basesAt } from '../mixture/trajectory/basis.js';

function standardized(steps: number[], weights: number[]): Axis {
  const shares = weights.map((weight) => weight / sumOf(weights));
  const mean = sumOf(steps.map((step, at) => step * shares[at]));
  const sd = Math.sqrt(sumOf(steps.map((step, at) => (step - mean) * (step - mean) * shares[at])));
  return { steps: steps.map((step) => (step - mean) / sd), shares };
}

// As skewed as an exponential distribution, and with the longer tail of a log-normal one; nearly normal, and with two long tails.
const SKEWED = standardized([0, 1, 2.1, 3.5, 5.4, 8.2], [44, 30, 15, 7.5, 2.8, 0.7]);
const LONG = standardized([0, 1, 2.2, 3.9, 6.5, 10.5, 17], [42, 32, 15.5, 7, 2.5, 0.8, 0.2]);
const EVEN = standardized([-2.5, -1.5, -0.5, 0.5, 1.5, 2.5], [3, 15, 32, 32, 15, 3]);
const HEAVY = standardized([-6.5, -3, -1, 0, 1, 3, 6.5], [0.4, 4.6, 25, 40, 25, 4.6, 0.4]);
const MOST_AXES = 2;
/** The most components that a class is given. */
export const MOST_STEPS = LONG.steps.length * LONG.steps.length;
const BORROWED_DIRECTIONS = 2;
const FIRST_LENGTH = 0.3;
const PROBES = [-0.6, -0.2, 0.2, 0.6];

/** Per response, a change in the coefficients of the curve. */
type Direction = Float64Array[];

function curveOf({ design, estimates: mixture }: GrowthFit, c: number): Direction {
  const { size, places } = layoutOf(design);
  return places.map(({ curves }) => mixture.values.slice(curves + c * size, curves + (c + 1) * size));
}

/** How the classes of a larger fit depart from those that they came from, the weightiest first. */
function departures(fit: GrowthFit, larger: GrowthFit): Direction[] {
  const shared = crossTabulate(larger.labels, fit.labels, larger.k, fit.k);
  const probes = basesAt(fit.design.shape, PROBES);
  const all = Array.from({ length: larger.k }, (_, c) => {
    const row = Array.from({ length: fit.k }, (__, parent) => shared[c * fit.k + parent]);
    const parent = curveOf(fit, row.indexOf(Math.max(...row)));
    const direction = curveOf(larger, c).map((own, r) => own.map((value, j) => value - parent[r][j]));
    const moves = direction.flatMap((own) => probes.map((basis) => dot(basis, own)));
    const squares = sumOf(moves.map((move) => move * move)) / moves.length;
    // A small class lies far out on the axis.
    const length = Math.min(Math.sqrt(sumOf(row) / fit.labels.length), 1 / Math.sqrt(squares));
    return {
      direction: direction.map((own) => own.map((value) => value * length)),
      weight: sumOf(row) * squares,
    };
  });
  return all.sort((a, b) => b.weight - a.weight).map(({ direction }) => direction);
}

/** The level and the slope of all responses together. */
function plainDirections(design: Design): Direction[] {
  const { size, places } = layoutOf(design);
  return [0, 1]
    .slice(0, size)
    .map((j) => places.map(() => new Float64Array(size).fill(FIRST_LENGTH, j, j + 1)));
}

/** Of a large cohort: the subjects in whom a shape is sought, and the more in whom its parameters are estimated. */
export interface RivalSamples {
  starts: Cohort;
  estimates: Cohort;
}

export interface RivalInput {
  cohort: Cohort;
  samples: RivalSamples | undefined;
  fit: GrowthFit;
  /** Fits with more classes, which show where to look. */
  larger: GrowthFit[];
  /** The BIC that it has to reach to matter. */
  target: number;
  settings: EmSettings;
}

function withAxis(
  { cohort, settings }: RivalInput,
  fit: GrowthFit,
  axis: Axis,
  directions: Direction[],
): GrowthFit {
  const { k, axes = [] } = fit.design;
  const design = { ...fit.design, axes: [...axes, axis] };
  const { size, places } = layoutOf(design);
  const from = directions.map((direction) => {
    const values = carriedOver(fit.estimates.values, fit.design, design, [...fit.sizes.keys()]);
    places.forEach(({ curves }, r) => values.set(direction[r], curves + (k + axes.length) * size));
    return values;
  });
  return fitGrowth({ cohort, design, from, finalists: 1, settings });
}

function withLongTails(
  { cohort, settings }: RivalInput,
  { design, estimates: mixture }: GrowthFit,
  axis: Axis,
): GrowthFit {
  const axes = design.axes?.with(-1, axis);
  return fitGrowth({ cohort, design: { ...design, axes }, from: [mixture.values], settings });
}

export interface Rival {
  /** The best of these classes when their subjects may differ in every way that is allowed for. */
  bic: number;
  /** What the axes add to it; and what they might, had the search not been given up short of its target. */
  byAxes: number;
  mostByAxes: number;
}

const bicOn = (cohort: Cohort) => (fit: GrowthFit) =>
  fit.estimates.collapsed ? -Infinity : criteriaOf(fit, sumOf(cohort.weights)).bic;

const resumedOn = (cohort: Cohort, { design, estimates: mixture }: GrowthFit, settings: EmSettings) =>
  fitGrowth({ cohort, design, from: [mixture.values], settings });

/** The BIC on all subjects of a fit that was found in a sample. */
function wholeBic({ cohort, samples, settings }: RivalInput, found: GrowthFit): number {
  if (!samples) return bicOn(cohort)(found);
  const fit = resumedOn(samples.estimates, found, settings);
  const logLikelihood = growthLogLikelihood(cohort, fit.design, fit.estimates);
  return bicOn(cohort)({ ...fit, logLikelihood }) || -Infinity;
}

function rivalBic(whole: RivalInput): Rival {
  const { samples, larger, target, settings } = whole;
  const input = samples
    ? { ...whole, cohort: samples.starts, fit: resumedOn(samples.starts, whole.fit, settings) }
    : whole;
  const { cohort } = input;
  const bic = bicOn(cohort);
  const { k, responses, classVariances, random: fitted } = input.fit.design;
  const design = { ...input.fit.design, random: richestEffects(cohort, input.fit.design) };
  const mayDiffer =
    k > 1 && classVariances === 'none' && responses.some(({ family }) => family.endsWith('normal'));
  const freer = (mayDiffer ? CLASS_VARIANCES : [classVariances]).map((own) =>
    own === classVariances && design.random === fitted
      ? input.fit
      : fitGrowth({ cohort, design: { ...design, classVariances: own }, from: [input.fit.labels], settings }),
  );
  let fit = maxBy(freer, bic);
  let reached = wholeBic(whole, fit);
  const without = Math.max(bicOn(whole.cohort)(whole.fit), reached);
  let [best, hope] = [without, -Infinity];
  const borrowed = larger.flatMap((each) => departures(whole.fit, each).slice(0, BORROWED_DIRECTIONS));
  const plain = plainDirections(design);
  const reversed = plain.map((direction) => direction.map((own) => own.map((value) => -value)));
  for (let axes = 0; axes < MOST_AXES && !fit.estimates.collapsed; axes++) {
    const skewed = withAxis(input, fit, SKEWED, [...borrowed, ...plain, ...reversed]);
    const even = withAxis(input, fit, EVEN, [...borrowed.slice(0, 1), ...plain]);
    const next = maxBy(
      [skewed, withLongTails(input, skewed, LONG), even, withLongTails(input, even, HEAVY)],
      bic,
    );
    const score = wholeBic(whole, next);
    const gain = score - reached;
    best = Math.max(best, score);
    // The second direction seldom brings more than the first.
    hope = gain > 0 && axes + 1 < MOST_AXES ? score + 2 * gain : -Infinity;
    if (hope === -Infinity || hope < target) break;
    [fit, reached] = [next, score];
  }
  return { bic: best, byAxes: best - without || 0, mostByAxes: Math.max(best, hope) - without || 0 };
}

export const rivalTask = { name: 'classes whose subjects are spread', run: rivalBic };
