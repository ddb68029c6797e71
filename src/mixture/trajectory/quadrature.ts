// The block of a discrete response whose subjects have random effects, which assembly/quadrature.ts integrates out.
// The M-step is a scoring step with the effects as covariates. Then their mean and covariance are moved into the curves
// and L (parameter-expanded EM), without which it would crawl where subjects differ much.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { exp, log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { logNormalCdf, logNormalDensity } from '../../statistics/distributions.js';
import { gaussHermite } from '../../statistics/gauss-hermite.js';
import type { Accuracy, Block, Workspace } from '../block.js';
import { type Placed, inClass, range } from '../parameters.js';
import { type NormalEquations, bindCoefficients } from './coefficients.js';
import { effectCount, expandedCholesky, triangle } from './effects.js';
import { type GlmFamily, LONGEST_LOG_STEP } from './family.js';
import { columnCount } from './model.js';
import { FIRST_DISPERSION, type TrajectoryInput, loadRows, sumByCopy } from './rows.js';

export interface DiscreteFamily extends Pick<GlmFamily, 'constant' | 'firstLevel' | 'dispersion'> {
  code: number;
  /** Of grades: the thresholds with which they start, for a linear predictor of 0. */
  firstThresholds?: (input: TrajectoryInput) => number[];
}

// By the number of random effects, the nodes along each: for telling starts apart, for all that is reported, and for checking that.
const NODES = { rough: [1, 6, 3, 3], usual: [1, 30, 13, 7], fine: [1, 60, 24, 10] };
// Of a mode. Standard errors come from differences, which must not depend on where the last E-step left it.
const SETTLED = { rough: 1e-3, usual: 1e-16, fine: 1e-16 };
// A subject's record, as the kernel has it.
const RECORD = { subjects: 0, visits: 1, means: 3, squares: 6, extraZeros: 12, scores: 13, effects: 6 };
const BATCH_SUBJECTS = 256;
// Beyond the thresholds at both ends.
const FAR = 1000;
/** Thresholds are kept this far apart. */
export const LEAST_GAP = 1e-3;
// On the scale of the link, before anything is known.
const FIRST_SDS = [0.8, 0.5, 0.3];

const nodeCount = (q: number, accuracy: Accuracy): number =>
  evenUp(range(q).reduce((product) => product * NODES[accuracy][q], 1));

export const quadratureOperations = ({ mixture, indicators: [{ times }] }: TrajectoryInput): number =>
  times.length * (150 + 15 * nodeCount(effectCount(mixture), 'rough'));

/** The product rule, in the kernel's rows. A node that only makes the count even has no weight. */
function productRule(q: number, accuracy: Accuracy): Float64Array {
  const each = NODES[accuracy][q];
  const { nodes, weights } = gaussHermite(each);
  const count = nodeCount(q, accuracy);
  const rule = new Float64Array(4 * count);
  for (let node = 0; node < count; node++) {
    let rest = node;
    for (let d = 0; d < q; d++, rest = Math.floor(rest / each)) {
      const x = nodes[rest % each];
      rule[d * count + node] = x;
      rule[3 * count + node] += log(weights[rest % each]) + (x * x) / 2;
    }
    if (rest > 0) rule[3 * count + node] = -FAR;
  }
  return rule;
}

let normalTable: Float64Array | undefined;

/** As assembly/normal-table.ts reads it. */
function loadNormalTable(scope: Scope): number {
  normalTable ??= new Float64Array(2 * (21 * 128 + 1)).map((_, at) =>
    exp((at % 2 === 0 ? logNormalCdf : logNormalDensity)((at >> 1) / 128 - 12)),
  );
  return scope.floatsFrom(normalTable).pointer;
}

const gapsOf = (link: Placed, values: Float64Array) =>
  Array.from(inClass(link, values), (cut, j) => cut - (j > 0 ? values[link.at[0] + j - 1] : 0));

/** The share of a step with which no gap between thresholds shrinks to less than a quarter. */
function shareInOrder(link: Placed, values: Float64Array, next: Float64Array): number {
  const after = gapsOf(link, next);
  const shares = gapsOf(link, values).map((gap, j) => {
    const least = Math.max(gap / 4, Math.min(gap, LEAST_GAP));
    return after[j] < least ? (gap - least) / (gap - after[j]) : 1;
  });
  return Math.min(1, ...shares);
}

export function bindQuadrature(family: DiscreteFamily, input: TrajectoryInput, workspace: Workspace): Block {
  const { scope, components, width, pointers } = workspace;
  const { kernels } = scope;
  const { mixture, parameters } = input;
  const { curve, link, dispersion, effects } = parameters;
  const [visits] = input.indicators;
  const n = input.weights.length;
  const m = columnCount(mixture);
  const q = effectCount(mixture);
  const size = m - 1 + link.size + RECORD.effects;
  const recordSize = RECORD.scores + size;
  const { accuracy = 'usual' } = mixture;
  const count = nodeCount(q, accuracy);
  const longest = visits.starts.reduce(
    (most, end, at) => Math.max(most, end - (visits.starts[at - 1] ?? 0)),
    0,
  );

  const starts = scope.integersFrom(visits.starts).pointer;
  const rows = loadRows(scope, input, visits).pointer;
  const rule = scope.floatsFrom(productRule(q, accuracy)).pointer;
  const cuts = scope.floatsFrom([-FAR, 0, ...range(link.size), FAR]);
  const table = family.firstThresholds ? loadNormalTable(scope) : 0;
  const own = scope.floats(m + RECORD.effects);
  const work = scope.floats(8 * count + longest * (4 + 2 * count) + 3 * size).pointer;
  const byComponent = components.map(() => ({
    records: scope.floats(n * recordSize).pointer,
    curvatures: scope.floats(3 * visits.times.length).pointer,
  }));
  const sums = scope.floats(components.length * recordSize);
  const informations = scope.floats(components.length * size * size);
  const further = (c: number) => [
    ...range(link.size).map((j) => link.at[c] + j),
    ...range(triangle(q)).map((j) => effects.at[c] + j),
  ];
  const coefficients = bindCoefficients(input, workspace, further);
  const columns = m - 1 + further(0).length;
  const positions = range(effects.at[0] + effects.size * effects.copies).slice(curve.at[0]);

  /** Gives the kernels' first arguments, and the first subject, for each batch of one component. */
  function* batches(component: number) {
    const { records, curvatures } = byComponent[component];
    kernels.setQuadratureFamily(family.code, cuts.pointer, table, SETTLED[accuracy]);
    for (let first = 0; first < n; first += BATCH_SUBJECTS) {
      const subjects = [
        starts + 4 * first,
        Math.min(BATCH_SUBJECTS, n - first),
        rows,
        m,
        q,
        link.size,
      ] as const;
      const column = pointers.table + 8 * (first * width + component);
      yield { first, column, shared: [...subjects, records + 8 * first * recordSize, curvatures] as const };
    }
  }

  function normalEquations(withInformation: boolean): NormalEquations {
    const [totals, matrices] = [sums.view.fill(0), informations.view.fill(0)];
    components.forEach((_, at) => {
      const information = withInformation ? informations.pointer + 8 * at * size * size : 0;
      const out = [work, sums.pointer + 8 * at * recordSize, information] as const;
      for (const { first, column, shared } of batches(at))
        kernels.quadratureSums(...shared, column, width, pointers.weights + 8 * first, ...out);
    });
    return {
      information: (at, j, l) => matrices[(at * size + Math.max(j, l)) * size + Math.min(j, l)],
      gradient: (at, j) => totals[at * recordSize + RECORD.scores + j],
    };
  }

  /** One entry of the summed records, by the copies of a parameter. */
  const totalsBy = (parameter: Placed, entry: number) =>
    sumByCopy(
      workspace,
      parameter,
      Float64Array.from(components, (_, at) => sums.view[at * recordSize + entry]),
      0,
    );
  const zeroTotals = () => [RECORD.extraZeros, RECORD.visits].map((entry) => totalsBy(dispersion, entry));

  function absorbMoments(next: Float64Array): void {
    const subjects = totalsBy(curve, RECORD.subjects);
    const totals = range(q).map((d) => totalsBy(curve, RECORD.means + d));
    const means = range(mixture.k).map((c) => totals.map((total) => total[c] / subjects[c] || 0));
    const squares = range(triangle(q)).map((entry) => totalsBy(effects, RECORD.squares + entry));
    means.forEach((mean, c) => {
      for (let j = 0; j < q; j++)
        for (let d = 0; d <= j; d++) next[curve.at[c] + j] += next[effects.at[c] + triangle(j) + d] * mean[d];
    });
    for (let copy = 0; copy < effects.copies; copy++) {
      const classes = range(mixture.k).filter((c) => c % effects.copies === copy);
      const members = sumOf(classes.map((c) => subjects[c]));
      const covariance = (d: number, e: number) =>
        (squares[triangle(Math.max(d, e)) + Math.min(d, e)][copy] -
          sumOf(classes.map((c) => subjects[c] * means[c][d] * means[c][e]))) /
        members;
      if (members > 0)
        next.set(expandedCholesky(inClass(effects, next, copy), q, covariance), effects.at[copy]);
    }
  }

  return {
    constant: family.constant?.(input),
    initialize(values) {
      const thresholds = family.firstThresholds?.(input);
      const level = thresholds ? -thresholds[0] : (family.firstLevel?.(visits.values) ?? 0);
      for (const at of curve.at) values[at] = level;
      thresholds?.slice(1).forEach((cut, j) => (values[link.at[0] + j] = cut + level));
      if (family.dispersion) for (const at of dispersion.at) values[at] = FIRST_DISPERSION;
      for (const at of effects.at) for (let d = 0; d < q; d++) values[at + triangle(d) + d] = FIRST_SDS[d];
    },
    addLogDensity(values) {
      const areFinite = positions.every((at) => Number.isFinite(values[at]));
      if (!areFinite || gapsOf(link, values).some((gap) => gap < LEAST_GAP / 2)) return NaN;
      cuts.view.set(inClass(link, values), 2);
      const expanded = coefficients.expand(values);
      components.forEach(({ c }, at) => {
        own.view.set(expanded.subarray(at * columns, at * columns + m - 1));
        own.view.set(inClass(effects, values, c), m - 1);
        own.view[m - 1 + RECORD.effects] = family.dispersion?.forKernel(values[dispersion.at[c]]) ?? 0;
        for (const { column, shared } of batches(at))
          kernels.quadratureDensities(...shared, own.pointer, rule, count, work, column, width);
      });
      return 0;
    },
    mStep(values, next) {
      coefficients.scoringStep(next, normalEquations(true), LONGEST_LOG_STEP);
      coefficients.shorten(values, next, shareInOrder(link, values, next));
      if (q > 0) absorbMoments(next);
      const [zeros, seen] = zeroTotals();
      family.dispersion?.mStep(dispersion, zeros, seen, next);
    },
    gradient(values, out) {
      coefficients.gradient(normalEquations(false), out);
      const [zeros, seen] = zeroTotals();
      for (let copy = 0; family.dispersion && copy < dispersion.copies; copy++)
        out[dispersion.at[copy]] = family.dispersion.slope(
          values[dispersion.at[copy]],
          zeros[copy],
          seen[copy],
        );
    },
  };
}
