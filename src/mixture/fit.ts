// One mixture, fitted from several starts.
import { handfuls } from '../data/labels.js';
import type { Matrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { withScope } from '../runtime/memory.js';
import { Random } from '../runtime/random.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { winners } from '../synthesize/vote.js';
import type { Estimates, Mixture } from './block.js';
import { posteriorEntropy } from './criteria.js';
import type { Dataset } from './dataset.js';
import type { EmRun } from './em.js';
import { blockInputs, countParameters } from './layout.js';
import { featureViews, startingPartitions } from './partitions.js';
import { withoutCovariates } from './residuals.js';
import { type Replication, replicateStarts, stepFrom } from './starts.js';
import { bindMixture } from './steps.js';
import { DEGREES, LEAST_TAIL_GAIN, SHORTEST_TAILS, hasLongTails } from './tails.js';

export interface EmSettings {
  /** The number of fresh starts. */
  starts: number;
  maxIterations: number;
  /** A fit has converged once a round of EM gains less than this log-likelihood per subject. */
  tolerance: number;
  seed: number;
}

/** Its `logLikelihood` is in working units, and has no prior in it. */
export interface Fit<Model extends Mixture = Mixture> extends EmRun<Estimates>, Replication {
  mixture: Model;
  k: number;
  parameterCount: number;
  /** Of the subjects' probabilities of the classes. */
  entropy: number;
  /** Each row's likeliest class, and the weight of the rows of each class. */
  labels: Int32Array;
  sizes: number[];
}

export interface FitRequest<Model extends Mixture = Mixture> {
  data: Dataset;
  mixture: Model;
  settings: EmSettings;
  /** Starts beside the fresh ones: a class per row, or the values of a fit. */
  from?: (Int32Array | Float64Array)[];
  /** How many of the starts are run to their end. Default: all. */
  finalists?: number;
  /** Whether to go on to t distributions with shorter tails, while they gain. */
  shortenTails?: boolean;
}

export const isUsable = ({ estimates, sizes }: Fit): boolean =>
  !estimates.collapsed && sizes.every((size) => size > 0);

/** Whether its classes can stand for groups: it has not collapsed, and no class is a handful of subjects. */
export function isSound(fit: Fit): boolean {
  return isUsable(fit) && handfuls({ k: fit.k, sizes: fit.sizes.toSorted((a, b) => b - a) }).length === 0;
}

// Whitening needs the covariance of all features, which for more would cost more than the fit.
const MOST_WHITENED = 1000;

/** The rows as points, in each way that k-means is to see them. */
export function startingViews(data: Dataset, mixture: Mixture): Matrix[] {
  const blocks = blockInputs(data, mixture).map(({ kind, input }) => ({
    kind,
    features: kind.features(input).map((feature) => withoutCovariates(feature, data)),
  }));
  const all = blocks.flatMap(({ features }) => features);
  const areCorrelated = blocks.some(({ kind, features }) => kind.correlatedFeatures && features.length > 1);
  return featureViews(all, areCorrelated && all.length <= MOST_WHITENED);
}

/** The fresh starts of a request, as a class per row; −1 for none. `views` saves working those out again. */
export function freshStarts({ data, mixture, settings }: FitRequest, views?: Matrix[]): Int32Array[] {
  const { k } = mixture;
  const rows = data.weights.length;
  if (settings.starts === 0) return [];
  if (k === 1) return [new Int32Array(rows)];
  const random = new Random(settings.seed, 'mixture starts', k);
  // A few subjects per class make starts that differ far more than those of k-means. They find curves that cross where
  // subjects are seen only briefly, and rare patterns of answers, but are too few for some blocks.
  const canSeed = !blockInputs(data, mixture).some(({ kind }) => kind.needsManyRows);
  const seeded = Array.from({ length: canSeed ? Math.floor(settings.starts / 3) : 0 }, (_, start) => {
    const labels = new Int32Array(rows).fill(-1);
    const chosen = random.permutation(rows).subarray(0, k * (start % 2 === 0 ? 5 : 20));
    chosen.forEach((row, at) => (labels[row] = at % k));
    return labels;
  });
  const count = settings.starts - seeded.length;
  return [...startingPartitions(views ?? startingViews(data, mixture), k, count, random), ...seeded];
}

// In log-likelihood. A class that long tails had swallowed gains far more; two maxima differ by less through chance alone.
const SWALLOWED_CLASS_GAIN = 10;

// Per subject. A rough form is not run on beyond this, since its own error is as large.
const ROUGH_TOLERANCE = 1e-5;

/** Where a block has a rough form, the starts race under that, and only their winner goes on under the exact one. */
export function fitMixture<Model extends Mixture>(request: FitRequest<Model>): Fit<Model> {
  const { data, mixture, settings, from = [] } = request;
  const isNearItsEnd =
    settings.tolerance < ROUGH_TOLERANCE &&
    settings.starts === 0 &&
    from.length === 1 &&
    from[0] instanceof Float64Array;
  if (isNearItsEnd || !blockInputs(data, mixture).some(({ kind }) => kind.hasRoughForm?.(mixture)))
    return fitFromStarts(request);
  const tolerance = Math.max(ROUGH_TOLERANCE, settings.tolerance);
  const rough = fitFromStarts({
    ...request,
    mixture: { ...mixture, accuracy: 'rough' },
    settings: { ...settings, tolerance },
  });
  const found = { ...rough, mixture: { ...mixture, degrees: rough.mixture.degrees } };
  if (found.estimates.collapsed) return found;
  // A fit that is loose anyway needs only its likelihood from the exact form.
  const isLoose = settings.tolerance > ROUGH_TOLERANCE;
  const exact = fitFromStarts(resuming(data, found, isLoose ? { ...settings, maxIterations: 1 } : settings));
  return { ...continued(found, exact), converged: isLoose ? found.converged : exact.converged };
}

function fitFromStarts<Model extends Mixture>(request: FitRequest<Model>): Fit<Model> {
  const { data, mixture, settings, from = [] } = request;
  const { k } = mixture;
  const starts = [...from, ...freshStarts(request)];
  const limits = { maxIterations: settings.maxIterations, gain: settings.tolerance * sumOf(data.weights) };
  const fit = withScope((scope): Fit<Model> => {
    const steps = bindMixture(scope, data, mixture);
    const runs = starts.map((start) =>
      start instanceof Int32Array
        ? stepFrom(steps, steps.initial(), start)
        : { estimates: { values: start }, logLikelihood: -Infinity, iterations: 0, converged: false },
    );
    const best = replicateStarts(steps, runs, request.finalists ?? runs.length, limits);
    if (!steps.isAt(best.estimates.values)) steps.eStep(best.estimates);
    const isPossible = Number.isFinite(steps.logLikelihood());
    const posterior = steps.posterior();
    const labels = winners(posterior, k);
    return {
      ...best,
      estimates: { values: best.estimates.values, collapsed: !isPossible || best.estimates.collapsed },
      logLikelihood: isPossible ? steps.logLikelihood() : -Infinity,
      mixture,
      k,
      parameterCount: countParameters(mixture),
      entropy: posteriorEntropy(posterior, data.weights),
      labels,
      sizes: Array.from(sumsByGroup(data.weights, labels, k)),
    };
  });
  if (!request.shortenTails) return fit;
  const best = withBestTails(data, fit, settings);
  const partitions = starts.filter((start) => start instanceof Int32Array);
  if (k === 1 || partitions.length === 0 || !hasLongTails(best.mixture)) return best;
  // Long tails can swallow a small class that lies far out, which the same starts find under short ones.
  const short = fitFromStarts({
    ...request,
    mixture: { ...mixture, degrees: SHORTEST_TAILS },
    from: partitions,
    settings: { ...settings, starts: 0 },
    shortenTails: false,
  });
  return isSound(short) && short.logLikelihood > best.logLikelihood + SWALLOWED_CLASS_GAIN ? short : best;
}

/** The request that goes on from a fit, on these rows, which may be more than it has seen. */
export function resuming<Model extends Mixture>(
  data: Dataset,
  { mixture, estimates }: Pick<Fit<Model>, 'mixture' | 'estimates'>,
  settings: EmSettings,
): FitRequest<Model> {
  return { data, mixture, from: [estimates.values], settings: { ...settings, starts: 0 } };
}

/** The `end` of a fit that was resumed, with the record of the starts that it came from. */
export function continued<Model extends Mixture>(before: Fit<Model>, end: Fit<Model>): Fit<Model> {
  const { finished, reached } = before;
  return { ...end, finished, reached, iterations: before.iterations + end.iterations };
}

function withBestTails<Model extends Mixture>(data: Dataset, first: Fit<Model>, settings: EmSettings) {
  let best = first;
  const shorter = DEGREES.filter((degrees) => degrees > (first.mixture.degrees ?? Infinity));
  for (const degrees of first.estimates.collapsed ? [] : shorter) {
    const next = fitMixture(resuming(data, { ...best, mixture: { ...best.mixture, degrees } }, settings));
    if (next.logLikelihood <= best.logLikelihood + LEAST_TAIL_GAIN) break;
    best = continued(best, next);
  }
  return best;
}
