// One run from one start: k-means on curves and then, for a mixture, EM.
import { clusterSizes } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import { orNull } from '../../runtime/errors.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { winners } from '../../synthesize/vote.js';
import type { Smooth } from '../spline/smoother.js';
import { CurveSet, type Totals } from './curve-set.js';
import { type Loss, silhouettesOf } from './losses.js';
import type { Panel } from './panel.js';
import { findWayOut } from './escapes.js';
import { distantStart, randomStart } from './starts.js';

export interface RunSettings {
  mode: 'k-means' | 'mixture';
  loss: Loss;
  maxIterations: number;
  percentChanged: number;
  seed: number;
}

export interface RunInput {
  panel: Panel;
  /** The same subjects, from `coarsened`. */
  coarse?: Panel;
  k: number;
  start: 'random' | 'distant' | Int32Array;
  replicate: number;
  /** Whether EM takes over from k-means after a few iterations. */
  brief?: boolean;
  settings: RunSettings;
  /** What is wanted of it: its labels alone, what compares it with others, or a fit to report, with its large matrices. */
  purpose: keyof typeof TOLERANCE_PER_SUBJECT;
}

export type Exit = 'converged' | 'few-changes' | 'max-iterations';

/** In standardized units, and for the clusters that were not dissolved. */
export interface Run {
  labels: Uint8Array;
  clusters: (Smooth & Totals & { share: number; variance: number })[];
  /** What the best run has the least of. */
  objective: number;
  deviance: number;
  logLikelihood: number;
  silhouette: number;
  iterations: number;
  /** The subjects that moved in the last iteration of k-means. */
  changes: number;
  exit: Exit;
  /** Per cluster, its curve at the knots; empty unless in full. */
  values: Float64Array[];
  losses?: Float64Array;
  posterior?: Float64Array;
}

// A cluster that fits its few visits exactly must not win on likelihood.
const VARIANCE_FLOOR = 1e-8;
// Labels settle long before the likelihood does, and surplus clusters creep upward for ever.
const TOLERANCE_PER_SUBJECT = { labels: 1e-4, comparison: 1e-5, report: 1e-7 };
// On a coarse panel, the steps of EM that share one choice of smoothing.
const SMOOTHING_EVERY = 5;
const BRIEF_ITERATIONS = 3;

function iterateKMeans(set: CurveSet, { loss, maxIterations, percentChanged }: RunSettings) {
  // The subjects of a start that is too small wait outside until there are curves to join.
  while (set.dissolveSmallest());
  for (let iterations = 1; ; iterations++) {
    set.fit();
    set.score(loss);
    let changes = set.assign();
    while (set.dissolveSmallest()) changes += set.assign();
    const settled = set.relevel();
    const exit: Exit | false =
      (changes === 0 && settled && 'converged') ||
      (changes > 0 && 100 * changes <= percentChanged * set.subjects && 'few-changes') ||
      (iterations === maxIterations && 'max-iterations');
    if (exit) return { iterations, changes, exit };
  }
}

/** Goes on from each way out that is found, within the one allowance of iterations. */
function searchKMeans(set: CurveSet, settings: RunSettings) {
  let course = iterateKMeans(set, settings);
  while (course.iterations < settings.maxIterations && set.activeClusters().length > 1) {
    if (!findWayOut(set, settings.loss)) {
      set.fit();
      set.score(settings.loss);
      break;
    }
    const further = iterateKMeans(set, {
      ...settings,
      maxIterations: settings.maxIterations - course.iterations,
    });
    course = { ...further, iterations: course.iterations + further.iterations };
  }
  return course;
}

/** Each cluster's share of the subjects and residual variance, from mean squared losses. */
function spreadsOf(set: CurveSet) {
  const totals = set
    .totals()
    .map((each, c) => (set.active.view[c] ? each : { subjects: 0, freedom: 0, loss: 0 }));
  const subjects = totals.reduce((sum, each) => sum + each.subjects, 0);
  return {
    shares: totals.map((each) => each.subjects / subjects),
    variances: totals.map(({ loss, freedom }) => Math.max(VARIANCE_FLOOR, freedom > 0 ? loss / freedom : 0)),
  };
}

/** A cluster can have weight in a mixture and yet be no subject's likeliest. Returns whether there was one. */
function dissolveUnchosen(set: CurveSet): boolean {
  const active = set.activeClusters();
  const empty = clusterSizes(winners(set.compact(set.shares), active.length), active.length).indexOf(0);
  if (empty >= 0) set.active.view[active[empty]] = 0;
  return empty >= 0;
}

function iterateMixture(set: CurveSet, maxIterations: number, tolerance: number) {
  for (let iterations = 1, previous = -Infinity; ; iterations++) {
    set.fit({ keepsSmoothing: set.panel.coarse && iterations % SMOOTHING_EVERY !== 1 });
    set.score('mean-squared');
    let spreads = spreadsOf(set);
    let logLikelihood = set.posterior(spreads.shares, spreads.variances, set.shares);
    while (set.dissolveSmallest()) {
      spreads = spreadsOf(set);
      logLikelihood = set.posterior(spreads.shares, spreads.variances, set.shares);
    }
    const converged = Math.abs(logLikelihood - previous) < tolerance * set.subjects;
    const ends = converged || iterations >= maxIterations;
    if (ends && !dissolveUnchosen(set)) return { ...spreads, logLikelihood, iterations, converged };
    previous = logLikelihood;
    set.relevel();
  }
}

/** Finds its way on the coarse panel, if there is one, and ends on the true times. */
function descend(
  scope: Scope,
  { panel, coarse: few, k, start, replicate, brief, settings, purpose }: RunInput,
) {
  const { maxIterations, mode } = settings;
  const tolerance = TOLERANCE_PER_SUBJECT[purpose];
  const isGiven = typeof start !== 'string';
  const coarse = isGiven || maxIterations === 1 ? undefined : few;
  const first = new CurveSet(scope, coarse ?? panel, k);
  const random = new Random(settings.seed, `trajectories ${isGiven ? 'given' : start}`, k, replicate);
  first.setLabels(isGiven ? start : (start === 'random' ? randomStart : distantStart)(first, random));
  const most = coarse ? maxIterations - 1 : maxIterations;
  const course = (isGiven || brief ? iterateKMeans : searchKMeans)(first, {
    ...settings,
    maxIterations: brief ? Math.min(most, BRIEF_ITERATIONS) : most,
  });
  const mixture = mode === 'mixture' ? iterateMixture(first, most, tolerance) : undefined;
  if (!coarse) return { set: first, course, mixture };

  const set = first.movedTo(panel);
  if (!mixture) {
    const last = iterateKMeans(set, { ...settings, maxIterations: maxIterations - course.iterations });
    return { set, course: { ...last, iterations: course.iterations + last.iterations }, mixture };
  }
  const last = iterateMixture(set, purpose === 'report' ? maxIterations - mixture.iterations : 1, tolerance);
  return { set, course, mixture: { ...last, iterations: mixture.iterations + last.iterations } };
}

function run(input: RunInput): Run {
  const { k, settings } = input;
  const inFull = input.purpose === 'report';
  return withScope((scope) => {
    const { set, course, mixture } = descend(scope, input);
    const active = set.activeClusters();
    const losses = set.compact(set.losses);
    const objective = mixture ? -mixture.logLikelihood : set.totalLoss();
    if (settings.loss !== 'mean-squared') set.score('mean-squared');
    const { shares, variances } = mixture ?? spreadsOf(set);
    const totals = set.totals();
    const deviance = set.totalLoss();
    const posterior = mixture && set.compact(set.shares);
    const labels = posterior
      ? winners(posterior, active.length)
      : active.length === k
        ? set.labels.view
        : set.labels.view.map((c) => active.indexOf(c));
    return {
      ...course,
      ...(mixture && {
        iterations: course.iterations + mixture.iterations,
        exit: mixture.converged ? 'converged' : 'max-iterations',
      }),
      ...(inFull && { losses, posterior }),
      labels: new Uint8Array(labels),
      values: inFull ? active.map((c) => set.valuesAtKnots(c)) : [],
      clusters: active.map((c) => ({
        ...set.smooths[c],
        ...totals[c],
        share: shares[c],
        variance: variances[c],
      })),
      objective,
      deviance,
      logLikelihood: mixture?.logLikelihood ?? set.posterior(shares, variances, set.shares),
      silhouette: sumOf(silhouettesOf(losses, active.length)) / set.subjects,
    };
  });
}

export type PlannedRun = Pick<RunInput, 'k' | 'start' | 'replicate' | 'brief'>;

export const trajectoryTask = { name: 'trajectories', run };

/** Labels a bootstrap sample afresh, by the better of a start of each kind. */
export const trajectoryRefitTask = {
  name: 'trajectories of a resample',
  run: (input: Omit<RunInput, 'start' | 'purpose'>) =>
    orNull(
      () =>
        (['random', 'distant'] as const)
          .map((start) => run({ ...input, start, purpose: 'labels' }))
          .sort((a, b) => a.objective - b.objective)[0].labels,
    ),
};
