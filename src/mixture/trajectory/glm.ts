// A censored normal, binary, Poisson or zero-inflated Poisson response, whose visits are independent within a class.
import { firstTwins } from '../../checks/duplicates.js';
import { exp, log } from '../../runtime/elementary.js';
import { pickValues } from '../../data/variable.js';
import { logGamma } from '../../statistics/distributions.js';
import { coefficientsOf } from './coefficients.js';
import { FAMILIES } from './model.js';
import {
  type Binding,
  type Part,
  byGroup,
  columnCount,
  loadRows,
  packedAt,
  setVariances,
  sumOverVisits,
  toWorking,
} from './rows.js';

// A scoring step on the log or logit scale overshoots if it is much longer.
const REACH = 1.5;
const LEAST_CHANCE = 1e-10;

/** Visits on a schedule repeat a few rows, whose densities are then computed once. */
function cellsOf(binding: Binding) {
  const { scope, course } = binding;
  const codes = firstTwins([course.times, course.values, ...course.covariates]);
  const firsts: number[] = [];
  codes.forEach((first, visit) => (codes[visit] = first === visit ? firsts.push(visit) - 1 : codes[first]));
  const pick = (values: Float64Array) => pickValues(values, firsts);
  const distinct = {
    times: pick(course.times),
    values: pick(course.values),
    covariates: course.covariates.map(pick),
  };
  const cells = loadRows(scope, { ...binding, course: distinct });
  return { cells: cells.pointer, count: firsts.length, codes: scope.integersFrom(codes).pointer };
}

function constantOf(binding: Binding): number {
  const { family, floor, ceiling, scale } = binding.response;
  const slope = -log(scale);
  if (family === 'censored-normal')
    return sumOverVisits(binding, (y) =>
      y <= (floor ?? -Infinity) || y >= (ceiling ?? Infinity) ? 0 : slope,
    );
  return family === 'binary' ? 0 : -sumOverVisits(binding, (y) => (y > 1 ? logGamma(y + 1) : 0));
}

export function cellPart(binding: Binding): Part {
  const { scope, design, response, places, components, pointers, width } = binding;
  const { kernels } = scope;
  const { extras, extraCount } = places;
  const m = columnCount(design);
  const size = (m * (m + 1)) / 2;
  const { cells, count, codes } = cellsOf(binding);
  const visits = [scope.integersFrom(binding.course.starts).pointer, binding.weights.length, codes] as const;
  // One table holds the cells' log densities, and then their counts.
  const [lanes, table, terms, sums] = [m, count, 3 * count, size + 1].map((rows) =>
    scope.floats(rows * width),
  );
  const isCensored = response.family === 'censored-normal';
  const [low, high] = [response.floor, response.ceiling].map((limit) =>
    limit === null ? NaN : toWorking(response, limit),
  );
  const extraOf = (value: number) =>
    isCensored ? exp(value / 2) : 1 / (1 + exp(-Math.max(-30, Math.min(30, value))));
  const expectations = () => [size - 1, size].map((row) => byGroup(binding, sums.view, row, extraCount));

  const coefficients = coefficientsOf(binding);

  return {
    constant: constantOf(binding),
    reach: isCensored ? Infinity : REACH,
    coefficients,
    addDensities(values) {
      const rows = coefficients.expand(values);
      const { view } = lanes;
      view.fill(0.5, 0, width);
      components.forEach(({ c }, at) => {
        if (extraCount > 0) view[at] = extraOf(values[extras + (c % extraCount)]);
        for (let j = 0; j < m - 1; j++) view[(j + 1) * width + at] = rows[at * (m - 1) + j];
      });
      const family = FAMILIES.indexOf(response.family);
      kernels.cellDensities(
        cells,
        count,
        m,
        lanes.pointer,
        width,
        family,
        low,
        high,
        table.pointer,
        terms.pointer,
      );
      kernels.gatherCells(...visits, table.pointer, width, pointers.table);
    },
    normalEquations() {
      table.view.fill(0);
      const found = sums.view.fill(0);
      kernels.countCells(...visits, pointers.table, pointers.weights, width, table.pointer);
      kernels.cellNormalEquations(cells, count, m, table.pointer, terms.pointer, width, sums.pointer);
      const information = (at: number, j: number, l: number) => found[packedAt(j, l, m) * width + at];
      return { information, gradient: (at, j) => information(at, j, m - 1) };
    },
    maximizeRest(values) {
      const [expected, seen] = expectations();
      if (isCensored) return setVariances(values, extras, expected, seen);
      expected.forEach((zeros, c) => {
        const chance = Math.max(LEAST_CHANCE, Math.min(1 - LEAST_CHANCE, zeros / seen[c] || 0));
        values[extras + c] = log(chance / (1 - chance));
      });
      return false;
    },
    addGradient(values, out) {
      const [expected, seen] = expectations();
      expected.forEach((sum, group) => {
        const extra = extraOf(values[extras + group]);
        out[extras + group] = isCensored
          ? (sum / (extra * extra) - seen[group]) / 2
          : sum - extra * seen[group];
      });
    },
  };
}
