// A latent class model on some rows, as the mixture engine sees it. Under a prior the height that it climbs is the
// log of the posterior.
import { pickMatrixColumns } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import type { Estimator } from '../../mixture/estimator.js';
import { bindContinuous } from '../../mixture/blocks/normal.js';
import type { Cases, Design, State } from './design.js';
import { type Term, eachClass } from '../../mixture/blocks/family.js';
import { type Layout, layoutOf, varianceAt } from './layout.js';

// How much likelier a starting partition makes a subject's own class, in logs.
const HEAD_START = 7;
const LEAST_SHARE = 1e-12;

export interface ClassEstimator extends Estimator<State> {
  /** With all classes alike. */
  blank(): State;
  /** These four are of the latest E-step. The log-likelihood is in working units, and the posterior is rows × k. */
  logLikelihood(): number;
  /** Unweighted, and less the terms that no parameter changes. */
  rowLogLikelihoods(): Float64Array;
  posterior(): Float64Array;
  gradient(state: State): Float64Array;
}

/** A row of codes per subject, as offsets in bytes. Cell 0 is a gap, and cell 1 holds the shares. */
function packCodes(terms: { term: Term; cell: number }[], rows: number, width: number): Int32Array {
  const count = terms.length + 1;
  const codes = new Int32Array(rows * count).fill(8 * width);
  terms.forEach(({ term, cell }, at) => {
    for (let row = 0; row < rows; row++)
      codes[row * count + at] = term.codes[row] < 0 ? 0 : 8 * width * (cell + term.codes[row]);
  });
  return codes;
}

/** Extrapolates as it is, but keeps what must be positive above a tenth of its last value. */
function combiner(layout: Layout, k: number): ClassEstimator['combine'] {
  const positive = new Uint8Array(layout.size).fill(1, 0, k);
  for (const { family, shape, from, to } of layout.singles)
    positive.fill(1, from + family.firstPositive(shape), to);
  for (let c = 0; c < k; c++)
    layout.joint.forEach((_, place) => (positive[varianceAt(layout, c, place)] = 1));
  return ([{ values: a }, { values: b }, { values: c }], mix) => {
    const values = new Float64Array(a.length);
    for (let at = 0; at < values.length; at++) {
      const value = mix(a[at], b[at], c[at]);
      values[at] = positive[at] ? Math.max(value, c[at] / 10) : value;
    }
    return { values };
  };
}

export function classEstimator(scope: Scope, cases: Cases, design: Design): ClassEstimator {
  const { kernels } = scope;
  const { k } = design;
  const layout = layoutOf(design);
  const [rows, width] = [cases.weights.length, evenUp(k)];
  // One subject in all, as in Latent GOLD.
  const prior = design.prior ? 1 / k : 0;
  let cells = 2;
  const terms = layout.singles.map((placed) => {
    const { family, shape, j } = placed;
    const term = family.bind(
      shape,
      { values: cases.values[j], sides: cases.sides[j], weights: cases.weights, prior, width },
      scope,
    );
    return { ...placed, term, cell: (cells += term.cells) - term.cells };
  });
  const [codes, weights] = [
    scope.integersFrom(packCodes(terms, rows, width)),
    scope.floatsFrom(cases.weights),
  ];
  const [logs, counts, table] = [
    scope.floats(cells * width),
    scope.floats(cells * width),
    scope.floats(rows * width),
  ];
  const byRow = scope.floats(rows);
  const pointers = { weights: weights.pointer, table: table.pointer, byRow: byRow.pointer };
  const joint = layout.joint.length > 0 ? bindContinuous(scope, cases, design, layout, pointers) : undefined;
  const sizes = () =>
    counts
      .read(width + k)
      .subarray(width)
      .map((count) => count + prior);
  /** Runs one step of each term, from its counts to its stretch of a new list. */
  const byTerm = (step: 'maximize' | 'gradient', values: Float64Array) => {
    const out = new Float64Array(layout.size);
    for (const { term, from, to, cell } of terms)
      term[step](values.subarray(from, to), counts.view.subarray(cell * width), out.subarray(from, to));
    return out;
  };
  let logLikelihood = NaN;

  return {
    blank() {
      const values = new Float64Array(layout.size).fill(1 / k, 0, k);
      for (const { term, from, to } of terms) term.blank(values.subarray(from, to));
      joint?.blank(values);
      return { values };
    },
    eStep({ values }, start) {
      let logPrior = joint?.load(values) ?? 0;
      for (let c = 0; c < width; c++) logs.view[width + c] = c < k ? log(values[c]) : -Infinity;
      for (let c = 0; c < k; c++) logPrior += prior * logs.view[width + c];
      for (const { term, from, to, cell } of terms)
        logPrior += term.load(values.subarray(from, to), logs.view.subarray(cell * width));
      if (!Number.isFinite(logPrior)) return (logLikelihood = NaN);

      kernels.codedDensities(codes.pointer, rows, terms.length + 1, logs.pointer, width, table.pointer);
      const { view } = table;
      start?.forEach((label, row) => label >= 0 && (view[row * width + label] += HEAD_START));
      for (const { term } of terms) term.addDensities?.(table.pointer);
      logLikelihood = joint
        ? joint.step()
        : kernels.normalizeRows(table.pointer, rows, width, weights.pointer, byRow.pointer);
      counts.view.fill(0);
      kernels.codedCounts(
        codes.pointer,
        rows,
        terms.length + 1,
        weights.pointer,
        width,
        table.pointer,
        counts.pointer,
      );
      for (const { term } of terms) term.collect?.(table.pointer);
      return logLikelihood + logPrior;
    },
    mStep({ values }) {
      const [next, own] = [byTerm('maximize', values), sizes()];
      const total = sumOf(own);
      own.forEach((size, c) => (next[c] = Math.max(LEAST_SHARE, size / total)));
      joint?.maximize(values, next);
      return { values: next };
    },
    combine: combiner(layout, k),
    logLikelihood: () => logLikelihood,
    rowLogLikelihoods: () => byRow.read(),
    posterior: () => pickMatrixColumns({ rows, columns: width, values: table.view }, eachClass(k)).values,
    gradient({ values }) {
      const out = byTerm('gradient', values);
      sizes().forEach((size, c) => (out[c] = size / values[c]));
      joint?.gradient(out);
      return out;
    },
  };
}

/** One E-step: the rows' posterior, and the log-likelihood in working units. */
export function evaluate(cases: Cases, design: Design, state: State) {
  return withScope((scope) => {
    const estimator = classEstimator(scope, cases, design);
    const possible = Number.isFinite(estimator.eStep(state));
    return {
      posterior: estimator.posterior().map((chance) => (possible ? Math.min(1, chance) : NaN)),
      logLikelihood: estimator.logLikelihood(),
    };
  });
}
