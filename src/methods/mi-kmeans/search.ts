// Step 2 of the paper, for one data set: at each k, the set of variables with the highest CritCF along a greedy path.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import { Lloyd } from '../../cluster/k-means/lloyd.js';
import { type Best, bestOfStarts, startingCenters } from '../../cluster/k-means/starts.js';
import { type Matrix, pickMatrixColumns } from '../../data/matrix.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import type { RefitInput } from '../../validate/cluster-stability.js';
import { critCFOf } from '../../validate/crit-cf.js';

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

type Step = Best & { variables: number[] };

// A run costs as much as there are variables, so a step among many affords few. Each budget is runs × variables.
const BUDGET = { heat: 200, final: 80, restarts: 40, wideRestarts: 20 };
// Past this many variables one of them changes so little that the first round tells a candidate's worth.
const VERY_WIDE = 36;
const HEAT_ITERATIONS = 4;
// With many rows, a partition that splits a group drifts on for dozens of iterations and gains next to nothing. Among
// many variables, a run stops short, and the next step goes on from there.
const WIDE_ITERATIONS = 10;

/** Fits to sets of variables, among those that it `holds`. */
class Fitter {
  readonly current: Lloyd;
  readonly trial: Lloyd;
  /** The columns of the whole matrix that it has. */
  readonly columns: number[];
  private readonly groups: number[][] = [];

  constructor(
    scope: Scope,
    { matrix, groups, settings }: SearchInput,
    k: number,
    readonly holds: number[],
  ) {
    const isWhole = holds.length === groups.length;
    this.columns = isWhole
      ? Array.from({ length: matrix.columns }, (_, j) => j)
      : holds.flatMap((variable) => groups[variable]);
    for (const variable of holds)
      this.groups[variable] = groups[variable].map((column) => this.columns.indexOf(column));
    const own = isWhole ? matrix : pickMatrixColumns(matrix, this.columns);
    this.current = new Lloyd(scope, own, k, settings);
    this.trial = new Lloyd(scope, own, k, settings, this.current);
  }

  private use(lloyd: Lloyd, variables: number[]): void {
    const columns: number[] = [];
    for (const variable of variables) for (const column of this.groups[variable]) columns.push(column);
    lloyd.use(columns);
  }

  /** Makes it the current partition, and gives its CritCF. */
  settle({ variables, labels }: Step): number {
    this.use(this.current, variables);
    this.current.settle(labels);
    return critCFOf(this.current, variables.length);
  }

  fit(variables: number[], starts: (lloyd: Lloyd) => Float64Array[], most: number): Step | null {
    const { trial } = this;
    this.use(trial, variables);
    const best = bestOfStarts(trial, starts(trial), most, () => critCFOf(trial, variables.length));
    return best && { ...best, variables };
  }

  /** Each candidate continues from the current partition, which one variable seldom changes much. */
  bestNeighbour(from: number[], sign: 1 | -1, most: number): Step | null {
    const { current, trial, groups } = this;
    const attempt = (variable: number, iterations: number) => {
      const outcome = trial.runBeside(current, groups[variable], sign, Math.min(iterations, most));
      return outcome && { score: critCFOf(trial, from.length + sign), ...outcome };
    };
    /** The best few, as far as the budget goes. */
    const thinned = (field: number[], budget: number, scoresOf: (field: number[]) => number[]) => {
      const kept = from.length > VERY_WIDE ? 1 : Math.ceil(budget / from.length);
      if (sign > 0 || field.length <= kept) return field;
      const scores = scoresOf(field);
      return [...field.keys()]
        .sort((a, b) => scores[b] - scores[a])
        .slice(0, kept)
        .map((at) => field[at]);
    };
    const candidates = sign > 0 ? this.holds.filter((each) => !from.includes(each)) : from;
    const heat = thinned(candidates, BUDGET.heat, (field) =>
      current.separationsWithout(field.map((variable) => groups[variable])),
    );
    const final = thinned(heat, BUDGET.final, (field) =>
      field.map((variable) => attempt(variable, HEAT_ITERATIONS)?.score ?? -1),
    );
    let best: Step | null = null;
    for (const variable of final) {
      const ended = attempt(variable, Infinity);
      if (!ended || ended.score <= (best?.score ?? -Infinity)) continue;
      const variables = sign > 0 ? [...from, variable] : from.filter((each) => each !== variable);
      best = { ...ended, variables, labels: trial.readLabels() };
    }
    return best;
  }
}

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

    const isWide = !forward && variables.length * variables.length > BUDGET.heat;
    const most = Math.min(maxIterations, isWide ? WIDE_ITERATIONS : Infinity);
    const next = fitter.bestNeighbour(variables, forward ? 1 : -1, most);

    // Fresh starts on the set that wins keep the path from staying in a poor partition.
    saved += BUDGET.wideRestarts;
    const restarts = isWide
      ? Math.floor(saved / variables.length)
      : Math.ceil(BUDGET.restarts / variables.length);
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
