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

// Each iteration makes several short vectors, and a plain array is far cheaper to make than a typed one.
type Vector = number[];

function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a + factor·b. */
function plus(a: Vector, factor: number, b: Vector): Vector {
  const sum = a.slice();
  for (let i = 0; i < sum.length; i++) sum[i] += factor * b[i];
  return sum;
}

/** Centers, with what a plain iteration from them tells. */
interface Point {
  centers: Vector;
  objective: number;
  gradient: Vector;
  /** Per coordinate, the length of the plain step for a unit of gradient. */
  stepSizes: Vector;
  /** Where the plain step leads. */
  next: Vector;
}

function pointAt(centers: Vector, { objective, masses, next }: Step): Point {
  const columns = centers.length / masses.length;
  const point = {
    centers,
    objective,
    gradient: centers.slice(),
    stepSizes: centers.slice(),
    next: centers.slice(),
  };
  for (let i = 0; i < centers.length; i++) {
    const slope = 2 * masses[Math.floor(i / columns)];
    point.gradient[i] = slope * (centers[i] - next[i]);
    point.stepSizes[i] = slope > 0 ? 1 / slope : 0;
    point.next[i] = next[i];
  }
  return point;
}

/** What BFGS learns from one move. */
interface Correction {
  move: Vector;
  gradientChange: Vector;
  curvature: number;
}

/** Minimizes the objective from `start`. Each call of `step` counts as an iteration. */
export function descend(start: Float64Array, step: (centers: Vector) => Step, stop: Stop): Descent {
  let point: Point | undefined;
  let history: Correction[] = [];
  let stretch = 1;
  let trial = [...start];
  for (let iterations = 1; iterations <= stop.maxIterations; iterations++) {
    const result = step(trial);
    if (point && trial !== point.next && !(result.objective <= point.objective * (1 + ROUNDING))) {
      history = [];
      stretch = 1;
      trial = point.next;
      continue;
    }
    if (hasConverged(trial, result, stop.tolerance))
      return { centers: new Float64Array(trial), objective: result.objective, iterations, converged: true };

    const previous = point;
    point = pointAt(trial, result);
    if (previous && iterations > PLAIN_STEPS) {
      const move = plus(point.centers, -1, previous.centers);
      const gradientChange = plus(point.gradient, -1, previous.gradient);
      const curvature = dot(move, gradientChange);
      if (curvature > 0) history = [...history, { move, gradientChange, curvature }].slice(-HISTORY);
      // Where the objective curves down, as beside a saddle, the curvature says nothing of how far to go.
      stretch = curvature > 0 ? 1 : 2 * stretch;
    }
    trial = stretch > 1 || history.length > 0 ? quasiNewtonStep(point, history, stretch) : point.next;
  }
  const { centers = trial, objective = Infinity } = point ?? {};
  return { centers: new Float64Array(centers), objective, iterations: stop.maxIterations, converged: false };
}

function hasConverged(centers: Vector, { objective, masses, next }: Step, tolerance: number): boolean {
  const columns = centers.length / masses.length;
  const squaredRadius = objective / masses.reduce((sum, mass) => sum + mass, Number.MIN_VALUE);
  for (let c = 0, i = 0; c < masses.length; c++) {
    let move = 0;
    let norm = 0;
    for (let j = 0; j < columns; j++, i++) {
      move += (next[i] - centers[i]) * (next[i] - centers[i]);
      norm += centers[i] * centers[i];
    }
    if (move > tolerance * tolerance * squaredRadius + 1e-26 * norm) return false;
  }
  return true;
}

/** The two-loop recursion, with the plain step as the first guess of the inverse Hessian. Returns the new centers. */
function quasiNewtonStep({ centers, gradient, stepSizes }: Point, history: Correction[], stretch: number) {
  let direction = gradient.slice();
  const shares = new Array<number>(history.length);
  for (let h = history.length - 1; h >= 0; h--) {
    shares[h] = dot(history[h].move, direction) / history[h].curvature;
    direction = plus(direction, -shares[h], history[h].gradientChange);
  }
  const latest = history.at(-1);
  const gain = latest
    ? latest.curvature /
      dot(
        latest.gradientChange.map((change) => change * change),
        stepSizes,
      )
    : 1;
  for (let i = 0; i < direction.length; i++) direction[i] *= gain * stepSizes[i];
  for (let h = 0; h < history.length; h++) {
    const { move, gradientChange, curvature } = history[h];
    direction = plus(direction, shares[h] - dot(gradientChange, direction) / curvature, move);
  }
  return plus(centers, -stretch, direction);
}
