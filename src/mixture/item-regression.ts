// One item whose linear predictor is its class's intercept plus the shifts. Rows with the same value and covariates share
// a cell, as visits do in assembly/visit-cells.ts. The subjects of the weak prior are further cells.
import { firstTwins } from '../checks/duplicates.js';
import { dot } from '../statistics/symmetric.js';
import type { BlockInput, Mixture, Workspace } from './block.js';
import type { Item } from './dataset.js';
import { FREE, place, range } from './parameters.js';
import { activeCovariates, shiftPositions } from './shifts.js';
import { type NormalEquations, bindCoefficients } from './trajectory/coefficients.js';
import { packedAt } from './trajectory/rows.js';

/** A value, and its share of the prior's subjects. */
export interface PriorValue {
  value: number;
  share: number;
}

/** The first row of each cell, with the cells in the order of their sides; and the cell of each row that has a value. */
function distinctRows({ values, sides }: Item, covariates: Float64Array[]) {
  const twins = firstTwins([values, ...(sides ? [sides] : []), ...covariates]);
  const seen = range(values.length).filter((row) => !Number.isNaN(values[row]));
  const firsts = seen.filter((row) => twins[row] === row);
  if (sides) firsts.sort((a, b) => sides[a] - sides[b]);
  const cellOf = new Int32Array(values.length);
  firsts.forEach((row, cell) => (cellOf[row] = cell));
  const starts = new Int32Array(values.length + 1);
  values.forEach((value, row) => (starts[row + 1] = starts[row] + Number(!Number.isNaN(value))));
  return { firsts, starts, codes: seen.map((row) => cellOf[twins[row]]) };
}

/** They stand one unit to either side in each covariate in turn, which also keeps the effects finite. */
function priorCells(values: PriorValue[], q: number) {
  const sides = range(q).flatMap((t) => [-1, 1].map((side) => range(q).map((s) => (s === t ? side : 0))));
  const points = q > 0 ? sides : [[]];
  return values.flatMap(({ value, share }) =>
    points.map((point) => ({ row: [1, ...point, value], share: share / points.length })),
  );
}

/** Roughly, the multiply-adds of one step for one row and component. */
export const regressionOperations = ({ covariateCount: q = 0 }: Mixture): number => 40 + q * (q + 6);

export function bindItemRegression(input: BlockInput, item: Item, workspace: Workspace, prior: PriorValue[]) {
  const { scope, components, width, pointers, priorSubjects } = workspace;
  const { kernels } = scope;
  const { k } = input.mixture;
  const covariates = activeCovariates(input);
  const { effects, loadings } = shiftPositions(input);
  const slopeAt = [...loadings, ...effects];
  const m = covariates.length + 2;
  const size = (m * (m + 1)) / 2;
  const { firsts, starts, codes } = distinctRows(item, covariates);
  const added = priorSubjects > 0 ? priorCells(prior, covariates.length) : [];
  const count = firsts.length + added.length;
  const cells = scope.floats(count * m);
  const rows = cells.view.fill(1);
  [...covariates, item.values].forEach((values, j) =>
    firsts.forEach((row, cell) => (rows[cell * m + 1 + j] = values[row])),
  );
  added.forEach(({ row }, at) => rows.set(row, (firsts.length + at) * m));
  const priorCounts = new Float64Array(added.length * width).map(
    (_, at) => priorSubjects * added[Math.floor(at / width)].share * (components[at % width]?.weight ?? 0),
  );
  const listed = [
    scope.integersFrom(starts).pointer,
    item.values.length,
    scope.integersFrom(codes).pointer,
    width,
    pointers.table,
  ] as const;
  // The last two are the lookup's baseline and totals, which are of no use here.
  const [betas, logs, counts, terms, sums, zeros, totals] = [
    m - 1,
    count,
    count,
    3 * count,
    size + 1,
    1,
    1,
  ].map((each) => scope.floats(each * width));
  const total = scope.floats(1);
  const common = (length: number, first: number) =>
    place({ classes: 'common', size: length, constraint: FREE }, k, first);
  const parameters = {
    curve: place({ classes: 'varying', constraint: FREE }, k, 0),
    loadings: common(loadings.length, k),
    covariates: common(effects.length, k + loadings.length),
  };

  return {
    /** Of the free coefficients, which are the intercepts of the classes and then the values at `slopeAt`. */
    coefficients: bindCoefficients({ parameters }, workspace),
    slopeAt,
    loadingAt: loadings,
    /** The first row of each cell of the data. The prior's cells follow those. */
    firsts,
    /** Of all cells. */
    cellValues: range(count).map((cell) => cells.view[cell * m + m - 1]),
    /** The arguments with which a kernel of densities begins, for a run of cells. */
    cellArguments: (from = 0, to = count) =>
      [
        cells.pointer + 8 * from * m,
        to - from,
        m,
        width,
        logs.pointer + 8 * from * width,
        terms.pointer + 24 * from * width,
      ] as const,
    countArguments: [cells.pointer, count, m, width, counts.pointer, terms.pointer] as const,

    /** Writes the linear predictors, for a kernel of densities to go on from. */
    predict(byComponent: Float64Array): void {
      const { view } = betas;
      for (let column = 0; column < components.length; column++)
        for (let j = 0; j < m - 1; j++) view[j * width + column] = byComponent[column * (m - 1) + j];
      kernels.linearPredictors(cells.pointer, count, m, width, betas.pointer, logs.pointer);
    },
    /** Adds the densities to the table, and returns the log prior. */
    addToTable(): number {
      kernels.addCellDensities(...listed, logs.pointer, zeros.pointer);
      return dot(priorCounts, logs.view.subarray(firsts.length * width));
    },
    /** Of the latest E-step. By class, `expected` sums the kernel's expectations over the `subjects`. */
    expectedSums() {
      counts.view.fill(0).set(priorCounts, firsts.length * width);
      const found = sums.view.fill(0);
      kernels.countCells(...listed, pointers.weights, counts.pointer, totals.pointer);
      kernels.cellNormalEquations(
        cells.pointer,
        count,
        m,
        counts.pointer,
        terms.pointer,
        width,
        sums.pointer,
      );
      const information = (column: number, j: number, l: number) => found[packedAt(j, l, m) * width + column];
      const equations: NormalEquations = {
        information,
        gradient: (column, j) => information(column, j, m - 1),
      };
      const classes = range(k).map(() => ({ expected: 0, subjects: 0 }));
      components.forEach(({ c }, column) => {
        classes[c].expected += found[(size - 1) * width + column];
        classes[c].subjects += found[size * width + column];
      });
      return { equations, classes };
    },
    /** The latest densities, summed over the subjects of the latest `expectedSums`. */
    objective(): number {
      kernels.multiplyVector(counts.pointer, 1, count * width, logs.pointer, total.pointer);
      return total.view[0];
    },
  };
}
