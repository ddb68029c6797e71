// Step 2 of the paper, for one data set and one k: the set of variables with the highest CritCF along a greedy path.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import { Lloyd, type Outcome } from '../../cluster/k-means/lloyd.js';
import { type Best, bestOfStarts, startingCenters } from '../../cluster/k-means/starts.js';
import type { Matrix } from '../../data/matrix.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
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

type Candidate = Outcome & { variable: number; score: number };
type Step = Best & { variables: number[] };

// A restart costs as much as a few candidates, so wide sets, which have many, get only one.
const RESTART_BUDGET = 40;
// With many rows, a partition that splits a group drifts on for dozens of iterations and gains next to nothing. So in
// a backward step only the best few candidates go on past the heat.
const HEAT_ITERATIONS = 4;
const FINALISTS = 10;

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
    const fit = (variables: number[], starts: () => Float64Array[]): Step | null => {
      use(trial, variables);
      const best = bestOfStarts(trial, starts(), maxIterations, () => critCFOf(trial, variables.length));
      return best && { ...best, variables };
    };
    const fitAfresh = (variables: number[]) =>
      fit(variables, () => startingCenters(trial, settings.start, settings.starts, random));
    const better = (a: Step | null, b: Step | null) => (b && (!a || b.score > a.score) ? b : a);

    /** Each candidate continues from the current partition, which one variable seldom changes much. */
    const bestNeighbour = (from: number[]): Step | null => {
      const sign = forward ? 1 : -1;
      const attempt = (variable: number, most: number) => {
        const outcome = trial.runBeside(current, groups[variable], sign, Math.min(most, maxIterations));
        if (!outcome) return [];
        const score = critCFOf(trial, from.length + sign);
        return [{ variable, score, converged: outcome.converged, iterations: outcome.iterations }];
      };
      const byScore = (a: Candidate, b: Candidate) => b.score - a.score;
      const candidates = forward ? all.filter((each) => !from.includes(each)) : from;
      const heat = candidates.length > FINALISTS && !forward ? HEAT_ITERATIONS : Infinity;
      const winner = candidates
        .flatMap((variable) => attempt(variable, heat))
        .sort(byScore)
        .slice(0, FINALISTS)
        .flatMap((each) => (each.iterations < heat ? each : attempt(each.variable, Infinity)))
        .sort(byScore)
        .at(0);
      if (!winner) return null;
      // Repeating the winner costs less than copying every candidate's labels.
      const [{ variable, ...outcome }] = attempt(winner.variable, Infinity);
      const variables = forward ? [...from, variable] : from.filter((each) => each !== variable);
      return { ...outcome, variables, labels: trial.readLabels() };
    };

    let step = forward ? all.map((variable) => fitAfresh([variable])).reduce(better) : fitAfresh(all);
    let found: Found | null = null;
    let origin: Float64Array | undefined;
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

      // Fresh starts on the set that wins keep the path from staying in a poor partition.
      const next = bestNeighbour(variables);
      const restarts = Math.min(settings.starts, Math.ceil(RESTART_BUDGET / variables.length));
      step =
        next &&
        better(
          next,
          fit(next.variables, () => [first, ...startingCenters(trial, ['random'], restarts, random)]),
        );
    }
    return found;
  });
}

export const searchTask = { name: 'variable search', run: search };

/** Labels a bootstrap sample afresh, on the variables that were kept. Complete linkage would cost far more than the fit. */
export const kMeansRefitTask = {
  name: 'k-means on a resample',
  run: ({
    matrix,
    k,
    replicate,
    settings,
  }: {
    matrix: Matrix;
    k: number;
    replicate: number;
    settings: SearchSettings;
  }) =>
    fitKMeans(matrix, k, { ...settings, start: ['k-means++'] }, new Random(settings.seed, 'refit', replicate))
      ?.labels ?? null,
};
