// The functions of time that a class's curve combines.
import { type Scope, withScope } from '../../runtime/memory.js';
import { naturalPieces } from '../../cluster/spline/interpolate.js';

/** A polynomial, or with knots a natural cubic spline. */
export interface TimeBasis {
  /** 3 for a spline. */
  degree: number;
  /** In working units, ascending, with the two boundary knots. Empty for a polynomial. */
  knots: number[];
}

export function basisSize({ degree, knots }: TimeBasis): number {
  return knots.length || degree + 1;
}

/** Whether its third function is the square of the time. */
export const hasSquare = ({ degree, knots }: TimeBasis): boolean => degree >= 2 && knots.length === 0;

/**
 * Gives what writes the functions' values at n times, a row each. They begin with 1 and the time, as the random effects
 * do. A spline has one more for each interior knot, which is 1 there and 0 at the others.
 */
export function basisWriter(scope: Scope, { degree, knots }: TimeBasis, center = 0, scale = 1) {
  const splines = knots.slice(1, -1).flatMap((peak) =>
    naturalPieces(
      knots,
      knots.map((knot) => Number(knot === peak)),
    ),
  );
  const [where, pieces] = [scope.floatsFrom(knots).pointer, scope.floatsFrom(splines.flat()).pointer];
  const powers = knots.length > 0 ? 1 : degree;
  return (times: number, n: number, out: number, stride: number): void =>
    scope.kernels.timeFunctions(times, n, center, scale, powers, where, knots.length, pieces, out, stride);
}

/** At working times. */
export function basesAt(basis: TimeBasis, times: readonly number[]): Float64Array[] {
  const size = basisSize(basis);
  return withScope((scope) => {
    const rows = scope.floats(size * times.length);
    basisWriter(scope, basis)(scope.floatsFrom(times).pointer, times.length, rows.pointer, size);
    return times.map((_, at) => rows.view.slice(at * size, (at + 1) * size));
  });
}
