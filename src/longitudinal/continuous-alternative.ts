// What a further class must beat: the same classes, with variances of their own, and with their subjects spread along one or
// two continuous factors, evenly or with a long tail. A mixture of normals spends classes on such a spread (Bauer and Curran
// 2003). A factor's nodes have fixed weights, so it cannot pass for groups with a gap between them.
import { crossTabulate } from '../data/labels.js';
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import type { Factor } from '../mixture/block.js';
import { informationCriteria } from '../mixture/criteria.js';
import { type Cohort, pickRows } from '../mixture/dataset.js';
import { type EmSettings, fitMixture, resuming } from '../mixture/fit.js';
import { carryOver, layoutOf } from '../mixture/layout.js';
import { inClass, range } from '../mixture/parameters.js';
import { evaluate } from '../mixture/steps.js';
import { basesAt, basisSize } from '../mixture/trajectory/basis.js';
import { CLASS_VARIANCES, type GrowthMixture, isDiscrete } from '../mixture/trajectory/model.js';
import { dot } from '../statistics/symmetric.js';
import { type GrowthFit, richestEffects } from './form.js';

function standardized(nodes: number[], masses: number[]): Factor {
  const weights = masses.map((mass) => mass / sumOf(masses));
  const mean = sumOf(nodes.map((node, at) => node * weights[at]));
  const sd = Math.sqrt(sumOf(nodes.map((node, at) => (node - mean) * (node - mean) * weights[at])));
  return { nodes: nodes.map((node) => (node - mean) / sd), weights };
}

// As skewed as an exponential distribution, and with the longer tail of a log-normal one; nearly normal, and with two long tails.
const SKEWED = standardized([0, 1, 2.1, 3.5, 5.4, 8.2], [44, 30, 15, 7.5, 2.8, 0.7]);
const LONG = standardized([0, 1, 2.2, 3.9, 6.5, 10.5, 17], [42, 32, 15.5, 7, 2.5, 0.8, 0.2]);
const EVEN = standardized([-2.5, -1.5, -0.5, 0.5, 1.5, 2.5], [3, 15, 32, 32, 15, 3]);
const HEAVY = standardized([-6.5, -3, -1, 0, 1, 3, 6.5], [0.4, 4.6, 25, 40, 25, 4.6, 0.4]);
// Of the starting loadings: how many each larger fit suggests, and the size of the plain ones.
const BORROWED_LOADINGS = 2;
const FIRST_LOADING = 0.3;
// The working times at which two curves are compared.
const PROBES = [-0.6, -0.2, 0.2, 0.6];
// Subjects at a time, which bounds the memory that very many components take.
const BATCH_SUBJECTS = 4096;

const MOST_FACTORS = 2;
/** The most components that a class is given. */
export const MOST_NODES = LONG.nodes.length * LONG.nodes.length;

const needsQuadrature = ({ blocks }: GrowthMixture) => blocks.some(({ response }) => isDiscrete(response));

/** Of any alternative to k classes. */
export const mostComponents = (mixture: GrowthMixture, k: number): number =>
  needsQuadrature(mixture) ? Math.max(MOST_NODES, LONG.nodes.length * k) : MOST_NODES * k;

/** Per response, a change in the coefficients of the curve. */
type Loadings = Float64Array[];

function curveIn({ mixture, estimates }: GrowthFit, c: number): Loadings {
  return layoutOf(mixture).blocks.map(({ curve }) => inClass(curve, estimates.values, c));
}

/** How the classes of a larger fit depart from those that they came from, the weightiest first. */
function departures(fit: GrowthFit, larger: GrowthFit): Loadings[] {
  const shared = crossTabulate(larger.labels, fit.labels, larger.k, fit.k);
  const probes = basesAt(fit.mixture.basis, PROBES);
  const all = range(larger.k).map((c) => {
    const byParent = shared.subarray(c * fit.k, (c + 1) * fit.k);
    const parent = curveIn(fit, byParent.indexOf(Math.max(...byParent)));
    const change = curveIn(larger, c).map((curve, r) => curve.map((value, j) => value - parent[r][j]));
    const moves = change.flatMap((curve) => probes.map((basis) => dot(basis, curve)));
    const squares = sumOf(moves.map((move) => move * move)) / moves.length;
    // A small class lies far out on the factor.
    const length = Math.min(Math.sqrt(sumOf(byParent) / fit.labels.length), 1 / Math.sqrt(squares));
    return {
      loadings: change.map((curve) => curve.map((value) => value * length)),
      weight: sumOf(byParent) * squares,
    };
  });
  return all.sort((a, b) => b.weight - a.weight).map(({ loadings }) => loadings);
}

/** On the level, and on the slope, of all responses together. */
function plainLoadings({ basis, blocks }: GrowthMixture, loading: number): Loadings[] {
  const size = basisSize(basis);
  return range(Math.min(2, size)).map((j) =>
    blocks.map(() => new Float64Array(size).fill(loading, j, j + 1)),
  );
}

/** Of a joint model: the new factor on the hazards alone, since classes can also feed on a hazard that is not Weibull. */
function frailtyStarts(fit: GrowthFit, mixture: GrowthMixture): Float64Array[] {
  const loadings = layoutOf(mixture).hazards?.loadings;
  if (!loadings) return [];
  const known = layoutOf(fit.mixture).hazards?.loadings.size ?? 0;
  return [FIRST_LOADING, -FIRST_LOADING].map((loading) =>
    carryOver(fit.estimates.values, fit.mixture, mixture).fill(loading, loadings.at[0] + known),
  );
}

/** The best of the fits with one factor more, of each shape. `borrowed` are further starting loadings. */
function addFactor(data: Cohort, fit: GrowthFit, borrowed: Loadings[], settings: EmSettings): GrowthFit {
  const { factors = [] } = fit.mixture;
  const withFactor = (factor: Factor) => ({ ...fit.mixture, factors: [...factors, factor] });
  const fitShapes = (factor: Factor, longer: Factor, starts: Loadings[]) => {
    const mixture = withFactor(factor);
    const from = starts.map((start) => {
      const values = carryOver(fit.estimates.values, fit.mixture, mixture);
      layoutOf(mixture).blocks.forEach(({ loadings, curve }, r) =>
        values.set(start[r], loadings.at[0] + factors.length * curve.size),
      );
      return values;
    });
    from.push(...frailtyStarts(fit, mixture));
    const first = fitMixture({ data, mixture, from, finalists: 1, settings });
    return [first, fitMixture(resuming(data, { ...first, mixture: withFactor(longer) }, settings))];
  };
  const [plain, reversed] = [FIRST_LOADING, -FIRST_LOADING].map((loading) =>
    plainLoadings(fit.mixture, loading),
  );
  const skewed = fitShapes(SKEWED, LONG, [...borrowed, ...plain, ...reversed]);
  const even = fitShapes(EVEN, HEAVY, [...borrowed.slice(0, 1), ...plain]);
  return maxBy([...skewed, ...even], bicOn(data));
}

/** With all the random effects that the visits allow, where those gain, and with the best choice of variances by class. */
function freeVariances(data: Cohort, fit: GrowthFit, settings: EmSettings): GrowthFit {
  const { k, blocks, classVariances: given } = fit.mixture;
  const random = richestEffects(data, fit.mixture);
  const hasResiduals = blocks.some(({ response }) => !isDiscrete(response));
  const choices = CLASS_VARIANCES.filter((each) => hasResiduals || each === 'none' || each === 'effects');
  const fits = (k > 1 && given === 'none' ? choices : [given]).map((classVariances) =>
    classVariances === given && random === fit.mixture.random
      ? fit
      : fitMixture({
          data,
          mixture: { ...fit.mixture, random, classVariances },
          from: [fit.labels],
          settings,
        }),
  );
  // A needless random slope could cost the alternative all that its factor gains.
  return maxBy([...fits, fit], bicOn(data));
}

/** Of a large cohort: the subjects in whom a shape is sought, and the more in whom its parameters are estimated. */
export interface Subsamples {
  starts: Cohort;
  estimates: Cohort;
}

interface AlternativeInput {
  cohort: Cohort;
  samples: Subsamples | undefined;
  fit: GrowthFit;
  /** Fits with more classes, which show where to look. */
  larger: GrowthFit[];
  settings: EmSettings;
}

export interface Alternative {
  /** The best of these classes when their subjects may differ in every way that is allowed for. */
  bic: number;
  /** What the factors add to it. */
  byFactors: number;
}

const bicOn = (cohort: Cohort) => (fit: GrowthFit) =>
  fit.estimates.collapsed ? -Infinity : informationCriteria(fit, sumOf(cohort.weights)).bic;

/** The BIC on all subjects of a fit that may have been found in a sample. */
function wholeBic({ cohort, samples, settings }: AlternativeInput, found: GrowthFit): number {
  if (!samples) return bicOn(cohort)(found);
  const fit = fitMixture(resuming(samples.estimates, found, settings));
  if (samples.estimates === cohort) return bicOn(cohort)(fit);
  const subjects = range(cohort.weights.length);
  let logLikelihood = 0;
  for (let first = 0; first < subjects.length; first += BATCH_SUBJECTS) {
    const batch = pickRows(cohort, subjects.slice(first, first + BATCH_SUBJECTS));
    logLikelihood += evaluate(batch, fit.mixture, fit.estimates.values).logLikelihood;
  }
  return bicOn(cohort)({ ...fit, logLikelihood }) || -Infinity;
}

function fitAlternative(input: AlternativeInput): Alternative {
  const { cohort, samples, larger, settings } = input;
  const data = samples?.starts ?? cohort;
  const borrowed = larger.flatMap((each) => departures(input.fit, each).slice(0, BORROWED_LOADINGS));
  let fit = freeVariances(
    data,
    samples ? fitMixture(resuming(data, input.fit, settings)) : input.fit,
    settings,
  );
  let reached = wholeBic(input, fit);
  const without = Math.max(bicOn(cohort)(input.fit), reached);
  for (let factors = 0; factors < MOST_FACTORS && !fit.estimates.collapsed; factors++) {
    fit = addFactor(data, fit, borrowed, settings);
    const bic = wholeBic(input, fit);
    if (!(bic > reached)) break;
    reached = bic;
    // A quadrature at every node of a second factor is slow. So only one class gets it, and only where a gain like the
    // first factor's would change the verdict.
    const gap = Math.max(...larger.map(bicOn(cohort))) - reached;
    if (needsQuadrature(fit.mixture) && !(fit.k === 1 && gap > 0 && gap < reached - without)) break;
  }
  const bic = Math.max(without, reached);
  return { bic, byFactors: bic - without || 0 };
}

export const alternativeTask = { name: 'the continuous alternative to classes', run: fitAlternative };
