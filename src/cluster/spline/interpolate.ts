/**
 * The natural cubic spline through these points: per knot, its value and next three Taylor coefficients. After the
 * last knot it goes on straight.
 */
export function naturalPieces(knots: readonly number[], values: readonly number[]): number[][] {
  const last = knots.length - 1;
  const width = (i: number) => knots[i + 1] - knots[i];
  const slope = (i: number) => (values[i + 1] - values[i]) / width(i);
  // The halved second derivatives solve a tridiagonal system.
  const [bends, carried] = [knots.map(() => 0), knots.map(() => 0)];
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (width(i - 1) + width(i)) - width(i - 1) * carried[i - 1];
    carried[i] = width(i) / pivot;
    bends[i] = (3 * (slope(i) - slope(i - 1)) - width(i - 1) * bends[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) bends[i] -= carried[i] * bends[i + 1];
  return values.map((value, i) =>
    i === last
      ? [value, slope(i - 1) + (width(i - 1) * bends[i - 1]) / 3, 0, 0]
      : [
          value,
          slope(i) - (width(i) * (2 * bends[i] + bends[i + 1])) / 3,
          bends[i],
          (bends[i + 1] - bends[i]) / (3 * width(i)),
        ],
  );
}
