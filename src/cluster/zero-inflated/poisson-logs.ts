// The E-step of Poisson mixtures in logs, which holds for any counts. Layouts are those of assembly/poisson-mixture.ts.
import { evenUp } from '../../data/tiles.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { loadLattice } from './lattice.js';
import { type PatternComponent, type ZeroMixture, type Rows, masksOf, patternOf } from './mixture.js';
import { LEAST_RATE, PATTERN_STATISTICS, chanceOfZero } from './poisson-terms.js';

export interface Expected {
  logLikelihood: number;
  /** An equal number for each component. */
  statistics: Float64Array;
  /** Rows × components, if it was asked for. */
  posterior?: Float64Array;
}

interface StepOptions {
  start?: Int32Array;
  keepPosterior?: boolean;
}

interface Scored {
  /** Called once all components are scored. */
  settle?: (matrix: number, at: number) => void;
  collect(statistics: number): void;
}

/** One way of modelling the zeros: a component's column of densities, and its statistics. */
interface ZeroModel {
  size: number;
  score(scope: Scope, component: PatternComponent, column: number, width: number): Scored;
}

interface Loaded {
  /** The rows as they stand in memory. */
  order: number[];
  n: number;
  counts: number;
  factorials: number;
  weights: number;
}

function patternsOfZeros(
  outer: Scope,
  rows: Rows,
  { order, n, counts, factorials, weights }: Loaded,
  reach: number[],
): ZeroModel {
  const { lattice } = loadLattice(outer, rows, reach);
  const { positive, missing } = masksOf(rows);
  const pairs = outer.integers(2 * n);
  for (let at = 0, { view } = pairs; at < n; at++) {
    view[2 * at] = (1 << rows.p) - 1 - missing[order[at]];
    view[2 * at + 1] = positive[order[at]];
  }
  const masks = pairs.pointer;
  return {
    size: PATTERN_STATISTICS,
    score(scope, component, column, width) {
      const pattern = patternOf(component);
      const rates = scope.floatsFrom(
        component.location.map((rate, term) => (term < 3 ? Math.max(rate, LEAST_RATE) : rate)),
      ).pointer;
      const expected = scope.scratch(3 * n).pointer;
      const logWeight = log(component.weight);
      const { kernels } = scope;
      const anyLeft = kernels.patternDensities(
        counts,
        factorials,
        masks,
        n,
        pattern,
        rates,
        logWeight,
        ...lattice,
        expected,
        column,
        width,
      );
      return {
        settle(matrix, at) {
          if (anyLeft) kernels.settleLeft(counts, n, rates, logWeight, expected, matrix, at, width);
        },
        collect: (statistics) =>
          kernels.patternStatistics(counts, masks, weights, n, pattern, expected, column, width, statistics),
      };
    },
  };
}

function independentZeros({ p }: Rows, { n, counts, factorials, weights }: Loaded): ZeroModel {
  return {
    size: 1 + 3 * p,
    score(scope, { weight, zeros, location }, column, width) {
      const terms = scope.floatsFrom([
        ...zeros.map((zero, j) => (zero > 0 ? log(chanceOfZero(zero, location[j])) : -location[j])),
        ...zeros.map((zero, j) => log(1 - zero) - location[j]),
        ...location.map(log),
      ]);
      scope.kernels.independentDensities(counts, factorials, n, p, terms.pointer, log(weight), column, width);
      return {
        collect: (statistics) =>
          scope.kernels.independentStatistics(counts, weights, n, p, column, width, statistics),
      };
    },
  };
}

/** Sorted by their first count. */
function load(scope: Scope, { count: n, p, values, weights }: Rows, columns: number): Loaded {
  const first = new Float64Array(n).map((_, row) => (values[row * p] >= 0 ? values[row * p] : -1));
  const order = Array.from(first.keys()).sort((a, b) => first[a] - first[b]);
  const counts = new Float64Array(n * columns).fill(-1);
  const factorials = new Float64Array(n * columns);
  for (let at = 0; at < n; at++) {
    for (let j = 0; j < p; j++) {
      const count = values[order[at] * p + j];
      if (Number.isNaN(count)) continue;
      counts[at * columns + j] = count;
      factorials[at * columns + j] = scope.kernels.logFactorial(count);
    }
  }
  return {
    order,
    n,
    counts: scope.floatsFrom(counts).pointer,
    factorials: scope.floatsFrom(factorials).pointer,
    weights: scope.floatsFrom(order.map((row) => weights[row])).pointer,
  };
}

/** `reach` is that of the lattice for patterns of zeros. Without it, zeros are independent. */
export function stepInLogs(scope: Scope, rows: Rows, reach: number[] | undefined) {
  const loaded = load(scope, rows, reach ? 3 : rows.p);
  const { n, order } = loaded;
  const zeros = reach ? patternsOfZeros(scope, rows, loaded, reach) : independentZeros(rows, loaded);
  return ({ components }: ZeroMixture, { start, keepPosterior }: StepOptions = {}): Expected =>
    withScope((inner) => {
      const { length } = components;
      const width = evenUp(length);
      const matrix = inner.scratch(n * width);
      const sums = inner.floats(length * zeros.size);
      const starts = start && inner.integersFrom(order.map((row) => start[row])).pointer;
      matrix.view.fill(-Infinity);
      const scored = components.map((component, at) =>
        zeros.score(inner, component, matrix.pointer + 8 * at, width),
      );
      scored.forEach(({ settle }, at) => settle?.(matrix.pointer, at));
      components.forEach(({ cluster }, at) => {
        if (starts && cluster >= 0)
          inner.kernels.favourStart(starts, n, cluster, matrix.pointer + 8 * at, width);
      });
      const logLikelihood = inner.kernels.normalizeRows(matrix.pointer, n, width, loaded.weights, 0);
      scored.forEach((each, at) => each.collect(sums.pointer + 8 * at * zeros.size));
      if (!keepPosterior) return { logLikelihood, statistics: sums.read() };
      const posterior = new Float64Array(n * length);
      const sorted = matrix.view;
      for (let at = 0; at < n; at++)
        for (let c = 0; c < length; c++) posterior[order[at] * length + c] = sorted[at * width + c];
      return { logLikelihood, statistics: sums.read(), posterior };
    });
}
