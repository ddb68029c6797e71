// One E-step and M-step of a normal mixture, through the engine. The harness bundles this, as it does internals.js.
import { bindMixture } from '../src/mixture/steps.js';
import { withScope } from '../src/runtime/memory.js';
import { timeInTurns } from './timing.js';

const PEAK_ROUNDS = 400_000;

/**
 * Per row and class: p for the residuals, p² + 2p for the triangle of the quadratic form, 2p for the weighted sums and
 * p² + p for the triangle of the scatter. The exponentials, logarithms and normalization are timed but not counted.
 */
const operationsPerDensity = (p) => 2 * p * p + 6 * p;

function iterationOn(scope, { columns, labels }, k) {
  const data = {
    indicators: columns.map((values) => ({ values })),
    weights: new Float64Array(labels.length).fill(1),
  };
  const blocks = [{ kind: 'normal', covariance: 'VVV', indicators: [...columns.keys()] }];
  const steps = bindMixture(scope, data, { k, blocks, degrees: null });
  const alike = steps.initial();
  steps.eStep(alike, labels);
  const estimates = steps.mStep(alike);
  return () => {
    if (!Number.isFinite(steps.eStep(estimates))) throw new Error('The E-step stopped early.');
    steps.mStep(estimates);
  };
}

/** Per table, and for the peak, the seconds per call and the floating-point operations. */
export function timeNormalBlock(tables, k, { binary, perRound }) {
  const { spin } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary))).exports;
  return withScope((scope) => {
    const works = { peak: () => spin(PEAK_ROUNDS, 1 + 1e-9) };
    const operations = { peak: perRound * PEAK_ROUNDS };
    for (const [name, table] of Object.entries(tables)) {
      works[name] = iterationOn(scope, table, k);
      operations[name] = table.labels.length * k * operationsPerDensity(table.columns.length);
    }
    const timings = Object.entries(timeInTurns(works));
    return Object.fromEntries(
      timings.map(([name, seconds]) => [name, { seconds, operations: operations[name] }]),
    );
  });
}
