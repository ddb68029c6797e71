// The functions of time that a class's curve combines.
import { naturalPieces } from '../spline/interpolate.js';

/** A polynomial, or with knots a natural cubic spline. */
export interface Shape {
  /** 3 for a spline. */
  degree: number;
  /** In working units, ascending, with the two boundary knots. Empty for a polynomial. */
  knots: number[];
}

export function shapeSize({ degree, knots }: Shape): number {
  return knots.length || degree + 1;
}

/**
 * Gives what writes the functions' values at a working time. They begin with 1 and the time, as the random effects do.
 * A spline has one more for each interior knot, which is 1 there and 0 at the others.
 */
export function basisWriter({
  degree,
  knots,
}: Shape): (time: number, out: Float64Array, from: number) => void {
  const splines = knots.slice(1, -1).map((own) =>
    naturalPieces(
      knots,
      knots.map((knot) => Number(knot === own)),
    ),
  );
  const powers = knots.length > 0 ? 1 : degree;
  return (time, out, from) => {
    out[from] = 1;
    for (let power = 1; power <= powers; power++) out[from + power] = out[from + power - 1] * time;
    let slot = 0;
    while (slot + 1 < knots.length && time >= knots[slot + 1]) slot++;
    for (let j = 0; j < splines.length; j++) {
      const [piece, past] = [splines[j][slot], time - knots[slot]];
      out[from + 2 + j] = piece[0] + past * (piece[1] + (past > 0 ? past * (piece[2] + past * piece[3]) : 0));
    }
  };
}

export function basisAt(shape: Shape, time: number): Float64Array {
  const basis = new Float64Array(shapeSize(shape));
  basisWriter(shape)(time, basis, 0);
  return basis;
}
