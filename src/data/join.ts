import { sumOf } from './sum.js';

/** The pieces end to end. */
export function joined<Values extends Uint8Array | Int32Array | Float64Array>(
  type: new (length: number) => Values,
  pieces: readonly ArrayLike<number>[],
): Values {
  const all = new type(sumOf(pieces.map(({ length }) => length)));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}
