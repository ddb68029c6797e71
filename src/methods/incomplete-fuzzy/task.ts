import type { Stop } from '../../cluster/descent.js';
import { fitFuzzy, fuzzyPartition, xieBeniOf } from '../../cluster/fuzzy-fit.js';
import { distinctStarts } from '../../cluster/nearest.js';
import { race, resuming } from '../../cluster/race.js';
import { type RepairRules, repairer, settle } from '../../cluster/repair.js';
import { clusterSizes } from '../../data/labels.js';
import type { Matrix } from '../../data/matrix.js';
import { columnMeans } from '../../data/moments.js';
import { loadTiles } from '../../data/tiles.js';
import { orNull } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { winners } from '../../synthesize/vote.js';
import { crispness } from '../../validate/fuzzy-indices.js';
import { withMeans } from './strategies.js';

export interface IncompleteInput {
  /** NaN in the gaps that remain. */
  matrix: Matrix;
  k: number;
  start: Float64Array | undefined;
  settings: RepairRules & Stop & { starts: number; seed: number };
}

/** Rows into, or back out of, the coordinates in which the norm is Euclidean. */
export function transformed(
  values: Float64Array,
  columns: number,
  covariance: Float64Array | null,
  way: 'whitenRows' | 'colorRows',
): Float64Array {
  if (!covariance) return values;
  return withScope((scope) => {
    const rows = scope.floatsFrom(values);
    const factor = scope.floatsFrom(covariance);
    scope.kernels.cholesky(factor.pointer, columns, columns);
    scope.kernels[way](rows.pointer, values.length / columns, columns, factor.pointer);
    return rows.read();
  });
}

const FIRST_HEAT = 4;
const PLAIN_STOP = { maxIterations: 1000, tolerance: 1e-9 };

/** Plain fuzzy c-means on the mean-filled rows gives one start, and the answer itself if nothing is missing. */
function run({ matrix, k, start, settings }: IncompleteInput) {
  const { rows, columns } = matrix;
  const { covariance, fuzziness, maxIterations, tolerance } = settings;
  return withScope((scope) => {
    const filled = withMeans(matrix);
    const tiles = loadTiles(scope, {
      ...filled,
      values: transformed(filled.values, columns, covariance, 'whitenRows'),
    });
    const drawStarts = () => {
      const seeds = distinctStarts(tiles, k, settings.starts, new Random(settings.seed, 'starts', 0, k));
      const plain = fitFuzzy(tiles, seeds, fuzziness, PLAIN_STOP).centers;
      const whitened = matrix.values.includes(NaN) ? [plain, ...seeds.slice(1)] : [plain];
      return whitened.map((centers) => transformed(centers, columns, covariance, 'colorRows'));
    };
    const starts = start ? [start] : drawStarts();

    const variances = columnMeans({ ...filled, values: filled.values.map((value) => value * value) });
    const { step, memberships: latest } = repairer(scope, matrix, k, settings);
    const fits = starts.map((centers) => ({
      centers,
      spreads: centers.map((_, at) => variances[at % columns]),
      objective: Infinity,
      iterations: 0,
      converged: false,
    }));
    const resume = resuming<ReturnType<typeof settle>>(maxIterations, (fit, most) =>
      settle(step, fit, { tolerance, maxIterations: most }),
    );
    const fit = race(fits, resume, ({ objective }) => objective, FIRST_HEAT);
    step(fit);
    const memberships = latest();
    const whitened = transformed(fit.centers, columns, covariance, 'whitenRows');
    const { collapsed } = fuzzyPartition(tiles, whitened, fuzziness);
    return {
      ...fit,
      memberships,
      collapsed,
      xieBeni: collapsed ? null : xieBeniOf(fit.objective, rows, whitened, columns),
      ...crispness(memberships, rows),
    };
  });
}

type IncompleteFit = ReturnType<typeof run>;

export const incompleteTask = { name: 'fuzzy c-means with missing values', run };

/** While some cluster has no subject, drops it and refits from the other centers. */
export const withoutEmptyTask = {
  name: 'fuzzy c-means with missing values, less empty clusters',
  run({ fit, matrix, settings }: Pick<IncompleteInput, 'matrix' | 'settings'> & { fit: IncompleteFit }) {
    for (let last = fit; ;) {
      const k = last.centers.length / matrix.columns;
      const sizes = clusterSizes(winners(last.memberships, k), k);
      if (!sizes.includes(0)) return last;
      const start = last.centers.filter((_, at) => sizes[Math.floor(at / matrix.columns)] > 0);
      last = run({ matrix, k: start.length / matrix.columns, start, settings });
    }
  },
};

const REFIT = { starts: 3, tolerance: 1e-3 };

/** Labels a bootstrap sample afresh. */
export const incompleteRefitTask = {
  name: 'fuzzy c-means with missing values on a resample',
  run({ matrix, k, settings }: Omit<IncompleteInput, 'start'>) {
    return orNull(() =>
      winners(run({ matrix, k, start: undefined, settings: { ...settings, ...REFIT } }).memberships, k),
    );
  },
};
