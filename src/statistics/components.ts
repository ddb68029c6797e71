// Leading principal components, without the cost of all of them.
import type { Matrix } from '../data/matrix.js';
import { summarize } from '../data/variable.js';
import { type WasmArray, withScope } from '../runtime/memory.js';
import { Random } from '../runtime/random.js';
import { type Eigen, eigen } from './symmetric.js';

const SPARE_AXES = 2;
const ROUNDS = 12;

/** The `count` largest eigenvalues of a covariance matrix and their vectors, by subspace iteration. */
export function leadingAxes(covariance: Float64Array, size: number, count: number): Eigen {
  const width = count + SPARE_AXES;
  if (size <= 2 * width) {
    const { values, vectors } = eigen(covariance, size);
    return { values: values.slice(0, count), vectors: vectors.slice(0, count * size) };
  }
  return withScope((scope) => {
    const { kernels } = scope;
    const matrix = scope.floatsFrom(covariance);
    let [axes, images] = [scope.floats(width * size), scope.floats(width * size)];
    const inner = scope.floats(width * width);
    const row = ({ pointer }: WasmArray, at: number, length = size) => pointer + 8 * at * length;
    new Random(0, 'subspace iteration').fillUniform(images.view);
    for (let round = 0; round < ROUNDS; round++) {
      [axes, images] = [images, axes];
      for (let a = 0; a < width; a++) {
        kernels.orthonormalize(axes.pointer, a, size, row(axes, a));
        kernels.multiplyVector(matrix.pointer, size, size, row(axes, a), row(images, a));
      }
    }
    for (let a = 0; a < width; a++)
      kernels.multiplyVector(axes.pointer, width, size, row(images, a), row(inner, a, width));
    const { values, vectors } = eigen(inner.read(), width);
    const turn = scope.floatsFrom(vectors);
    for (let a = 0; a < count; a++)
      kernels.multiplyTransposed(axes.pointer, width, size, row(turn, a, width), row(images, a));
    return { values: values.slice(0, count), vectors: images.read(count * size) };
  });
}

/** Per axis, each row's score, centered and scaled to variance 1. An axis without variance gives zeros. */
export function componentScores({ rows, columns, values }: Matrix, axes: Eigen): Float64Array[] {
  return withScope((scope) => {
    const matrix = scope.floatsFrom(values);
    const vectors = scope.floatsFrom(axes.vectors);
    const out = scope.floats(rows);
    return axes.values.map((variance, a) => {
      const axis = vectors.pointer + 8 * a * columns;
      scope.kernels.multiplyVector(matrix.pointer, rows, columns, axis, out.pointer);
      const scores = out.read();
      const { mean, sd } = summarize(scores);
      const factor = variance > 1e-9 * axes.values[0] && sd > 0 ? 1 / sd : 0;
      for (let at = 0; at < rows; at++) scores[at] = (scores[at] - mean) * factor;
      return scores;
    });
  });
}
