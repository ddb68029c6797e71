import { Lloyd, type Metric } from '../../cluster/k-means/lloyd.js';
import { type Best, bestOfStarts } from '../../cluster/k-means/starts.js';
import type { Matrix } from '../../data/matrix.js';
import type { Scope } from '../../runtime/memory.js';
import { critCFOf } from '../../validate/crit-cf.js';

/** A partition on a set of variables. Its `score` is its CritCF. */
export type Step = Best & { variables: number[] };

// A backward step among p variables runs k-means for only BUDGET / p of its candidates. Beside running them all, that
// saves a quarter of a command on 3,000 × 40 values, and two fifths on 342 × 85.
const BUDGET = 100;

/** Fits k clusters to sets of variables. `groups` has each variable's columns. */
export class Fitter {
  readonly current: Lloyd;
  private readonly trial: Lloyd;

  constructor(
    scope: Scope,
    matrix: Matrix,
    private readonly groups: number[][],
    k: number,
    metric: Metric,
  ) {
    this.current = new Lloyd(scope, matrix, k, metric);
    this.trial = new Lloyd(scope, matrix, k, metric, this.current);
  }

  private use(lloyd: Lloyd, variables: number[]): void {
    const columns: number[] = [];
    for (const variable of variables) for (const column of this.groups[variable]) columns.push(column);
    lloyd.use(columns);
  }

  /** Makes a step the current partition, and gives its CritCF. */
  settle({ variables, labels }: Step): number {
    this.use(this.current, variables);
    this.current.settle(labels);
    return critCFOf(this.current, variables.length);
  }

  fit(variables: number[], starts: (lloyd: Lloyd) => Float64Array[], maxIterations: number): Step | null {
    const { trial } = this;
    this.use(trial, variables);
    const best = bestOfStarts(trial, starts(trial), maxIterations, () => critCFOf(trial, variables.length));
    return best && { ...best, variables };
  }

  /** The sets that add one variable to the current ones. */
  largerSets(variables: number[]): number[][] {
    return [...this.groups.keys()]
      .filter((added) => !variables.includes(added))
      .map((added) => [...variables, added]);
  }

  /** The sets that drop one of the current variables: as many as the budget allows, of those that separate the current centers best. */
  smallerSets(variables: number[]): number[][] {
    const count = Math.ceil(BUDGET / variables.length);
    const order = [...variables.keys()];
    if (count < variables.length) {
      const scores = this.current.separationsWithout(variables.map((variable) => this.groups[variable]));
      order.sort((a, b) => scores[b] - scores[a]);
    }
    return order.slice(0, count).map((dropped) => variables.toSpliced(dropped, 1));
  }

  /** The best of these sets. Each continues from the current partition, which one variable seldom changes much. */
  bestOf(candidates: number[][], maxIterations: number): Step | null {
    const { current, trial } = this;
    let best: Step | null = null;
    for (const variables of candidates) {
      this.use(trial, variables);
      const outcome = trial.continueFrom(current, maxIterations);
      if (!outcome) continue;
      const score = critCFOf(trial, variables.length);
      if (!best || score > best.score) best = { ...outcome, score, variables, labels: trial.readLabels() };
    }
    return best;
  }
}
