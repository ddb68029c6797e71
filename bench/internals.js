// What the kernel cases time. The harness bundles this, since the package does not export it.
import { scalingOf, toMatrix } from '../src/data/matrix.js';

export { fuzzyStepper } from '../src/cluster/fuzzy-fit.js';
export { repairer } from '../src/cluster/repair.js';
export { loadTiles } from '../src/data/tiles.js';
export { withScope } from '../src/runtime/memory.js';
export { plainFuzzyStep } from './baselines/plain-fuzzy.ts';

/** The measurements of a simulated table, standardized, with the mean in their gaps. */
export function standardizedMatrix({ columns }) {
  const measured = columns
    .filter(({ name }) => name !== 'id' && name !== 'truth')
    .map(({ values }) => values);
  const matrix = toMatrix(measured, scalingOf(measured, true));
  return { ...matrix, values: matrix.values.map((value) => value || 0) };
}

export { climb } from '../src/cluster/mixture/accelerated-em.js';
export { engineFor } from '../src/cluster/mixture/fit-variants.js';
export { equalClusters, partitions } from '../src/cluster/mixture/starts.js';
export { distinctRows } from '../src/methods/zero-inflated/rows.js';
export { plainPoissonStep } from './baselines/plain-poisson.ts';
export { Lloyd } from '../src/cluster/k-means/lloyd.js';
export { modularities } from '../src/validate/modularity.js';
