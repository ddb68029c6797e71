// One run from one start: k-means on curves and then, for a mixture, EM.
import { clusterSizes } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import { orNull } from '../../runtime/errors.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { winners } from '../../synthesize/vote.js';
import { type Smooth, effectiveDf } from '../spline/smoother.js';
import { CurveSet, type Totals } from './curve-set.js';
import { type Loss, silhouettesOf } from './losses.js';
import type { Panel } from './panel.js';
import { escapeLocalMinimum } from './escapes.js';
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
  /** Sets the tolerance. Only a run for the report returns its large matrices. */
  purpose: keyof typeof TOLERANCE_PER_SUBJECT;
}

export type Exit = 'converged' | 'few-changes' | 'max-iterations';

/** In standardized units, and for the clusters that were not dissolved. */
export interface Run {
  labels: Uint8Array;
  clusters: (Smooth & Totals & { edf: number; share: number; variance: number })[];
  /** The total loss, or for a mixture the negative log-likelihood. Lower is better. */
  objective: number;
  deviance: number;
  logLikelihood: number;
  silhouette: number;
  iterations: number;
  /** The subjects that moved in the last iteration of k-means. */
  changes: number;
  exit: Exit;
  /** Per cluster, its curve at the knots; empty unless the run is for the report. */
  values: Float64Array[];
  losses?: Float64Array;
  posterior?: Float64Array;
}

// A cluster that fits its few visits exactly must not win on likelihood.
const VARIANCE_FLOOR = 1e-8;
// Labels settle long before the likelihood does, which with too many clusters goes on rising slowly for ever.
const TOLERANCE_PER_SUBJECT = { labels: 1e-4, comparison: 1e-5, report: 1e-7 };
const BRIEF_ITERATIONS = 3;
const STARTS = { random: randomStart, distant: distantStart };

/** `spent` is the number of iterations that the run has had already. */
function iterateKMeans(set: CurveSet, { loss, maxIterations, percentChanged }: RunSettings, spent = 0) {
  // A starting cluster with too few visits gets no curve. Its subjects join the others at the first assignment.
  while (set.dissolveSmallest());
  for (let iterations = spent + 1; ; iterations++) {
    set.fit();
    set.score(loss);
    let changes = set.assign();
    while (set.dissolveSmallest()) changes += set.assign();
    const settled = set.relevel();
    const ended = (exit: Exit) => ({ iterations, changes, exit });
    if (changes === 0 && settled) return ended('converged');
    if (changes > 0 && 100 * changes <= percentChanged * set.subjects) return ended('few-changes');
    if (iterations === maxIterations) return ended('max-iterations');
  }
}

/** k-means that goes on after each escape from a local minimum. All its iterations count toward `maxIterations`. */
function searchKMeans(set: CurveSet, settings: RunSettings) {
  let kMeans = iterateKMeans(set, settings);
  while (kMeans.iterations < settings.maxIterations && set.activeClusters().length > 1) {
    if (!escapeLocalMinimum(set, settings.loss)) {
      set.fit();
      set.score(settings.loss);
      break;
    }
    kMeans = iterateKMeans(set, settings, kMeans.iterations);
  }
  return kMeans;
}

/** Each cluster's share of the subjects and residual variance, from mean squared losses. */
function mixtureParameters(set: CurveSet) {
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

/** Plain EM. The smoothing is chosen anew at each step, so the likelihood may fall, which rules out the extrapolation of `runEm`. */
function iterateMixture(set: CurveSet, maxIterations: number, tolerance: number) {
  for (let iterations = 1, previous = -Infinity; ; iterations++) {
    set.fit();
    set.score('mean-squared');
    let parameters, logLikelihood;
    do {
      parameters = mixtureParameters(set);
      logLikelihood = set.posterior(parameters.shares, parameters.variances, set.shares);
    } while (set.dissolveSmallest());
    const converged = Math.abs(logLikelihood - previous) < tolerance * set.subjects;
    const ends = converged || iterations >= maxIterations;
    if (ends && !dissolveUnchosen(set)) return { ...parameters, logLikelihood, iterations, converged };
    previous = logLikelihood;
    set.relevel();
  }
}

/** Iterates on the coarse panel, if there is one, and ends on the true times. */
function fitCurves(scope: Scope, input: RunInput) {
  const { panel, k, start, replicate, brief, settings, purpose } = input;
  const { maxIterations, mode } = settings;
  const tolerance = TOLERANCE_PER_SUBJECT[purpose];
  const isGiven = typeof start !== 'string';
  const coarse = isGiven || maxIterations === 1 ? undefined : input.coarse;
  const first = new CurveSet(scope, coarse ?? panel, k);
  const random = new Random(settings.seed, `trajectories ${isGiven ? 'given' : start}`, k, replicate);
  first.setLabels(isGiven ? start : STARTS[start](first, random));
  // One iteration is kept back for the true times.
  const most = coarse ? maxIterations - 1 : maxIterations;
  const limited = { ...settings, maxIterations: brief ? Math.min(most, BRIEF_ITERATIONS) : most };
  const kMeans = isGiven || brief ? iterateKMeans(first, limited) : searchKMeans(first, limited);
  const mixture = mode === 'mixture' ? iterateMixture(first, most, tolerance) : undefined;
  if (!coarse) return { set: first, kMeans, mixture };

  const set = first.movedTo(panel);
  if (!mixture) return { set, kMeans: iterateKMeans(set, settings, kMeans.iterations), mixture };
  const last = iterateMixture(set, purpose === 'report' ? maxIterations - mixture.iterations : 1, tolerance);
  return { set, kMeans, mixture: { ...last, iterations: mixture.iterations + last.iterations } };
}

function run(input: RunInput): Run {
  const { settings } = input;
  const inFull = input.purpose === 'report';
  return withScope((scope) => {
    const { set, kMeans, mixture } = fitCurves(scope, input);
    const active = set.activeClusters();
    const losses = set.compact(set.losses);
    const objective = mixture ? -mixture.logLikelihood : set.totalLoss();
    if (settings.loss !== 'mean-squared') set.score('mean-squared');
    const { shares, variances } = mixture ?? mixtureParameters(set);
    const totals = set.totals();
    const deviance = set.totalLoss();
    const posterior = mixture && set.compact(set.shares);
    const labels = posterior
      ? winners(posterior, active.length)
      : set.labels.view.map((c) => active.indexOf(c));
    return {
      ...kMeans,
      ...(mixture && {
        iterations: kMeans.iterations + mixture.iterations,
        exit: mixture.converged ? 'converged' : 'max-iterations',
      }),
      ...(inFull && { losses, posterior }),
      labels: new Uint8Array(labels),
      values: inFull ? active.map((c) => set.valuesAtKnots(c)) : [],
      clusters: active.map((c) => ({
        ...set.smooths[c],
        ...totals[c],
        edf: effectiveDf(set.smooths[c]),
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
