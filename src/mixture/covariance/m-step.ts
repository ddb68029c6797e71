// The M-step of the covariances. Most models have one that needs no eigenvectors.
import { sumOf } from '../../data/sum.js';
import { exp } from '../../runtime/elementary.js';
import { dot, inverted } from '../../statistics/symmetric.js';
import { type CovarianceModel, blend, fitCovariances, variancesFor } from './models.js';

const scaled = (matrix: Float64Array, factor: number) => {
  const result = new Float64Array(matrix.length);
  for (let at = 0; at < result.length; at++) result[at] = matrix[at] * factor;
  return result;
};

/** `scatters` and the covariances, `current` and returned, hold only the diagonal where the model has no other. */
export function covarianceStep(
  model: CovarianceModel,
  scatters: Float64Array[],
  sizes: number[],
  current: Float64Array[],
  p: number,
): Float64Array[] {
  const total = sumOf(sizes);
  if (model === 'VVV' || model === 'VVI') return scatters.map((scatter, c) => scaled(scatter, 1 / sizes[c]));
  if (model === 'EEE' || model === 'EEI')
    return new Array<Float64Array>(sizes.length).fill(blend(scatters, () => 1 / total));
  if (model[2] === 'I')
    return variancesFor(
      model,
      scatters.map((squares) => Array.from(squares)),
      sizes,
    ).map((each) => Float64Array.from(each));
  if (model === 'EVV') {
    const volumes = scatters.map((scatter) => exp((inverted(scatter, p)?.logDeterminant ?? NaN) / p));
    return scatters.map((scatter, c) => scaled(scatter, sumOf(volumes) / total / volumes[c]));
  }
  if (model === 'VEE') {
    // One round of shape given volumes, and volumes given shape, from the volumes so far.
    const shape = blend(scatters, (c) => 1 / (total * current[c][0]));
    const inverse = inverted(shape, p)?.inverse;
    return scatters.map((scatter, c) =>
      scaled(shape, inverse ? dot(scatter, inverse) / (p * sizes[c]) : NaN),
    );
  }
  return fitCovariances(model, scatters, sizes, current, 1e-300).covariances;
}
