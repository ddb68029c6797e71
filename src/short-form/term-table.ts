// The terms of a training sample in WASM memory, and multinomial models on some of its rows and columns.
import { summarize } from '../data/variable.js';
import type { Term } from '../predict/short-form/model.js';
import { termValues } from '../predict/short-form/scoring.js';
import { type Scope, withScope } from '../runtime/memory.js';
import {
  type Multinomial,
  type MultinomialFit,
  fitRidgeMultinomial,
  promisedGain,
} from '../statistics/multinomial.js';
import type { Training, WeightedRows } from './training.js';

/** Each class has an intercept, and then a coefficient for each of the `columns`, which are positions among the terms. */
export interface TermFit extends MultinomialFit {
  columns: number[];
}

// The ridge is a normal prior, with a standard deviation of about 3 for the log odds of a level, or of a number's
// standard deviation. That on the intercepts serves only a class that has no subject among the rows.
const PENALTY = { term: 0.1, intercept: 0.001 };

// A square owes its spread to the tails, while the classes part nearer its center.
const SQUARE_SCALE = 0.25;

function scaleOf({ kind }: Term, sd: number): number {
  if (kind === 'indicator') return 1;
  return kind === 'square' ? SQUARE_SCALE * sd : sd;
}

/** Centered and scaled. A missing value is at the center, which only the choice of variables relies on. */
export function termTable(scope: Scope, { candidates, labels, k }: Training, terms: readonly Term[]) {
  const stride = terms.length + 1;
  const matrix = scope.floats(labels.length * stride);
  const cells = matrix.view;
  for (let row = 0; row < labels.length; row++) cells[row * stride] = 1;
  const units = terms.map((term, at) => {
    const { field, values } = candidates[term.variable];
    const column = termValues(term, field, values);
    const { mean, sd } = summarize(column);
    const unit = { center: mean || 0, scale: scaleOf(term, sd || 1) };
    for (let row = 0; row < column.length; row++)
      cells[row * stride + at + 1] = (column[row] - unit.center) / unit.scale || 0;
    return unit;
  });

  /** The coefficients of an earlier fit, with 0 for the columns that it lacked. */
  const startFrom = (earlier: TermFit | undefined, columns: number[]) => {
    const start = new Float64Array((k - 1) * (columns.length + 1));
    if (!earlier) return start;
    const places = [0, ...earlier.columns.map((column) => columns.indexOf(column) + 1)];
    earlier.coefficients.forEach((value, at) => {
      start[Math.floor(at / places.length) * (columns.length + 1) + places[at % places.length]] = value;
    });
    return start;
  };

  /** Models on these rows. An `earlier` fit has some of the `columns`. */
  const on = (inner: Scope, { rows, weights }: WeightedRows) => {
    const rowList = inner.integersFrom(rows);
    const ownLabels = inner.integersFrom(rows.map((row) => labels[row]));
    const shared = { k, labels: ownLabels, weights: inner.floatsFrom(weights) };
    const withProblem = <Output>(columns: number[], work: (problem: Multinomial) => Output) =>
      withScope((each) => {
        const picked = each.integersFrom([0, ...columns.map((column) => column + 1)]);
        const [n, p] = [rows.length, picked.length];
        const design = each.scratch(n * p);
        each.kernels.gather(matrix.pointer, stride, rowList.pointer, n, picked.pointer, p, design.pointer);
        return work({
          ...shared,
          design,
          penalties: [PENALTY.intercept, ...columns.map(() => PENALTY.term)],
        });
      });
    return {
      fit: (columns: number[], earlier?: TermFit): TermFit => ({
        columns,
        ...withProblem(columns, (problem) => fitRidgeMultinomial(problem, startFrom(earlier, columns))),
      }),
      promise: (columns: number[], earlier: TermFit): number =>
        withProblem(columns, (problem) => promisedGain(problem, startFrom(earlier, columns))),
    };
  };
  return { units, on };
}
