// Zero-inflated Poisson mixtures, by exact EM on the latent counts. Layouts are those of assembly/poisson-mixture.ts.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { exp, log } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { extentsOf, planLattice } from './lattice.js';
import {
  type Component,
  EMPTY,
  type Engine,
  type Mixture,
  type Rows,
  type Structure,
  type Variant,
  patternOf,
  poolOf,
  weightsFrom,
} from './mixture.js';

/** The variables of each of the six terms, as bit masks. */
export const TERMS = [1, 2, 4, 3, 5, 6];
// Per variable, the terms that it shares; and per set of variables that are seen, the terms that show in it alone.
const SHARED = [
  [3, 4],
  [3, 5],
  [4, 5],
];
const ALONE = Array.from({ length: 8 }, (_, active) =>
  SHARED.map((__, j) => [...TERMS.keys()].filter((term) => (TERMS[term] & active) === 1 << j)),
);
const LEAST_RATE = 1e-10;

interface Scored {
  /** Called once all components are scored. */
  settle?: (matrix: number, at: number) => void;
  collect(statistics: number): void;
}

/** One way of modelling the zeros: a component's column of densities, its statistics, and its new parameters. */
interface Part {
  size: number;
  score(scope: Scope, component: Component, column: number, width: number): Scored;
  weightOf(statistics: Float64Array): number;
  update(component: Component, statistics: Float64Array): Pick<Component, 'zeros' | 'location'>;
}

interface Loaded {
  n: number;
  counts: number;
  factorials: number;
  weights: number;
  masks: number;
}

function patternPart(outer: Scope, rows: Rows, { n, counts, factorials, weights, masks }: Loaded): Part {
  const { reach } = planLattice(rows);
  const [lines, stride] = [reach[1] + 1, evenUp(reach[2] + 1) + 2];
  const [planes, table] = [outer.floats(2 * (lines + 1) * stride).pointer, outer.floats(64).pointer];
  const extents = outer.integersFrom(extentsOf(rows, reach)).pointer;
  return {
    size: 56,
    score(scope, component, column, width) {
      const pattern = patternOf(component);
      const rates = scope.floatsFrom(
        component.location.map((rate, term) => (term < 3 ? Math.max(rate, LEAST_RATE) : rate)),
      ).pointer;
      const expected = scope.floats(3 * n).pointer;
      const logWeight = log(component.weight);
      const anyLeft = scope.kernels.patternDensities(
        counts,
        factorials,
        masks,
        n,
        pattern,
        rates,
        logWeight,
        reach[0],
        extents,
        stride,
        planes,
        table,
        expected,
        column,
        width,
      );
      return {
        settle: (matrix, at) =>
          anyLeft && scope.kernels.settleLeft(counts, n, rates, logWeight, expected, matrix, at, width),
        collect: (statistics) =>
          scope.kernels.patternStatistics(
            counts,
            masks,
            weights,
            n,
            pattern,
            expected,
            column,
            width,
            statistics,
          ),
      };
    },
    weightOf: (statistics) => sumOf(ALONE.map((_, active) => statistics[7 * active])),
    update({ zeros, location }, statistics) {
      const [events, exposures] = [TERMS.map(() => 0), TERMS.map(() => 0)];
      for (let active = 1; active < 8; active++) {
        if (statistics[7 * active] === 0) continue;
        const sums = statistics.subarray(7 * active);
        TERMS.forEach((variables, term) => {
          if (variables & active) exposures[term] += sums[0];
          if (term >= 3 && (variables & active) === variables) events[term] += sums[1 + term];
        });
        // What is left of a count after the shared terms that can be seen is split among the rest by their rates.
        ALONE[active].forEach((merged, j) => {
          const left = SHARED[j].reduce((sum, term) => sum - sums[1 + term], sums[1 + j]);
          const total = merged.reduce((sum, term) => sum + location[term], 0);
          for (const term of merged) events[term] += total > 0 ? (left * location[term]) / total : 0;
        });
      }
      return {
        zeros,
        location: location.map((rate, term) =>
          rate > 0 && exposures[term] > EMPTY ? Math.max(LEAST_RATE, events[term] / exposures[term]) : rate,
        ),
      };
    },
  };
}

function independentPart({ p }: Rows, { n, counts, factorials, weights }: Loaded): Part {
  const chanceOfZero = (zero: number, rate: number) => zero + (1 - zero) * exp(-rate);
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
    weightOf: (statistics) => statistics[0],
    update({ zeros, location }, statistics) {
      const structural = zeros.map((zero, j) =>
        zero > 0 ? (statistics[1 + j] * zero) / chanceOfZero(zero, location[j]) : 0,
      );
      const observed = zeros.map((_, j) => statistics[1 + j] + statistics[1 + p + j]);
      return {
        zeros: zeros.map((zero, j) =>
          observed[j] > EMPTY ? Math.min(1, structural[j] / observed[j]) : zero,
        ),
        location: location.map((rate, j) => {
          const exposure = observed[j] - structural[j];
          return exposure > EMPTY ? Math.max(LEAST_RATE, statistics[1 + 2 * p + j] / exposure) : rate;
        }),
      };
    },
  };
}

export function poissonEngine(scope: Scope, rows: Rows, { zeros }: Structure): Engine {
  const { count: n, p, values } = rows;
  const columns = zeros === 'patterns' ? 3 : p;
  const countAt = (row: number, j: number) => (j < p && values[row * p + j] >= 0 ? values[row * p + j] : -1);
  const order = Array.from({ length: n }, (_, row) => row).sort((a, b) => countAt(a, 0) - countAt(b, 0));
  const counts = new Float64Array(n * columns).map((_, at) =>
    countAt(order[Math.floor(at / columns)], at % columns),
  );
  const maskOf = (row: number, least: number) =>
    [0, 1, 2].reduce((mask, j) => (countAt(row, j) >= least ? mask | (1 << j) : mask), 0);
  const loaded = {
    n,
    counts: scope.floatsFrom(counts).pointer,
    factorials: scope.floatsFrom(counts.map((count) => scope.kernels.logFactorial(Math.max(count, 0))))
      .pointer,
    weights: scope.floatsFrom(order.map((row) => rows.weights[row])).pointer,
    masks: scope.integersFrom(order.flatMap((row) => [maskOf(row, 0), maskOf(row, 1)])).pointer,
  };
  const part = zeros === 'patterns' ? patternPart(scope, rows, loaded) : independentPart(rows, loaded);
  let statistics: Float64Array = new Float64Array();
  let sorted: Float64Array = new Float64Array();
  const widthOf = ({ components }: Mixture) => evenUp(components.length);

  const expect: Engine['expect'] = (mixture, { start, keepPosterior } = {}) =>
    withScope((inner) => {
      const width = widthOf(mixture);
      const [matrix, sums] = [inner.floats(n * width), inner.floats(width * part.size)];
      const starts = start && inner.integersFrom(order.map((row) => start[row])).pointer;
      matrix.view.fill(-Infinity);
      const scored = mixture.components.map((component, at) =>
        part.score(inner, component, matrix.pointer + 8 * at, width),
      );
      scored.forEach(({ settle }, at) => settle?.(matrix.pointer, at));
      mixture.components.forEach(({ cluster }, at) => {
        if (starts && cluster >= 0)
          inner.kernels.favourStart(starts, n, cluster, matrix.pointer + 8 * at, width);
      });
      const logLikelihood = inner.kernels.normalizeRows(matrix.pointer, n, width, loaded.weights);
      scored.forEach((each, at) => each.collect(sums.pointer + 8 * at * part.size));
      statistics = sums.read();
      if (keepPosterior) sorted = matrix.read();
      return logLikelihood;
    });

  const maximize = (mixture: Mixture, variant: Variant): Mixture => {
    const own = (at: number) => statistics.subarray(at * part.size, (at + 1) * part.size);
    const weights = weightsFrom(mixture.components.map((_, at) => part.weightOf(own(at))));
    const pooled = new Map<number, ReturnType<Part['update']>>();
    const components = mixture.components.map((component, at) => {
      if (component.cluster < 0) return { ...component, weight: weights[at] };
      const pool = poolOf(mixture, at, variant);
      const total = () => {
        const sums = new Float64Array(part.size);
        for (const other of pool)
          for (let offset = 0; offset < sums.length; offset++)
            sums[offset] += statistics[other * part.size + offset];
        return sums;
      };
      const updated = pooled.get(pool[0]) ?? part.update(component, total());
      pooled.set(pool[0], updated);
      return {
        ...component,
        weight: weights[at],
        location: updated.location,
        zeros: zeros === 'patterns' ? component.zeros : updated.zeros,
      };
    });
    return { components, covariances: [] };
  };

  const posterior = (mixture: Mixture) => {
    const { length } = mixture.components;
    const result = new Float64Array(n * length);
    order.forEach((row, at) =>
      result.set(sorted.subarray(at * widthOf(mixture), at * widthOf(mixture) + length), row * length),
    );
    return result;
  };
  return { expect, maximize, posterior };
}

/** A variable's mean count when it is not a structural zero. */
export function meanCount({ location, zeros }: Component, j: number, structure: Structure['zeros']): number {
  return structure === 'independent' || zeros[j] === 1
    ? location[j]
    : TERMS.reduce((sum, variables, term) => ((variables >> j) & 1 ? sum + location[term] : sum), 0);
}

/** A pattern with only the rates that it can show: a term shared with a variable outside it joins the own term. */
export function separated(component: Component): Component {
  const pattern = patternOf(component);
  const location = TERMS.map((variables) =>
    TERMS.reduce(
      (sum, other, term) => ((other & pattern) === variables ? sum + component.location[term] : sum),
      0,
    ),
  );
  return { ...component, location };
}
