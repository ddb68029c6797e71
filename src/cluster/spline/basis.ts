// The thin plate regression spline basis of Wood (2003): the kernel |t − t′|³ at the knots, cut to its leading
// eigenvectors. Layouts are those of assembly/splines.ts.
import { LacunaError } from '../../runtime/errors.js';
import { type WasmArray, type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { wholeNumber } from '../../runtime/rules.js';

export const DEFAULT_MAXDF = 30;
export const maxdfRule = wholeNumber(2, 200);

export interface Basis {
  /** In the data's unit. */
  knots: Float64Array;
  /** The number of functions. */
  size: number;
  /** Knots × 4 × size: each function's cubic after each knot, in time scaled by `span`. */
  pieces: Float64Array;
  span: number;
}

const BYTES = 8;
// Directions with less than this share of the top eigenvalue are rounding error, as when knots nearly coincide.
const NEGLIGIBLE = 1e-11;

/** By Lanczos's method: the eigenvalues fall as the fourth power of their rank, so few steps are needed. */
function leadingEigenpairs(
  scope: Scope,
  knots: WasmArray,
  wanted: number,
): { value: number; vector: number }[] {
  const { kernels } = scope;
  const count = knots.length;
  const most = Math.min(count, Math.ceil(1.6 * wanted) + 8);
  const lanczos = scope.floats((most + 1) * count);
  const rowAt = (index: number) => lanczos.pointer + BYTES * index * count;
  const product = scope.floats(1);
  const [diagonal, below] = [[] as number[], [] as number[]];
  const random = new Random(0, 'spline basis');
  lanczos.view.set(Array.from({ length: count }, () => random.uniform() - 0.5));
  kernels.orthonormalize(0, 0, count, rowAt(0));
  for (let step = 0; step < most && below.at(-1) !== 0; step++) {
    kernels.cubicPieces(knots.pointer, count, rowAt(step), 1, 1, rowAt(step + 1));
    kernels.multiplyVector(rowAt(step), 1, count, rowAt(step + 1), product.pointer);
    diagonal.push(product.view[0]);
    below.push(kernels.orthonormalize(lanczos.pointer, step + 1, count, rowAt(step + 1)));
  }

  const steps = diagonal.length;
  const [matrix, rotations] = [scope.floats(steps * steps), scope.floats(steps * steps)];
  diagonal.forEach((value, i) => {
    matrix.view[i * (steps + 1)] = value;
    if (i > 0) matrix.view[i * (steps + 1) - 1] = matrix.view[(i - 1) * (steps + 1) + 1] = below[i - 1];
  });
  kernels.diagonalize(matrix.pointer, steps, rotations.pointer);
  const ranked = diagonal
    .map((_, i) => ({ i, value: matrix.view[i * (steps + 1)] }))
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const kept = ranked
    .slice(0, wanted)
    .filter(({ value }) => Math.abs(value) > NEGLIGIBLE * Math.abs(ranked[0].value));
  const vectors = scope.floats(kept.length * count);
  return kept.map(({ i, value }, rank) => {
    const vector = vectors.pointer + BYTES * rank * count;
    kernels.multiplyTransposed(lanczos.pointer, steps, count, rotations.pointer + BYTES * i * steps, vector);
    return { value, vector };
  });
}

/** Combinations of the eigenvectors that are orthogonal to all lines, and orthonormal in the penalty: a row each. */
function penalizedCombinations(
  scope: Scope,
  knots: WasmArray,
  pairs: { value: number; vector: number }[],
): Float64Array[] {
  const { kernels } = scope;
  const size = pairs.length;
  const ones = scope.floatsFrom(new Float64Array(knots.length).fill(1));
  const frame = scope.floats((size + 1) * size);
  const rowAt = (index: number) => frame.pointer + BYTES * index * size;
  [ones, knots].forEach(({ pointer }, index) => {
    kernels.multiplyVector(pairs[0].vector, size, knots.length, pointer, rowAt(index));
    kernels.orthonormalize(frame.pointer, index, size, rowAt(index));
  });
  // Lines lie mostly along the leading eigenvectors, so the unit vectors are taken from the last.
  const found: Float64Array[] = [];
  for (let unit = size - 1; unit >= 0 && found.length < size - 2; unit--) {
    const row = frame.view.subarray((found.length + 2) * size, (found.length + 3) * size);
    row.fill(0)[unit] = 1;
    if (kernels.orthonormalize(frame.pointer, found.length + 2, size, rowAt(found.length + 2)) > 1e-6)
      found.push(row.slice());
  }
  const penalty = (a: Float64Array, b: Float64Array) =>
    pairs.reduce((sum, { value }, i) => sum + value * a[i] * b[i], 0);
  const result: Float64Array[] = [];
  for (const row of found) {
    for (const earlier of result) {
      const overlap = penalty(row, earlier);
      for (let i = 0; i < size; i++) row[i] -= overlap * earlier[i];
    }
    const squared = penalty(row, row);
    if (squared > NEGLIGIBLE * Math.abs(pairs[0].value))
      result.push(row.map((value) => value / Math.sqrt(squared)));
  }
  return result;
}

/** At most `maxdf` functions, and no more than there are knots. */
export function buildBasis(knots: Float64Array, maxdf: number): Basis {
  const count = knots.length;
  if (count < 2)
    throw new LacunaError('invalid-data', `A curve needs two different times, but all are ${knots[0]}.`);
  const span = knots[count - 1] - knots[0];
  return withScope((scope) => {
    const scaled = scope.floatsFrom(knots.map((knot) => (knot - knots[0]) / span - 0.5));
    const pairs = leadingEigenpairs(scope, scaled, maxdf);
    const combinations = pairs.length > 2 ? penalizedCombinations(scope, scaled, pairs) : [];
    const size = 2 + combinations.length;
    const [pieces, weights, deltas] = [
      scope.floats(count * 4 * size),
      scope.floats(pairs.length),
      scope.floats(count),
    ];
    combinations.forEach((combination, index) => {
      weights.view.set(combination);
      scope.kernels.multiplyTransposed(pairs[0].vector, pairs.length, count, weights.pointer, deltas.pointer);
      scope.kernels.cubicPieces(
        scaled.pointer,
        count,
        deltas.pointer,
        4,
        size,
        pieces.pointer + BYTES * (2 + index),
      );
    });
    const { view } = pieces;
    scaled.view.forEach((time, knot) => {
      view[4 * knot * size] = view[(4 * knot + 1) * size + 1] = 1;
      view[4 * knot * size + 1] = time;
    });
    return { knots, size, span, pieces: pieces.read() };
  });
}

/** Each time's slot, and its offset from that knot in units of `span`. */
export function locate(
  { knots, span }: Pick<Basis, 'knots' | 'span'>,
  times: Float64Array,
  withOffsets = true,
) {
  const slots = new Int32Array(times.length);
  const offsets = withOffsets ? new Float64Array(times.length) : undefined;
  const BLOCK = 8192;
  withScope((scope) => {
    const [sorted, block, found] = [scope.floatsFrom(knots), scope.floats(BLOCK), scope.integers(BLOCK)];
    for (let first = 0; first < times.length; first += BLOCK) {
      const count = Math.min(BLOCK, times.length - first);
      block.view.set(times.subarray(first, first + count));
      scope.kernels.findSlots(sorted.pointer, knots.length, block.pointer, count, found.pointer);
      slots.set(found.view.subarray(0, count), first);
      if (offsets) for (let i = 0, { view } = block; i < count; i++) offsets[first + i] = view[i] / span;
    }
  });
  return { slots, offsets };
}

/** The functions' values at any times, row-major. Beyond the knots they go on straight. */
export function basisAt(basis: Basis, times: Float64Array): Float64Array {
  const { size, pieces, knots } = basis;
  const { slots, offsets = times } = locate(basis, times);
  const values = new Float64Array(times.length * size);
  offsets.forEach((u, row) => {
    const bend = u < 0 || slots[row] === knots.length - 1 ? 0 : u;
    for (let j = 0, at = 4 * slots[row] * size; j < size; j++, at++) {
      values[row * size + j] =
        pieces[at] + u * (pieces[at + size] + bend * (pieces[at + 2 * size] + u * pieces[at + 3 * size]));
    }
  });
  return values;
}
