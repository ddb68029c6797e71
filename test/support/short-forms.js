// Models and data whose best short form is known.
import { generator, times } from './plain.js';

/** A saved k-means model: each subject goes to the nearest center. */
export function nearestCenter(variables, centers, more = {}) {
  return {
    format: 1,
    method: 'miKMeans',
    distance: 'euclidean',
    variables,
    levels: variables.map(() => null),
    scaling: { center: variables.map(() => 0), scale: variables.map(() => 1) },
    centers,
    covariance: variables.map((_, i) => variables.map((_, j) => Number(i === j))),
    ...more,
  };
}

/** Rows of independent standard normal values, with two decimals. */
export function normalRows(count, names, seed) {
  const { normal } = generator(seed);
  return times(count, () => Object.fromEntries(names.map((name) => [name, Number(normal().toFixed(2)) + 0])));
}
