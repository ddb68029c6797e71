// Step 2 of the paper, for one data set: at each k, the set of variables with the highest CritCF along a greedy path.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import type { Lloyd } from '../../cluster/k-means/lloyd.js';
import { startingCenters } from '../../cluster/k-means/starts.js';
import { type Matrix, pickMatrixColumns } from '../../data/matrix.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import type { RefitInput } from '../../validate/cluster-stability.js';
import { Fitter, MOST_NARROW, type Step } from './fitter.js';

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

// Fresh starts × variables, at each step.
const RESTARTS = { narrow: 40, wide: 20 };
// With many rows, a partition that splits a group drifts on for dozens of iterations and gains next to nothing. Among
// many variables, a run stops short, and the next step goes on from there.
const WIDE_ITERATIONS = 10;

const better = (a: Step | null, b: Step | null) => (b && (!a || b.score > a.score) ? b : a);

/** Null if no set of variables on the path has k distinct rows. */
function search(input: SearchInput, k: number): Found | null {
  const { groups, dataSet, settings } = input;
  const { maxIterations, maxVariables } = settings;
  const random = new Random(settings.seed, 'variable search', dataSet, k);
  const all = [...groups.keys()];
  const forward = settings.search === 'forward';
  let found: Found | null = null;
  // The centers of the first step, on all columns.
  let origin: Matrix | undefined;
  let saved = 0;

  const firstStep = (fitter: Fitter) =>
    (forward ? all.map((variable) => [variable]) : [all])
      .map((variables) =>
        fitter.fit(
          variables,
          (lloyd) => startingCenters(lloyd, settings.start, settings.starts, random),
          maxIterations,
        ),
      )
      .reduce(better);

  const nextStep = (fitter: Fitter, step: Step): Step | null => {
    const { variables } = step;
    const critCF = fitter.settle(step);
    const centers = (origin ??= {
      rows: k,
      columns: fitter.columns.length,
      values: fitter.current.centers.read(),
    });
    if (variables.length <= maxVariables) {
      if (!found || critCF > found.critCF) found = { critCF, variables: variables.toSorted((a, b) => a - b) };
      else if (settings.stopEarly) return null;
    }
    if (settings.search === 'none' || variables.length === (forward ? maxVariables : 1)) return null;

    const isWide = !forward && variables.length > MOST_NARROW;
    const most = Math.min(maxIterations, isWide ? WIDE_ITERATIONS : Infinity);
    const next = fitter.bestNeighbour(variables, forward ? 1 : -1, most);

    // Fresh starts on the set that wins keep the path from staying in a poor partition.
    saved += RESTARTS.wide;
    const restarts = isWide
      ? Math.floor(saved / variables.length)
      : Math.ceil(RESTARTS.narrow / variables.length);
    saved = isWide ? saved % variables.length : 0;
    const starts = (lloyd: Lloyd) => [
      pickMatrixColumns(centers, fitter.columns).values,
      ...startingCenters(lloyd, ['random'], Math.min(settings.starts, restarts), random),
    ];
    return next && restarts > 0 ? better(next, fitter.fit(next.variables, starts, most)) : next;
  };

  /** A row that moves costs as much as there are columns, so a backward path sheds those that it has dropped each time they are half. */
  const goOn = (from?: Step) =>
    withScope((scope) => {
      const fitter = new Fitter(scope, input, k, from?.variables ?? all);
      let step = from ?? firstStep(fitter);
      while (step && (forward || 2 * step.variables.length > fitter.holds.length))
        step = nextStep(fitter, step);
      return step;
    });
  for (let step = goOn(); step;) step = goOn(step);
  return found;
}

export const searchTask = {
  name: 'variable search',
  run: (input: SearchInput) => input.ks.map((k) => search(input, k)),
};

/** Labels a bootstrap sample afresh, on the variables that were kept. Complete linkage would cost far more than the fit. */
export const kMeansRefitTask = {
  name: 'k-means on a resample',
  run: ({ matrix, k, replicate, settings }: RefitInput<SearchSettings>) =>
    fitKMeans(matrix, k, { ...settings, start: ['k-means++'] }, new Random(settings.seed, 'refit', replicate))
      ?.labels ?? null,
};
