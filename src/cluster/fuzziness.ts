import type { Matrix } from '../data/matrix.js';
import { crossProducts } from '../data/moments.js';
import { withScope } from '../runtime/memory.js';
import { Random } from '../runtime/random.js';
import { numberRule } from '../runtime/rules.js';

export const FUZZINESS = {
  // u^m underflows for all rows somewhere past 100.
  rule: numberRule('a number above 1, and at most 100', (value) => value > 1 && value <= 100),
  help: 'Above 1; higher is fuzzier',
  otherwise: '1.5, or less where that would pull the centers together',
};

const POWER_ITERATIONS = 200;

function topEigenvalue(symmetric: Float64Array, size: number): number {
  return withScope((scope) => {
    const matrix = scope.floatsFrom(symmetric);
    let [vector, image] = [scope.floats(size), scope.floats(size)];
    new Random(0, 'power iteration').fillUniform(vector.view);
    let value = 0;
    for (let i = 0; i < POWER_ITERATIONS; i++) {
      scope.kernels.multiplyVector(matrix.pointer, size, size, vector.pointer, image.pointer);
      const { view } = image;
      value = Math.sqrt(view.reduce((sum, each) => sum + each * each, 0));
      if (value === 0) break;
      for (let j = 0; j < size; j++) view[j] /= value;
      [vector, image] = [image, vector];
    }
    return value;
  });
}

/** The top eigenvalue of the mean of x·xᵀ/‖x‖² over centered rows: how much they favour one direction. */
export function directionality({ rows, columns, values }: Matrix): number {
  const directions = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += columns) {
    let norm = 0;
    for (let j = start; j < start + columns; j++) norm += values[j] * values[j];
    const factor = norm > 0 ? 1 / Math.sqrt(norm * rows) : 0;
    for (let j = start; j < start + columns; j++) directions[j] = values[j] * factor;
  }
  return topEigenvalue(crossProducts({ rows, columns, values: directions }), columns);
}

/**
 * With directionality λ < 1/2, all centers fall onto the mean once the fuzziness reaches 1/(1 − 2λ). The default is
 * the lesser of 1.5 and a third of the way from 1 to that bound, rounded down to 1 + 1/p for a whole p, which
 * spares the kernel a power per cluster.
 */
export function defaultFuzziness(lambda: number): number {
  const excess = lambda > 0 && lambda < 0.5 ? (1 / (1 - 2 * lambda) - 1) / 3 : Infinity;
  return 1 + 1 / Math.max(2, Math.ceil(1 / excess - 1e-9));
}

/** 1/(m − 1), without the rounding error that would hide a whole number. */
export function membershipExponent(fuzziness: number): number {
  const exponent = 1 / (fuzziness - 1);
  return Math.abs(exponent - Math.round(exponent)) < 1e-12 * exponent ? Math.round(exponent) : exponent;
}
