import { TILE_ROWS, type Tiles, distanceScratch, paddedRows, tileCount } from '../data/tiles.js';
import { LacunaError } from '../runtime/errors.js';
import { type Scope, type WasmArray, withScope } from '../runtime/memory.js';
import type { Random } from '../runtime/random.js';

// As in assembly/nearest.ts.
const TRIALS = 4;

/** `count` sets of k spread-out rows, by greedy k-means++. None if there are fewer than k distinct rows. */
export function spreadOutStarts(tiles: Tiles, k: number, count: number, random: Random): Float64Array[] {
  const { pointer, rows, columns } = tiles;
  return withScope((scope) => {
    const uniforms = scope.floats(k * TRIALS);
    const trials = scope.floats(TRIALS * columns);
    const { packed } = distanceScratch(scope, TRIALS, columns);
    const work = scope.floats(tileCount(rows) * TILE_ROWS * (TRIALS + 2));
    const totals = scope.floats(tileCount(rows) * (TRIALS + 1));
    const centers = scope.floats(k * columns);
    const starts: Float64Array[] = [];
    while (starts.length < count) {
      random.fillUniform(uniforms.view);
      const found = scope.kernels.seedCenters(
        pointer,
        rows,
        columns,
        k,
        uniforms.pointer,
        trials.pointer,
        packed.pointer,
        work.pointer,
        totals.pointer,
        centers.pointer,
      );
      if (found < k) return [];
      starts.push(centers.read());
    }
    return starts;
  });
}

/** The first arguments of a kernel that measures the rows of `tiles` against `centers`, its scratch space included. */
export function distanceArguments(scope: Scope, { pointer, rows, columns }: Tiles, centers: WasmArray) {
  const k = centers.length / columns;
  const { packed, lines } = distanceScratch(scope, k, columns);
  return [pointer, rows, columns, centers.pointer, k, packed.pointer, lines.pointer] as const;
}

export function nearestLabels(tiles: Tiles, centers: Float64Array): Int32Array {
  return withScope((scope) => {
    const labels = scope.integers(paddedRows(tiles.rows));
    scope.kernels.labelNearest(...distanceArguments(scope, tiles, scope.floatsFrom(centers)), labels.pointer);
    return labels.read(tiles.rows);
  });
}

/** Throws if there are no starts. Rows that are distinct can still lie too close for their distance to be measured. */
export function orTooAlike(starts: Float64Array[], k: number): Float64Array[] {
  if (starts.length > 0) return starts;
  throw new LacunaError('too-few-rows', `Fewer than ${k} rows lie a measurable distance apart. Lower \`k\`.`);
}

export function distinctStarts(tiles: Tiles, k: number, count: number, random: Random): Float64Array[] {
  return orTooAlike(spreadOutStarts(tiles, k, count, random), k);
}
