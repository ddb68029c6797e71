// Fuzzy c-means on data that are already in WASM memory.
import type { Matrix } from '../data/matrix.js';
import {
  type Resident,
  type WeightedRows,
  type Tiles,
  loadTiles,
  packTiles,
  paddedRows,
} from '../data/tiles.js';
import { CAPS } from '../runtime/caps.js';
import { type Scope, withScope } from '../runtime/memory.js';
import type { Random } from '../runtime/random.js';
import { leastSquaredGap, squaredGap } from './centers.js';
import { type Descent, type Step, type Stop, descend } from './descent.js';
import { membershipExponent } from './fuzziness.js';
import { distanceArguments, spreadOutStarts } from './nearest.js';
import { race, resuming } from './race.js';

const FIRST_HEAT = 4;
// Two centers this close, relative to the radius of their clusters, are one.
const COINCIDENT = 0.01;

export function fuzzyStepper(
  scope: Scope,
  tiles: Tiles,
  k: number,
  fuzziness: number,
): (centers: ArrayLike<number>) => Step {
  const { columns } = tiles;
  const exponent = membershipExponent(fuzziness);
  const current = scope.floats(k * columns);
  const next = scope.floats(k * columns);
  const sums = scope.floats(k * (columns + 1));
  const masses = scope.floats(k);
  const distances = distanceArguments(scope, tiles, current);
  return (centers) => {
    current.view.set(centers);
    const objective = scope.kernels.fuzzyStep(
      ...distances,
      exponent,
      sums.pointer,
      masses.pointer,
      next.pointer,
    );
    return { objective, masses: masses.view, next: next.view };
  };
}

export function fitFuzzy(
  tiles: Tiles,
  starts: readonly Float64Array[],
  fuzziness: number,
  stop: Stop,
): Descent {
  const k = starts[0].length / tiles.columns;
  return withScope((scope) => {
    const step = fuzzyStepper(scope, tiles, k, fuzziness);
    const resume = resuming<Descent>(stop.maxIterations, ({ centers }, maxIterations) =>
      descend(centers, step, { tolerance: stop.tolerance, maxIterations }),
    );
    const fits = starts.map((centers): Descent => ({
      centers,
      objective: Infinity,
      iterations: 0,
      converged: false,
    }));
    return race(fits, resume, ({ objective }) => objective, FIRST_HEAT);
  });
}

// The starts race on this many rows, if there are twice as many. That saves miFuzzy about a fifth of a command, both
// on 10,000 × 54 counts and on 6,000 × 8 normal values.
const RACE = { rows: CAPS.fuzzyStarts.rows, maxIterations: 50, tolerance: 1e-2 };

/** `count` spread-out starts for `tiles`, which hold `sample` of `matrix`. For many rows, only the one that wins on some of them. */
export function promisingStarts(
  { matrix, sample, tiles }: { matrix: Resident; sample?: WeightedRows; tiles: Tiles },
  k: number,
  { starts: count, fuzziness }: { starts: number; fuzziness: number },
  random: Random,
): Float64Array[] {
  const winner =
    tiles.rows >= 2 * RACE.rows &&
    withScope((scope) => {
      const picked = Int32Array.from(random.subset(tiles.rows, RACE.rows));
      const pick = (from?: Int32Array) => from && picked.map((at) => from[at]);
      const few = packTiles(scope, matrix, {
        rows: pick(sample?.rows) ?? picked,
        weights: pick(sample?.weights),
      });
      const starts = spreadOutStarts(few, k, count, random);
      return starts.length > 0 && fitFuzzy(few, starts, fuzziness, RACE).centers;
    });
  return winner ? [winner] : spreadOutStarts(tiles, k, count, random);
}

export interface FuzzyPartition {
  /** Row-major. */
  memberships: Float64Array;
  labels: Int32Array;
  /** Whether two centers coincide, so that there are really fewer than k clusters. */
  collapsed: boolean;
}

export function fuzzyPartition(
  data: Tiles | Matrix,
  centers: Float64Array,
  fuzziness: number,
): FuzzyPartition {
  const { rows, columns } = data;
  const k = centers.length / columns;
  return withScope((scope) => {
    const tiles = 'values' in data ? loadTiles(scope, data) : data;
    const distances = distanceArguments(scope, tiles, scope.floatsFrom(centers));
    const exponent = membershipExponent(fuzziness);
    const memberships = scope.floats(rows * k);
    const labels = scope.integers(paddedRows(rows));
    const nearest = scope.floats(rows);
    scope.kernels.fuzzyMemberships(
      ...distances,
      exponent,
      memberships.pointer,
      labels.pointer,
      nearest.pointer,
    );
    const squares = new Float64Array(k);
    const sizes = new Float64Array(k);
    const label = labels.view;
    const distance = nearest.view;
    for (let row = 0; row < rows; row++) {
      squares[label[row]] += distance[row];
      sizes[label[row]]++;
    }
    return {
      memberships: memberships.read(),
      labels: labels.read(rows),
      collapsed: anyCoincide(centers, columns, squares, sizes),
    };
  });
}

function anyCoincide(
  centers: Float64Array,
  columns: number,
  squares: Float64Array,
  sizes: Float64Array,
): boolean {
  for (let a = 1; a < sizes.length; a++) {
    for (let b = 0; b < a; b++) {
      const squaredRadius = (squares[a] + squares[b]) / Math.max(1, sizes[a] + sizes[b]);
      if (squaredGap(centers, columns, a, b) <= COINCIDENT * COINCIDENT * squaredRadius) return true;
    }
  }
  return false;
}

/** Xie and Beni's index; null unless there are two centers and no two are equal. */
export function xieBeniOf(
  objective: number,
  rows: number,
  centers: Float64Array,
  columns: number,
): number | null {
  const gap = leastSquaredGap(centers, columns);
  const index = objective / (rows * gap);
  return Number.isFinite(gap) && Number.isFinite(index) ? index : null;
}
