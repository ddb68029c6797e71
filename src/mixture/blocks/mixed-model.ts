// A normal or t response, with or without random effects. Their covariance moves by parameter-expanded EM (Liu, Rubin
// and Wu 1998), which unlike plain EM does not crawl as a variance nears zero.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { logGamma } from '../../statistics/distributions.js';
import { dot, positiveSolver } from '../../statistics/symmetric.js';
import { coefficientsOf } from '../trajectory/coefficients.js';
import {
  type Binding,
  type Part,
  byGroup,
  columnCount,
  logSlopes,
  packedAt,
  rowWriter,
  setVariances,
} from '../trajectory/rows.js';
import { standIns } from '../trajectory/stand-ins.js';

// The rows of `lanes` and of the moments, as assembly/mixed-model.ts has them.
const THETA = 5;
const MOMENT = { subjects: 0, visits: 1, squares: 2, cross: 3, effects: 7, count: 19 };
// V8 optimizes a function only between calls.
const BLOCK_SUBJECTS = 256;

function productsOf(binding: Binding, m: number): number {
  const { scope, course, weights } = binding;
  const size = (m * (m + 1)) / 2;
  const [products, starts] = [scope.floats(weights.length * size), scope.integersFrom(course.starts)];
  const blocks = Array.from({ length: Math.ceil(weights.length / BLOCK_SUBJECTS) }, (_, block) => {
    const first = block * BLOCK_SUBJECTS;
    const count = Math.min(BLOCK_SUBJECTS, weights.length - first);
    return { first, count, from: course.starts[first], to: course.starts[first + count] };
  });
  const longest = blocks.reduce((most, { from, to }) => Math.max(most, to - from), 1);
  const [rows, writeRows] = [scope.floats(m * longest), rowWriter(scope, binding, longest)];
  blocks.forEach(({ first, count, from, to }) => {
    writeRows(from, to, rows.pointer);
    const out = products.pointer + 8 * first * size;
    scope.kernels.subjectProducts(starts.pointer + 4 * first, count, rows.pointer, m, out);
  });
  return products.pointer;
}

function constantOf(binding: Binding): number {
  const { design, course, weights } = binding;
  const { degrees } = design;
  const byVisits = new Map<number, number>();
  weights.forEach((weight, subject) => {
    const n = course.starts[subject + 1] - course.starts[subject];
    byVisits.set(n, (byVisits.get(n) ?? 0) + weight);
  });
  let sum = logSlopes(binding, sumOf(Array.from(byVisits, ([n, weight]) => n * weight)));
  for (const [n, weight] of byVisits) {
    const tails = degrees === null ? 0 : logGamma((degrees + n) / 2) - logGamma(degrees / 2);
    sum += weight * (tails - (n / 2) * log((degrees ?? 2) * Math.PI));
  }
  return sum;
}

const productRow = (j: number, l: number) =>
  MOMENT.effects + 4 * ((j & 1) + (l & 1)) + 1 + (j >> 1) + (l >> 1);

/** The expected normal equations of the residuals on Z ⊗ a, whose coefficients are the entries of L, by rows. */
function effectEquations(moment: (row: number) => number) {
  const matrix = new Float64Array(16);
  const right = new Float64Array(4);
  for (let j = 0; j < 4; j++) {
    right[j] = moment(MOMENT.cross + j);
    for (let l = 0; l < 4; l++) matrix[4 * j + l] = moment(productRow(j, l));
  }
  /** Half the fall of the expected residual sum of squares in each entry. */
  const slopes = (factor: Float64Array) =>
    right.map((each, j) => each - dot(factor, matrix.subarray(4 * j, 4 * j + 4)));
  return { matrix, right, slopes };
}

/** The lower Cholesky factor of L·Ψ·Lᵀ. */
function reduced([a, b, c, d]: Float64Array, [first, cross, second]: number[]): number[] {
  const [x, y] = [a * first + b * cross, a * cross + b * second];
  const top = Math.sqrt(Math.max(0, x * a + y * b));
  const below = top > 0 ? (x * c + y * d) / top : 0;
  return [
    top,
    below,
    Math.sqrt(Math.max(0, c * c * first + 2 * c * d * cross + d * d * second - below * below)),
  ];
}

/** The parameters of some components, as the kernels read them. */
function lanesOf({ scope, design, places, components, width }: Binding) {
  const { extras, extraCount, effects, effectCount } = places;
  const m = columnCount(design);
  const block = scope.floats((THETA + m + (m * (m + 1)) / 2) * width);
  return {
    block,
    setVariances(values: Float64Array, precisions: Float64Array): void {
      for (let at = 0, { view } = block; at < width; at++) {
        const { c } = components[Math.min(at, components.length - 1)];
        const precision = precisions[c % extraCount];
        for (let row = 0; row < 3 && effectCount > 0; row++)
          view[row * width + at] = values[effects + 3 * (c % effectCount) + row] * Math.sqrt(precision);
        view[3 * width + at] = precision;
        view[4 * width + at] = values[extras + (c % extraCount)];
      }
    },
    setCoefficients(coefficients: Float64Array): void {
      for (let at = 0, { view } = block; at < components.length; at++) {
        const theta = THETA * width + at;
        for (let j = 0; j < m; j++) view[theta + j * width] = j < m - 1 ? -coefficients[at * (m - 1) + j] : 1;
        for (let j = 0, cell = theta + m * width; j < m; j++)
          for (let l = j; l < m; l++, cell += width)
            view[cell] = (l === j ? 1 : 2) * view[theta + j * width] * view[theta + l * width];
      }
    },
  };
}

export function mixedPart(whole: Binding): Part {
  const { scope, design, places } = whole;
  const { kernels } = scope;
  const { extras, extraCount, effects, effectCount } = places;
  const [n, m] = [whole.weights.length, columnCount(design)];
  const products = productsOf(whole, m);
  const allScales = design.degrees === null ? 0 : scope.floats(n * whole.width).pointer;
  const { binding, scales, gather, toComponents } = standIns(whole, allScales);
  const { components, pointers, width } = binding;
  const [sums, moments] = [(m * (m + 1)) / 2, MOMENT.count].map((rows) => scope.floats(rows * width));
  const [work, losses] = [scope.floats(m * (m + 9)), scope.floats(2 * (width + whole.width + 2))];
  const [lanes, coefficients] = [lanesOf(binding), coefficientsOf(binding)];
  const weighted = [
    products,
    n,
    m,
    lanes.block.pointer,
    width,
    pointers.table,
    scales,
    pointers.weights,
  ] as const;
  const solve = positiveSolver(scope, design.random === 'slope' ? 4 : 1);

  const precisionsOf = (values: Float64Array) =>
    values.slice(extras, extras + extraCount).map((logVariance) => exp(-logVariance));
  const factorOf = (values: Float64Array, c: number) => {
    const at = effects + 3 * (c % effectCount);
    return effectCount > 0
      ? Float64Array.of(values[at], 0, values[at + 1], values[at + 2])
      : new Float64Array(4);
  };
  const takeMoments = () => {
    moments.view.fill(0);
    kernels.effectMoments(...weighted, moments.pointer);
  };
  /** Per group of classes with one covariance. */
  const equationsOf = (precisions: Float64Array) => {
    const rows = Array.from({ length: MOMENT.count }, (_, row) =>
      byGroup(binding, moments.view, row, effectCount, (c) => precisions[c % extraCount]),
    );
    return Array.from({ length: effectCount }, (_, group) => effectEquations((row) => rows[row][group]));
  };
  /** The expected residual sum of squares of each group of classes with one variance. */
  const squaresOf = (factors: Float64Array[]) => {
    const { view } = moments;
    const squares = byGroup(binding, view, MOMENT.squares, extraCount);
    for (let at = 0; at < components.length && effectCount > 0; at++) {
      const { c } = components[at];
      const factor = factors[c % effectCount];
      for (let j = 0; j < 4; j++) {
        let gain = 2 * view[(MOMENT.cross + j) * width + at];
        for (let l = 0; l < 4; l++) gain -= factor[l] * view[productRow(j, l) * width + at];
        squares[c % extraCount] -= factor[j] * gain;
      }
    }
    return squares;
  };

  return {
    constant: constantOf(binding),
    reach: Infinity,
    coefficients,
    addDensities(values) {
      const precisions = precisionsOf(values);
      lanes.setVariances(values, precisions);
      lanes.setCoefficients(coefficients.expand(values));
      kernels.mixedDensities(
        products,
        n,
        m,
        lanes.block.pointer,
        width,
        design.degrees ?? 0,
        ...toComponents,
        losses.pointer,
        whole.pointers.table,
        whole.width,
        allScales,
      );
    },
    normalEquations() {
      gather();
      sums.view.fill(0);
      kernels.mixedNormalEquations(...weighted, work.pointer, sums.pointer);
      const [found, own] = [sums.view, lanes.block.view];
      const information = (at: number, j: number, l: number) =>
        found[packedAt(j, l, m) * width + at] * own[3 * width + at];
      return {
        information,
        gradient(at, j) {
          let sum = 0;
          for (let l = 0; l < m; l++) sum += information(at, j, l) * own[(THETA + l) * width + at];
          return sum;
        },
      };
    },
    maximizeRest(values) {
      lanes.setCoefficients(coefficients.expand(values));
      takeMoments();
      const factors = equationsOf(precisionsOf(values)).map(({ matrix, right }, group) => {
        const factor = factorOf(values, group);
        factor.set(solve(matrix, right) ?? []);
        return factor;
      });
      const [members, ...spread] = [MOMENT.subjects, ...[0, 4, 8].map((row) => MOMENT.effects + row)].map(
        (row) => byGroup(binding, moments.view, row, effectCount),
      );
      factors.forEach((factor, group) => {
        const own = spread.map((row) => row[group] / members[group]);
        if (members[group] > 0) values.set(reduced(factor, own), effects + 3 * group);
      });
      const visits = byGroup(binding, moments.view, MOMENT.visits, extraCount);
      return setVariances(values, extras, squaresOf(factors), visits);
    },
    addGradient(values, out) {
      takeMoments();
      const precisions = precisionsOf(values);
      const factors = Array.from({ length: effectCount }, (_, group) => factorOf(values, group));
      equationsOf(precisions).forEach(({ slopes }, group) => {
        const [top, , below, corner] = slopes(factors[group]);
        out.set([top, below, corner], effects + 3 * group);
      });
      const visits = byGroup(binding, moments.view, MOMENT.visits, extraCount);
      squaresOf(factors).forEach(
        (sum, group) => (out[extras + group] = (sum * precisions[group] - visits[group]) / 2),
      );
    },
  };
}
