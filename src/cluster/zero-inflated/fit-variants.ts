// Every variant of the model at one k.
import { maxBy } from '../../data/max-by.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { type EmLimits, type EmRun, runEm } from '../../mixture/em.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { bicOf, posteriorEntropy } from '../../mixture/criteria.js';
import { raceStarts, stepFrom } from '../../mixture/starts.js';
import { emStepsFor, estimatorFor } from './estimator.js';
import {
  type ZeroMixture,
  type Rows,
  type Distribution,
  type Variant,
  clusterPosterior,
  subjectsIn,
} from './mixture.js';
import { countParameters, dropUnused, linkPatterns } from './patterns.js';
import { equalClusters, isAllZero, partitions, separatePatterns } from './starts.js';

export interface FitSettings extends Distribution {
  parameters: Variant['parameters'][];
  covariance: CovarianceModel[];
  dropPatterns: boolean;
  starts: number;
  maxIterations: number;
  /** Log-likelihood per subject. */
  tolerance: number;
  seed: number;
}

export interface VariantsInput {
  rows: Rows;
  k: number;
  /** A cluster per distinct row. */
  start?: Int32Array;
  settings: FitSettings;
  /** The BIC that a fit must reach to be chosen. One that plainly will not is given up. */
  toBeat?: number;
}

export interface VariantFit extends EmRun<ZeroMixture>, Variant {
  parameterCount: number;
  /** Of the subjects' probabilities of the clusters. */
  entropy: number;
  bic: number;
}

/** Rows × (k + 1). A row that is zero in every variable is wholly in the last group. */
export function posteriorOfRows(
  mixture: ZeroMixture,
  k: number,
  distribution: Distribution,
  rows: Rows,
): Float64Array {
  const posterior = withScope((scope) =>
    clusterPosterior(emStepsFor(scope, rows, distribution, 'one'), mixture, k),
  );
  const allZero = [...new Float64Array(k), 1];
  for (let row = 0; row < rows.count; row++) if (isAllZero(rows, row)) posterior.set(allZero, row * (k + 1));
  return posterior.map((chance) => Math.min(1, chance));
}

// With too many clusters the likelihood goes on rising for ever, by far less than a parameter costs. So the search
// stops at this tolerance, and only the fit that is chosen is run to the end.
const SEARCH_TOLERANCE = 2e-6;
// A fit that only serves as the start of another stops at this many times the tolerance.
const AS_A_START = 30;
// A fit that cannot win is still run to this tolerance, since it is listed and may be the start of another.
const HOPELESS_TOLERANCE = 2e-4;
// Free means per pattern are tried with every covariance model only if they come this near on the best one.
const BIC_MARGIN = 10;

/** Runs the shared EM for any variant, on one set of rows. */
function variantFitter(scope: Scope, rows: Rows, settings: FitSettings, toBeat = -Infinity) {
  const em = emStepsFor(scope, rows, settings);
  const subjects = subjectsIn(rows);
  const estimator = (variant: Variant) => estimatorFor(em, settings, variant);

  function searchLimits(variant: Variant, mixture: ZeroMixture): EmLimits {
    const tolerance = Math.max(SEARCH_TOLERANCE, settings.tolerance);
    const penalty = bicOf(0, countParameters(mixture, settings, variant, rows), subjects);
    return {
      maxIterations: settings.maxIterations,
      gain: tolerance * subjects * (settings.parameters.includes(variant.parameters) ? 1 : AS_A_START),
      goal: { logLikelihood: (toBeat - penalty) / 2, gain: HOPELESS_TOLERANCE * subjects },
    };
  }

  /** The best run from these starts, each a mixture and perhaps a partition for its first step. */
  function race(variant: Variant, starts: [ZeroMixture, Int32Array?][]): EmRun<ZeroMixture> {
    const runs = starts.map(([mixture, labels]) => stepFrom(estimator(variant), mixture, labels));
    return raceStarts(estimator(variant), runs, searchLimits(variant, runs[0].estimates));
  }

  function runFurther(
    variant: Variant,
    run: EmRun<ZeroMixture>,
    from: ZeroMixture,
    limits: EmLimits,
  ): EmRun<ZeroMixture> {
    const further = runEm(estimator(variant), from, limits);
    return { ...further, iterations: run.iterations + further.iterations };
  }

  function assess({ k, parameters, covariance }: Variant, run: EmRun<ZeroMixture>): VariantFit {
    const entropy = posteriorEntropy(clusterPosterior(em, run.estimates, k), rows.weights);
    const parameterCount = countParameters(run.estimates, settings, { k, parameters, covariance }, rows);
    const bic = bicOf(run.logLikelihood, parameterCount, subjects);
    return { ...run, k, parameters, covariance, parameterCount, entropy, bic };
  }

  /** Drops the components that are not needed, and assesses what is left. */
  function finish(variant: Variant, raced: EmRun<ZeroMixture>): VariantFit {
    const needsLinks = settings.family === 'poisson' && variant.parameters === 'by-pattern';
    const linked = (run: EmRun<ZeroMixture>) =>
      needsLinks ? { ...run, estimates: linkPatterns(run.estimates, settings, variant.k) } : run;
    const run = linked(raced);
    const mayDrop = settings.dropPatterns && settings.zeros === 'patterns' && !run.estimates.collapsed;
    const lean = mayDrop ? dropUnused(em, run.estimates, settings, variant, rows) : run.estimates;
    if (lean === run.estimates) return assess(variant, run);
    return assess(variant, linked(runFurther(variant, run, lean, searchLimits(variant, lean))));
  }

  /** Runs a fit on to the tolerance that the user set. */
  function polish(fit: VariantFit): VariantFit {
    const limits = {
      maxIterations: settings.maxIterations - fit.iterations,
      gain: settings.tolerance * subjects,
    };
    return assess(fit, runFurther(fit, fit, fit.estimates, limits));
  }

  return { race, finish, polish };
}

function fitVariants(scope: Scope, { rows, k, start, settings, toBeat }: VariantsInput): VariantFit[] {
  const { race, finish } = variantFitter(scope, rows, settings, toBeat);
  const blank = equalClusters(rows, settings);
  const { byLevel, spreadOut } = partitions(rows, settings);
  const fromLabels = (variant: Variant, all: Int32Array[]) =>
    all.map((labels): [ZeroMixture, Int32Array] => [blank(variant), labels]);
  const isSearched = !start && k > 1;
  const random = new Random(settings.seed, 'mixture starts', k);
  const labels = [
    start ?? byLevel(k, false),
    ...(isSearched ? spreadOut(k, settings.starts - 1, random) : []),
  ];

  // The starts race under two covariance models, a simple one and the freest. Every other goes on from the two winners.
  const models = settings.family === 'poisson' ? [null] : settings.covariance;
  const variants = models.map((covariance): Variant => ({ k, parameters: 'shared', covariance }));
  const simple = variants.find(({ covariance }) => covariance === 'EEE') ?? variants[0];
  const raced = new Map<Variant, EmRun<ZeroMixture>>();
  for (const variant of start ? variants : new Set([simple, variants[variants.length - 1]]))
    raced.set(variant, race(variant, fromLabels(variant, labels)));
  const winners = [...raced.values()].map(({ estimates }): [ZeroMixture] => [estimates]);
  const runs = variants.map((variant) => raced.get(variant) ?? race(variant, winners));

  const byPattern = (at: number) => {
    const variant: Variant = { ...variants[at], parameters: 'by-pattern' };
    const fresh = isSearched ? fromLabels(variant, [byLevel(k, true)]) : [];
    return finish(variant, race(variant, [[separatePatterns(runs[at].estimates, settings)], ...fresh]));
  };
  if (!settings.parameters.includes('shared')) return runs.map((_, at) => byPattern(at));
  const shared = runs.map((run, at) => finish(variants[at], run));
  if (!settings.parameters.includes('by-pattern')) return shared;
  const score = (fit: VariantFit) => (fit.estimates.collapsed ? -Number.MAX_VALUE : fit.bic);
  const top = shared.indexOf(maxBy(shared, score));
  const probe = byPattern(top);
  const isPromising = score(probe) > score(shared[top]) - BIC_MARGIN;
  return [...shared, ...(isPromising ? runs.map((_, at) => (at === top ? probe : byPattern(at))) : [probe])];
}

export const variantsTask = {
  name: 'zero-inflated mixtures',
  run: (input: VariantsInput) => withScope((scope) => fitVariants(scope, input)),
};

export const polishTask = {
  name: 'the chosen mixture to convergence',
  run: ({ rows, fit, settings }: Pick<VariantsInput, 'rows' | 'settings'> & { fit: VariantFit }) =>
    withScope((scope) => variantFitter(scope, rows, settings).polish(fit)),
};
