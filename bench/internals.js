// The kernels' work, for Node and for a browser. The harness bundles this, since the package does not export it.
import alea from 'seedrandom/lib/alea.js';
import { fuzzyStepper } from '../src/cluster/fuzzy-fit.js';
import { Lloyd } from '../src/cluster/k-means/lloyd.js';
import { repairer } from '../src/cluster/repair.js';
import { emStepsFor, estimatorFor } from '../src/cluster/zero-inflated/estimator.js';
import { equalClusters, partitions } from '../src/cluster/zero-inflated/starts.js';
import { scalingOf, toMatrix } from '../src/data/matrix.js';
import { loadTiles } from '../src/data/tiles.js';
import { distinctRows } from '../src/methods/zero-inflated/rows.js';
import { withScope } from '../src/runtime/memory.js';
import { modularities } from '../src/validate/modularity.js';
import { plainFuzzyStep } from './baselines/plain-fuzzy.ts';
import { plainPoissonStep } from './baselines/plain-poisson.ts';
import { timeInTurns } from './timing.js';

export { runEm } from '../src/mixture/em.js';
export { readTable } from '../src/io/read-table.js';
export { estimatorFor, fuzzyStepper, loadTiles, plainFuzzyStep, withScope };

export const POISSON_VARIANT = { k: 2, parameters: 'by-pattern', covariance: null };
export const VVV_VARIANT = { k: 3, parameters: 'shared', covariance: 'VVV' };

const measurements = ({ columns }) => columns.filter(({ name }) => name !== 'id' && name !== 'truth');

/** A simulated table, standardized, with the mean in its gaps; and k centers near its first rows. */
export function startIn(table, k) {
  const measured = measurements(table).map(({ values }) => values);
  const { values, ...shape } = toMatrix(measured, scalingOf(measured, true));
  const matrix = { ...shape, values: values.map((value) => value || 0) };
  return { matrix, centers: matrix.values.slice(0, k * matrix.columns).map((value) => value + 0.1) };
}

export function repairStep(scope, { matrix, centers }, missing) {
  const { columns } = matrix;
  const random = alea('gaps');
  const values = matrix.values.map((value) => (random() < missing ? NaN : value));
  const rules = {
    fuzziness: 1.5,
    weights: Array(columns).fill(1 / columns),
    partial: false,
    covariance: null,
  };
  const prototypes = { centers, spreads: centers.map(() => 1) };
  const { step } = repairer(scope, { ...matrix, values }, centers.length / columns, rules);
  return () => step(prototypes);
}

/** Runs `work` on a mixture one step away from equal shares by level. */
export function fromLevelStart(table, family, variant, work) {
  const { rows } = distinctRows(measurements(table));
  const structure = { family, zeros: 'patterns' };
  return withScope((scope) => {
    const engine = emStepsFor(scope, rows, structure);
    const blank = equalClusters(rows, structure)(variant);
    engine.expect(blank, partitions(rows, structure).byLevel(variant.k, true));
    return work({ engine, rows, structure, variant, mixture: engine.maximize(blank, variant) });
  });
}

export function plainStep({ values, weights }, { components }) {
  const plain = components.map(({ weight, location }) => ({ weight, rates: location }));
  return () => plainPoissonStep(values, weights, plain).logLikelihood;
}

const K = 8;
const PEAK_ROUNDS = 400_000;
// Per pair of rows: 2 for the exponent, 14 in exp, 2 for the strengths and 1 for the sum within clusters.
const RBF_OPERATIONS_BESIDE_PRODUCT = 19;

/** Per kernel, its seconds per call and, where they are counted, its floating-point operations. */
export function timeKernels({ trial, counts, amounts }, { binary, perRound }) {
  const { spin } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary))).exports;
  const { matrix, centers } = startIn(trial, K);
  const { rows, columns, values } = matrix;
  const labels = Int32Array.from({ length: rows }, (_, row) => row % K);
  const [product, pairs] = [2 * K * values.length, (rows * (rows - 1)) / 2];

  const ofDistances = withScope((scope) => {
    const step = fuzzyStepper(scope, loadTiles(scope, matrix), K, 1.5);
    const lloyd = new Lloyd(scope, matrix, K, { distance: 'euclidean', center: 'mean' });
    const { iterations } = lloyd.runFrom(centers, 200);
    const works = {
      peak: [() => spin(PEAK_ROUNDS, 1 + 1e-9), perRound * PEAK_ROUNDS],
      'fuzzy c-means': [() => step(centers), 2 * product],
      'plain fuzzy c-means': [() => plainFuzzyStep(values, columns, centers, 1.5)],
      'k-means pass': [() => lloyd.assign(), product],
      'whole k-means run': [() => lloyd.runFrom(centers, 200), iterations * product],
      RBF: [
        () => modularities(matrix, [{ labels, k: K }], 1 / columns),
        pairs * (2 * columns + RBF_OPERATIONS_BESIDE_PRODUCT),
        pairs * 2 * columns,
      ],
      repair: [repairStep(scope, { matrix, centers }, 0.25)],
    };
    const seconds = timeInTurns(
      Object.fromEntries(Object.entries(works).map(([name, [work]]) => [name, work])),
    );
    return Object.entries(works).map(([name, [, operations, inProducts]]) => [
      name,
      { seconds: seconds[name], operations, inProducts },
    ]);
  });
  const ofMixtures = {
    ...fromLevelStart(counts, 'poisson', POISSON_VARIANT, ({ engine, rows, mixture }) =>
      timeInTurns({
        'Poisson E-step': () => engine.expect(mixture),
        'plain Poisson E-step': plainStep(rows, mixture),
      }),
    ),
    ...fromLevelStart(amounts, 'lognormal', VVV_VARIANT, ({ engine, mixture }) =>
      timeInTurns({
        'log-normal iteration': () => [engine.expect(mixture), engine.maximize(mixture, VVV_VARIANT)],
      }),
    ),
  };
  return Object.fromEntries([
    ...ofDistances,
    ...Object.entries(ofMixtures).map(([name, seconds]) => [name, { seconds }]),
  ]);
}
