// Step 2 of the paper, for one data set and one k: the set of variables with the highest CritCF along a greedy path.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import { Lloyd } from '../../cluster/k-means/lloyd.js';
import { type Best, bestOfStarts, startingCenters } from '../../cluster/k-means/starts.js';
import type { Matrix } from '../../data/matrix.js';
import { withScope } from '../../runtime/memory.js';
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
  k: number;
  dataSet: number;
  settings: SearchSettings;
}

export interface Found {
  critCF: number;
  variables: number[];
}

type Candidate = { variable: number; score: number; converged: boolean };
type Step = Best & { variables: number[] };

// A run costs as much as there are variables, so a step among many affords few. Each budget is runs × variables.
const BUDGET = { heat: 200, final: 80, restarts: 40, wideRestarts: 20 };
// Past this many variables one of them changes so little that a candidate's first pass tells its worth.
const VERY_WIDE = 36;
const HEAT_ITERATIONS = 4;
// With many rows, a partition that splits a group drifts on for dozens of iterations and gains next to nothing. Among
// many variables, a run stops short, and the next step goes on from there.
const WIDE_ITERATIONS = 10;

/** Null if no set of variables on the path has k distinct rows. */
function search({ matrix, groups, k, dataSet, settings }: SearchInput): Found | null {
  const { maxIterations, maxVariables } = settings;
  const random = new Random(settings.seed, 'variable search', dataSet, k);
  const all = [...groups.keys()];
  const forward = settings.search === 'forward';

  return withScope((scope) => {
    const current = new Lloyd(scope, matrix, k, settings);
    const trial = new Lloyd(scope, matrix, k, settings, current);
    const use = (lloyd: Lloyd, variables: number[]) => {
      const columns: number[] = [];
      for (const variable of variables) for (const column of groups[variable]) columns.push(column);
      lloyd.use(columns);
    };
    const fit = (variables: number[], starts: () => Float64Array[], most = maxIterations): Step | null => {
      use(trial, variables);
      const best = bestOfStarts(trial, starts(), most, () => critCFOf(trial, variables.length));
      return best && { ...best, variables };
    };
    const fitAfresh = (variables: number[]) =>
      fit(variables, () => startingCenters(trial, settings.start, settings.starts, random));
    const better = (a: Step | null, b: Step | null) => (b && (!a || b.score > a.score) ? b : a);

    /** Each candidate continues from the current partition, which one variable seldom changes much. */
    const bestNeighbour = (from: number[], most: number): Step | null => {
      const sign = forward ? 1 : -1;
      const attempt = (variable: number, iterations: number) => {
        const outcome = trial.runBeside(current, groups[variable], sign, Math.min(iterations, most));
        return outcome && { variable, score: critCFOf(trial, from.length + sign), ...outcome };
      };
      /** The best few after so many iterations. */
      const thinned = (field: Candidate[], iterations: number, budget: number) => {
        const kept = from.length > VERY_WIDE ? 1 : Math.ceil(budget / from.length);
        if (forward || field.length <= kept) return field;
        return field
          .flatMap((each) => (each.converged ? each : (attempt(each.variable, iterations) ?? [])))
          .sort((a, b) => b.score - a.score)
          .slice(0, kept);
      };
      const candidates = (forward ? all.filter((each) => !from.includes(each)) : from).map((variable) => ({
        variable,
        score: 0,
        converged: false,
      }));
      let best: Step | null = null;
      for (const { variable } of thinned(
        thinned(candidates, 1, BUDGET.heat),
        HEAT_ITERATIONS,
        BUDGET.final,
      )) {
        const ended = attempt(variable, Infinity);
        if (!ended || ended.score <= (best?.score ?? -Infinity)) continue;
        const variables = forward ? [...from, variable] : from.filter((each) => each !== variable);
        best = { ...ended, variables, labels: trial.readLabels() };
      }
      return best;
    };

    let step = forward ? all.map((variable) => fitAfresh([variable])).reduce(better) : fitAfresh(all);
    let found: Found | null = null;
    let origin: Float64Array | undefined;
    let saved = 0;
    while (step) {
      const { variables, labels } = step;
      use(current, variables);
      current.settle(labels);
      const first = (origin ??= current.centers.read());
      const critCF = critCFOf(current, variables.length);
      if (variables.length <= maxVariables) {
        if (!found || critCF > found.critCF)
          found = { critCF, variables: variables.toSorted((a, b) => a - b) };
        else if (settings.stopEarly) break;
      }
      if (settings.search === 'none' || variables.length === (forward ? maxVariables : 1)) break;

      const isWide = !forward && variables.length * variables.length > BUDGET.heat;
      const most = Math.min(maxIterations, isWide ? WIDE_ITERATIONS : Infinity);
      step = bestNeighbour(variables, most);

      // Fresh starts on the set that wins keep the path from staying in a poor partition.
      saved += BUDGET.wideRestarts;
      const restarts = isWide
        ? Math.floor(saved / variables.length)
        : Math.ceil(BUDGET.restarts / variables.length);
      saved = isWide ? saved % variables.length : 0;
      const starts = () => [
        first,
        ...startingCenters(trial, ['random'], Math.min(settings.starts, restarts), random),
      ];
      if (step && restarts > 0) step = better(step, fit(step.variables, starts, most));
    }
    return found;
  });
}

export const searchTask = { name: 'variable search', run: search };

/** Labels a bootstrap sample afresh, on the variables that were kept. Complete linkage would cost far more than the fit. */
export const kMeansRefitTask = {
  name: 'k-means on a resample',
  run: ({ matrix, k, replicate, settings }: RefitInput<SearchSettings>) =>
    fitKMeans(matrix, k, { ...settings, start: ['k-means++'] }, new Random(settings.seed, 'refit', replicate))
      ?.labels ?? null,
};
