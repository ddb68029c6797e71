// The TypeScript side of the layout in assembly/tiles.ts.
import type { WasmArray, Scope } from '../runtime/memory.js';
import type { Matrix } from './matrix.js';

export const TILE_ROWS = 64;

export const tileCount = (rows: number): number => Math.ceil(rows / TILE_ROWS);

/** The length of an array with a value per row, padded to whole tiles. */
export const paddedRows = (rows: number): number => tileCount(rows) * TILE_ROWS;

/** Kernels take values two at a time. */
export const evenUp = (count: number): number => 2 * Math.ceil(count / 2);

/** A matrix in WASM memory, row-major. */
export interface Resident {
  rows: number;
  columns: number;
  pointer: number;
}

/** Some rows of a matrix, each with a weight, laid out for the distance kernels. */
export type Tiles = Resident;

export interface WeightedRows {
  rows: Int32Array;
  /** How often each row counts. Default: once. */
  weights?: Int32Array;
}

export function loadMatrix(scope: Scope, { rows, columns, values }: Matrix): Resident {
  return { rows, columns, pointer: scope.floatsFrom(values).pointer };
}

export function packTiles(scope: Scope, matrix: Resident, sample?: WeightedRows): Tiles {
  const { columns } = matrix;
  const rows = sample?.rows.length ?? matrix.rows;
  const { pointer } = scope.scratch(paddedRows(rows) * (columns + 2));
  const picks = sample ? scope.integersFrom(sample.rows).pointer : 0;
  const weights = sample?.weights ? scope.integersFrom(sample.weights).pointer : 0;
  scope.kernels.packTiles(matrix.pointer, columns, picks, weights, rows, pointer);
  return { rows, columns, pointer };
}

export function loadTiles(scope: Scope, matrix: Matrix): Tiles {
  return packTiles(scope, loadMatrix(scope, matrix));
}

/** The scratch space that a distance kernel needs for `count` points. */
export function distanceScratch(
  scope: Scope,
  count: number,
  columns: number,
): { packed: WasmArray; lines: WasmArray } {
  return {
    packed: scope.floats(4 * Math.ceil(count / 4) * (columns + 1)),
    lines: scope.floats((count + 2) * TILE_ROWS),
  };
}
