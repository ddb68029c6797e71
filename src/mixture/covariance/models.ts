// The 14 covariance models of Celeux and Govaert (1995). The letters say whether the clusters' volumes, shapes and
// orientations are Equal, Variable or the Identity. Given the axes, each is a problem on the variances along them.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { compose, diagonalOf, eigen, identity, inAxes } from '../../statistics/symmetric.js';

export const COVARIANCE_MODELS = [
  'EII',
  'VII',
  'EEI',
  'VEI',
  'EVI',
  'VVI',
  'EEE',
  'VEE',
  'EVE',
  'VVE',
  'EEV',
  'VEV',
  'EVV',
  'VVV',
] as const;
export type CovarianceModel = (typeof COVARIANCE_MODELS)[number];

export const isDiagonal = (model: CovarianceModel): boolean => model[2] === 'I';

export function covarianceParameters(model: CovarianceModel, k: number, p: number): number {
  const copies = (letter: string) => (letter === 'V' ? k : letter === 'E' ? 1 : 0);
  return copies(model[0]) + copies(model[1]) * (p - 1) + (copies(model[2]) * p * (p - 1)) / 2;
}

const geometricMean = (values: readonly number[]) => exp(sumOf(values.map(log)) / values.length);

/** Per cluster, its variances, from its sums of squares along its axes. */
export function variancesFor(
  model: CovarianceModel,
  squares: number[][],
  sizes: readonly number[],
): number[][] {
  const p = squares[0].length;
  const unitVolume = (values: number[]) => {
    const volume = geometricMean(values);
    return values.map((value) => value / volume);
  };
  let volumes = sizes.map(() => 1);
  for (let round = 0; ; round++) {
    const earlier = volumes;
    const common =
      model[1] === 'I'
        ? squares[0].map(() => 1)
        : unitVolume(squares[0].map((_, j) => sumOf(squares.map((inClass, c) => inClass[j] / earlier[c]))));
    const shapes = squares.map((inClass) => (model[1] === 'V' ? unitVolume(inClass) : common));
    const totals = squares.map((inClass, c) => sumOf(inClass.map((value, j) => value / shapes[c][j])) / p);
    volumes = totals.map((total, c) => (model[0] === 'V' ? total / sizes[c] : sumOf(totals) / sumOf(sizes)));
    // Only variable volumes with a common shape have no closed form.
    if (
      !model.startsWith('VE') ||
      round === 200 ||
      volumes.every((volume, c) => Math.abs(volume / earlier[c] - 1) < 1e-9)
    ) {
      return shapes.map((shape, c) => shape.map((value) => value * volumes[c]));
    }
  }
}

/** One sweep of plane rotations of the common axes, each the best for these variances (Flury and Gautschi 1986). Returns the largest sine. */
function turnAxes(axes: Float64Array, scatters: Float64Array[], variances: number[][], p: number): number {
  let largest = 0;
  for (let a = 0; a < p; a++) {
    for (let b = a + 1; b < p; b++) {
      let [difference, off] = [0, 0];
      scatters.forEach((scatter, c) => {
        const weight = 1 / variances[c][a] - 1 / variances[c][b];
        difference += (weight * (scatter[b * p + b] - scatter[a * p + a])) / 2;
        off += weight * scatter[a * p + b];
      });
      const radius = Math.sqrt(difference * difference + off * off);
      if (radius === 0) continue;
      const [x, y] = difference > 0 ? [radius + difference, -off] : [-off, radius - difference];
      const [cosine, sine] = [x, y].map((value) => value / Math.sqrt(x * x + y * y));
      largest = Math.max(largest, Math.abs(sine));
      const rotate = (matrix: Float64Array, first: number, second: number, step: number) => {
        for (let i = 0; i < p * step; i += step) {
          const value = matrix[first + i];
          matrix[first + i] = cosine * value + sine * matrix[second + i];
          matrix[second + i] = cosine * matrix[second + i] - sine * value;
        }
      };
      for (const matrix of [axes, ...scatters]) rotate(matrix, a * p, b * p, 1);
      for (const scatter of scatters) rotate(scatter, a, b, p);
    }
  }
  return largest;
}

/** The weighted sum of the clusters' matrices. */
export function blend(matrices: Float64Array[], weightOf: (c: number) => number): Float64Array {
  const sum = new Float64Array(matrices[0].length);
  matrices.forEach((matrix, c) => {
    const weight = weightOf(c);
    for (let at = 0; at < sum.length; at++) sum[at] += weight * matrix[at];
  });
  return sum;
}

/** The axes of matrices that have the same ones. Any weighted sum has them too, and uneven weights keep them apart. */
export function commonAxes(matrices: Float64Array[], p: number): Float64Array {
  const sum = blend(matrices, (c) => Math.sqrt(c + 1));
  return eigen(sum, p).vectors;
}

// Of rotations, per M-step. Any number keeps the likelihood rising, since each M-step goes on from the last one's axes.
const MOST_SWEEPS = 4;

/** `collapsed` says that some variance was raised to `floor`. `current` is the covariances so far. */
export function fitCovariances(
  model: CovarianceModel,
  scatters: Float64Array[],
  sizes: readonly number[],
  current: Float64Array[],
  floor: number,
) {
  const p = Math.round(Math.sqrt(scatters[0].length));
  const solve = (squares: number[][]) =>
    variancesFor(
      model,
      squares.map((inClass, c) => inClass.map((value) => Math.max(value, 1e-3 * floor * sizes[c]))),
      sizes,
    );
  let axes: Float64Array[];
  let variances: number[][];
  if (model[2] === 'V') {
    const decomposed = scatters.map((scatter) => eigen(scatter, p));
    axes = decomposed.map(({ vectors }) => vectors);
    variances = solve(decomposed.map(({ values }) => values));
  } else {
    let common = identity(p);
    if (model === 'EEE')
      common = eigen(
        blend(scatters, () => 1),
        p,
      ).vectors;
    else if (model[2] === 'E') common = commonAxes(current, p);
    const turned = model[2] === 'I' ? scatters : scatters.map((scatter) => inAxes(scatter, common, p));
    const refit = () => solve(turned.map((scatter) => diagonalOf(scatter, p)));
    variances = refit();
    for (let sweep = 0; model[2] === 'E' && model !== 'EEE' && sweep < MOST_SWEEPS; sweep++) {
      const largestSine = turnAxes(common, turned, variances, p);
      variances = refit();
      if (largestSine <= 1e-6) break;
    }
    axes = scatters.map(() => common);
  }
  return {
    covariances: variances.map((inClass, c) =>
      compose({ values: inClass.map((value) => Math.max(floor, value)), vectors: axes[c] }),
    ),
    collapsed: variances.some((inClass) => inClass.some((value) => value < floor)),
  };
}
