// Fuzzy c-means moves each center down the gradient of its objective, by a step of 1 / (2·mass). That makes it the
// first step of a quasi-Newton method, and limited-memory BFGS (Nocedal 1980) takes it from there. Unlike
// extrapolation of the fixed point, this is not drawn to saddles. A step that raises the objective is replaced by
// the plain one, which cannot.

/** One plain iteration. The arrays may be overwritten by the next. */
export interface Step {
  /** At the centers that the step started from. */
  objective: number;
  masses: Float64Array;
  next: Float64Array;
}

export interface Stop {
  maxIterations: number;
  /** Converged once no center would move by more than this share of the clusters' radius. */
  tolerance: number;
}

export interface Descent {
  centers: Float64Array;
  objective: number;
  iterations: number;
  converged: boolean;
}

const HISTORY = 5;
const PLAIN_STEPS = 2;
// The objective is a sum with rounding error, which must not pass for a rise.
const ROUNDING = 1e-12;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

interface Pair {
  move: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
  share: number;
}

/** Reusable across runs on centers of one shape. */
export class Descender {
  private readonly gradient: Float64Array;
  private readonly plain: Float64Array;
  private readonly stepSizes: Float64Array;
  private readonly trial: Float64Array;
  private readonly history: Pair[] = [];
  private readonly spare: Pair[];

  constructor(
    private readonly k: number,
    private readonly columns: number,
  ) {
    const size = k * columns;
    const store = new Float64Array(size * (6 + 2 * HISTORY));
    let used = 0;
    const vector = () => store.subarray(used, (used += size));
    [this.gradient, this.plain, this.stepSizes, this.trial] = [vector(), vector(), vector(), vector()];
    this.spare = Array.from({ length: HISTORY + 1 }, () => ({
      move: vector(),
      gradientChange: vector(),
      curvature: 0,
      share: 0,
    }));
  }

  run(
    start: Float64Array,
    step: (centers: Float64Array) => Step,
    { maxIterations, tolerance }: Stop,
  ): Descent {
    const { trial } = this;
    const centers = start.slice();
    let objective = Infinity;
    let bold = false;
    let stretch = 1;
    trial.set(start);
    this.forget();
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      const result = step(trial);
      if (bold && !(result.objective <= objective * (1 + ROUNDING))) {
        this.forget();
        [bold, stretch] = [false, 1];
        trial.set(this.plain);
        continue;
      }
      objective = result.objective;
      const concave = this.accept(centers, result, iterations > PLAIN_STEPS);
      if (this.hasConverged(centers, result, tolerance))
        return { centers, objective, iterations, converged: true };

      // Where the objective curves down, as beside a saddle, the curvature says nothing of how far to go.
      stretch = concave ? 2 * stretch : 1;
      bold = concave || this.history.length > 0;
      if (bold) this.propose(centers, stretch);
      else trial.set(this.plain);
    }
    return { centers, objective, iterations: maxIterations, converged: false };
  }

  private forget(): void {
    this.spare.push(...this.history.splice(0));
  }

  /** Moves `centers` to the trial. Returns whether the objective curved down along the way. */
  private accept(centers: Float64Array, { masses, next }: Step, learn: boolean): boolean {
    const { trial, gradient, stepSizes, columns } = this;
    const pair = this.spare[this.spare.length - 1];
    const { move, gradientChange } = pair;
    for (let c = 0, i = 0; c < this.k; c++) {
      const slope = 2 * masses[c];
      const size = slope > 0 ? 1 / slope : 0;
      for (let j = 0; j < columns; j++, i++) {
        const value = slope * (trial[i] - next[i]);
        move[i] = trial[i] - centers[i];
        gradientChange[i] = value - gradient[i];
        gradient[i] = value;
        stepSizes[i] = size;
      }
    }
    centers.set(trial);
    this.plain.set(next);
    if (!learn) return false;
    pair.curvature = dot(move, gradientChange);
    if (!(pair.curvature > 0)) return true;
    this.history.push(pair);
    this.spare.pop();
    if (this.history.length > HISTORY) this.spare.push(...this.history.splice(0, 1));
    return false;
  }

  private hasConverged(centers: Float64Array, { objective, masses, next }: Step, tolerance: number): boolean {
    const squaredRadius = objective / masses.reduce((sum, mass) => sum + mass, Number.MIN_VALUE);
    for (let c = 0, i = 0; c < this.k; c++) {
      let move = 0;
      let norm = 0;
      for (let j = 0; j < this.columns; j++, i++) {
        move += (next[i] - centers[i]) * (next[i] - centers[i]);
        norm += centers[i] * centers[i];
      }
      if (move > tolerance * tolerance * squaredRadius + 1e-26 * norm) return false;
    }
    return true;
  }

  /** The two-loop recursion, with the plain step as the first guess of the inverse Hessian. */
  private propose(centers: Float64Array, stretch: number): void {
    const { trial, history, stepSizes } = this;
    trial.set(this.gradient);
    for (let h = history.length - 1; h >= 0; h--) {
      const pair = history[h];
      pair.share = dot(pair.move, trial) / pair.curvature;
      addScaled(trial, pair.gradientChange, -pair.share);
    }
    let gain = 1;
    if (history.length > 0) {
      const { gradientChange, curvature } = history[history.length - 1];
      let size = 0;
      for (let i = 0; i < trial.length; i++) size += gradientChange[i] * gradientChange[i] * stepSizes[i];
      gain = curvature / size;
    }
    for (let i = 0; i < trial.length; i++) trial[i] *= gain * stepSizes[i];
    for (const pair of history) {
      addScaled(trial, pair.move, pair.share - dot(pair.gradientChange, trial) / pair.curvature);
    }
    for (let i = 0; i < trial.length; i++) trial[i] = centers[i] - stretch * trial[i];
  }
}
