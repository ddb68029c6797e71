import { Lloyd, type Metric } from '../../cluster/k-means/lloyd.js';
import { type Best, bestOfStarts } from '../../cluster/k-means/starts.js';
import { type Matrix, pickMatrixColumns } from '../../data/matrix.js';
import type { Scope } from '../../runtime/memory.js';
import { critCFOf } from '../../validate/crit-cf.js';

export type Step = Best & { variables: number[] };

// A run costs as much as there are variables, so a step among many affords few. Each budget is runs × variables.
const BUDGET = { heat: 200, final: 80 };
/** Among so few variables every candidate is run. */
export const MOST_NARROW = Math.floor(Math.sqrt(BUDGET.heat));
// Past this many variables one of them changes so little that the first round tells a candidate's worth.
const VERY_WIDE = 36;
const HEAT_ITERATIONS = 4;

/** Fits to sets of variables, among those that it `holds`. */
export class Fitter {
  readonly current: Lloyd;
  private readonly trial: Lloyd;
  /** The columns of the whole matrix that it has. */
  readonly columns: number[];
  private readonly groups: number[][] = [];

  constructor(
    scope: Scope,
    { matrix, groups, settings }: { matrix: Matrix; groups: number[][]; settings: Metric },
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
