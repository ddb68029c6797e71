import { sumOf } from '../data/sum.js';

export function joined<Values extends Uint8Array | Int32Array | Float64Array>(
  type: new (length: number) => Values,
  pieces: readonly ArrayLike<number>[],
): Values {
  const all = new type(sumOf(pieces.map(({ length }) => length)));
  pieces.reduce((at, piece) => (all.set(piece, at), at + piece.length), 0);
  return all;
}
