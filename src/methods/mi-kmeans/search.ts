// Step 2 of the paper, for one data set: at each k, the set of variables with the highest CritCF along a greedy path.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import type { Lloyd } from '../../cluster/k-means/lloyd.js';
import { startingCenters } from '../../cluster/k-means/starts.js';
import type { Matrix } from '../../data/matrix.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import type { RefitInput } from '../../validate/cluster-stability.js';
import { Fitter, type Step } from './fitter.js';

export interface SearchSettings extends LloydSettings {
  search: 'backward' | 'forward' | 'none';
  stopEarly: boolean;
  maxVariables: number;
  seed: number;
}

export interface SearchInput {
  /** Centered. */
  matrix: Matrix;
  /** Per variable, its columns of the matrix. */
  groups: number[][];
  ks: number[];
  dataSet: number;
  settings: SearchSettings;
}

export interface Found {
  critCF: number;
  variables: number[];
}

// A fresh start costs in proportion to the p variables of a step. Up to MOST_NARROW variables, and in a forward search,
// a step gets RESTARTS.narrow / p starts, rounded up. Past that it earns RESTARTS.wide / p, and saves up the fraction.
const RESTARTS = { narrow: 40, wide: 20 };
const MOST_NARROW = 14;

const better = (a: Step | null, b: Step | null) => (b && (!a || b.score > a.score) ? b : a);

/** Null if no set of variables on the path has k distinct rows. */
function search(scope: Scope, { matrix, groups, dataSet, settings }: SearchInput, k: number): Found | null {
  const { maxIterations, maxVariables } = settings;
  const random = new Random(settings.seed, 'variable search', dataSet, k);
  const forward = settings.search === 'forward';
  const fitter = new Fitter(scope, matrix, groups, k, settings);

  const firstStarts = (lloyd: Lloyd) => startingCenters(lloyd, settings.start, settings.starts, random);
  const firstSets = forward ? fitter.largerSets([]) : [[...groups.keys()]];
  let step = firstSets.map((variables) => fitter.fit(variables, firstStarts, maxIterations)).reduce(better);
  let firstCenters: Float64Array | undefined;
  let found: Found | null = null;
  let credit = 0;
  while (step) {
    const { variables } = step;
    const p = variables.length;
    const critCF = fitter.settle(step);
    firstCenters ??= fitter.current.centers.read();
    if (p <= maxVariables) {
      if (!found || critCF > found.critCF) found = { critCF, variables: variables.toSorted((a, b) => a - b) };
      else if (settings.stopEarly) break;
    }
    if (settings.search === 'none' || p === (forward ? maxVariables : 1)) break;
    step = fitter.bestOf(
      forward ? fitter.largerSets(variables) : fitter.smallerSets(variables),
      maxIterations,
    );

    // Fresh starts on the set that wins keep the path from staying in a poor partition.
    credit += RESTARTS.wide;
    const restarts = forward || p <= MOST_NARROW ? Math.ceil(RESTARTS.narrow / p) : Math.floor(credit / p);
    credit %= p;
    if (!step || restarts === 0) continue;
    const starts = [
      firstCenters,
      ...startingCenters(fitter.current, ['random'], Math.min(settings.starts, restarts), random),
    ];
    step = better(
      step,
      fitter.fit(step.variables, () => starts, maxIterations),
    );
  }
  return found;
}

export const searchTask = {
  name: 'variable search',
  run: (input: SearchInput) => input.ks.map((k) => withScope((scope) => search(scope, input, k))),
};

/** Labels a bootstrap sample afresh, on the variables that were kept. Complete linkage would cost far more than the fit. */
export const kMeansRefitTask = {
  name: 'k-means on a resample',
  run: ({ matrix, k, replicate, settings }: RefitInput<SearchSettings>) =>
    fitKMeans(matrix, k, { ...settings, start: ['k-means++'] }, new Random(settings.seed, 'refit', replicate))
      ?.labels ?? null,
};
