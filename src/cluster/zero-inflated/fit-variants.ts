// Every variant of the model at one k.
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { type EmRun, runEm } from '../../mixture/em.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { bicOf, entropyOf } from '../../mixture/criteria.js';
import { raceStarts, stepFrom } from '../../mixture/starts.js';
import { engineFor, estimatorFor } from './estimator.js';
import {
  type Engine,
  type Mixture,
  type Rows,
  type Structure,
  type Variant,
  byCluster,
  subjectsIn,
} from './mixture.js';
import { countParameters, dropUnused, linkPatterns } from './patterns.js';
import { equalClusters, isAllZero, partitions, separatePatterns } from './starts.js';

export interface MixtureSettings extends Structure {
  parameters: Variant['parameters'][];
  covariance: CovarianceModel[];
  dropPatterns: boolean;
  starts: number;
  maxIterations: number;
  /** Log-likelihood per subject. */
  tolerance: number;
  seed: number;
}

export interface MixtureInput {
  rows: Rows;
  k: number;
  /** A cluster per distinct row. */
  start: Int32Array | undefined;
  settings: MixtureSettings;
  /** The BIC that a fit must reach to be chosen. One that plainly will not is given up. */
  toBeat?: number;
}

export interface MixtureFit extends EmRun<Mixture>, Variant {
  parameterCount: number;
  /** Of the subjects' probabilities of the clusters. */
  entropy: number;
  bic: number;
}

/** Rows × (k + 1); the last is the component of zeros. */
export function clusterPosterior(engine: Engine, mixture: Mixture, k: number): Float64Array {
  engine.expect(mixture, { keepPosterior: true });
  return byCluster(engine.posterior(mixture), mixture, k);
}

/** The same from the rows alone. A row that is zero in every variable is wholly in the last group. */
export function mixturePosterior(
  mixture: Mixture,
  k: number,
  structure: Structure,
  rows: Rows,
): Float64Array {
  const posterior = withScope((scope) =>
    clusterPosterior(engineFor(scope, rows, structure, 'one'), mixture, k),
  );
  for (let row = 0; row < rows.count; row++)
    if (isAllZero(rows, row)) posterior.fill(0, row * (k + 1), (row + 1) * (k + 1))[row * (k + 1) + k] = 1;
  return posterior.map((chance) => Math.min(1, chance));
}

function assess(
  engine: Engine,
  rows: Rows,
  structure: Structure,
  variant: Variant,
  fit: EmRun<Mixture>,
): MixtureFit {
  const { k, parameters, covariance } = variant;
  const entropy = entropyOf(clusterPosterior(engine, fit.estimates, k), rows.weights);
  const parameterCount = countParameters(fit.estimates, structure, variant, rows);
  const bic = bicOf(fit.logLikelihood, parameterCount, subjectsIn(rows));
  return { ...fit, k, parameters, covariance, parameterCount, entropy, bic };
}

// Surplus clusters creep upward for ever, by far less than a parameter costs. Only the fit chosen is run to the end.
const SEARCH_TOLERANCE = 2e-6;
// How much looser that is for a fit that only starts another.
const AS_A_START = 30;
// Even a hopeless fit is listed, and may be a start for another.
const HOPELESS_TOLERANCE = 2e-4;
// Free means per pattern are tried with every covariance model only if they come this near on the best one.
const BIC_MARGIN = 10;

function fitVariants({ rows, k, start, settings, toBeat = -Infinity }: MixtureInput): MixtureFit[] {
  const blank = equalClusters(rows, settings);
  const { byLevel, spreadOut } = partitions(rows, settings);

  return withScope((scope) => {
    const engine = engineFor(scope, rows, settings);
    const subjects = subjectsIn(rows);
    const limitsFor = (variant: Variant, mixture: Mixture) => ({
      maxIterations: settings.maxIterations,
      gain:
        Math.max(SEARCH_TOLERANCE, settings.tolerance) *
        subjects *
        (settings.parameters.includes(variant.parameters) ? 1 : AS_A_START),
      goal: {
        logLikelihood: (toBeat - bicOf(0, countParameters(mixture, settings, variant, rows), subjects)) / 2,
        gain: HOPELESS_TOLERANCE * subjects,
      },
    });
    const estimator = (variant: Variant) => estimatorFor(engine, settings, variant);
    const best = (variant: Variant, field: EmRun<Mixture>[]) =>
      raceStarts(estimator(variant), field, limitsFor(variant, field[0].estimates));
    const fromLabels = (variant: Variant, all: Int32Array[]) =>
      all.map((labels) => stepFrom(estimator(variant), blank(variant), labels));

    const finish = (variant: Variant, climbed: EmRun<Mixture>): MixtureFit => {
      let fit = climbed;
      const link = () =>
        settings.family === 'poisson' &&
        variant.parameters === 'by-pattern' &&
        (fit = { ...fit, estimates: linkPatterns(fit.estimates, settings, k) });
      link();
      const lean =
        settings.dropPatterns && settings.zeros === 'patterns' && !fit.estimates.collapsed
          ? dropUnused(engine, fit.estimates, settings, variant, rows)
          : fit.estimates;
      if (lean !== fit.estimates) {
        const further = runEm(estimator(variant), lean, limitsFor(variant, lean));
        fit = { ...further, iterations: fit.iterations + further.iterations };
        link();
      }
      return assess(engine, rows, settings, variant, fit);
    };

    // The starts race under the simplest and the freest model asked for, and every other goes on from the two winners.
    const models = settings.family === 'poisson' ? [null] : settings.covariance;
    const labels = start
      ? [start]
      : k === 1
        ? [byLevel(1, false)]
        : [
            byLevel(k, false),
            ...spreadOut(k, settings.starts - 1, new Random(settings.seed, 'mixture starts', k)),
          ];
    const sharedWith = (covariance: Variant['covariance']): Variant => ({
      k,
      parameters: 'shared',
      covariance,
    });
    const scouts = new Set(
      start ? models : [models.find((model) => model === 'EEE') ?? models[0], models[models.length - 1]],
    );
    const scouted = new Map(
      [...scouts].map((model) => [model, best(sharedWith(model), fromLabels(sharedWith(model), labels))]),
    );
    const climbs = models.map(
      (model) =>
        scouted.get(model) ??
        best(
          sharedWith(model),
          [...scouted.values()].map(({ estimates: mixture }) =>
            stepFrom(estimator(sharedWith(model)), mixture),
          ),
        ),
    );
    const byPattern = (at: number) => {
      const variant: Variant = { k, parameters: 'by-pattern', covariance: models[at] };
      const own = stepFrom(estimator(variant), separatePatterns(climbs[at].estimates, settings));
      return finish(
        variant,
        best(variant, [own, ...fromLabels(variant, start || k === 1 ? [] : [byLevel(k, true)])]),
      );
    };
    if (!settings.parameters.includes('shared')) return models.map((_, at) => byPattern(at));
    const shared = climbs.map((fit, at) => finish(sharedWith(models[at]), fit));
    if (!settings.parameters.includes('by-pattern')) return shared;
    const score = (fit: MixtureFit) => (fit.estimates.collapsed ? -Number.MAX_VALUE : fit.bic);
    const top = shared.reduce((kept, fit, at) => (score(fit) > score(shared[kept]) ? at : kept), 0);
    const probe = byPattern(top);
    const promising = score(probe) > score(shared[top]) - BIC_MARGIN;
    return [
      ...shared,
      ...(promising ? models.map((_, at) => (at === top ? probe : byPattern(at))) : [probe]),
    ];
  });
}

export const mixtureTask = { name: 'zero-inflated mixtures', run: fitVariants };

export const polishTask = {
  name: 'the chosen mixture to convergence',
  run: ({ rows, fit, settings }: { rows: Rows; fit: MixtureFit; settings: MixtureSettings }): MixtureFit =>
    withScope((scope) => {
      const engine = engineFor(scope, rows, settings);
      const limits = {
        maxIterations: settings.maxIterations - fit.iterations,
        gain: settings.tolerance * subjectsIn(rows),
      };
      const further = runEm(estimatorFor(engine, settings, fit), fit.estimates, limits);
      return assess(engine, rows, settings, fit, {
        ...further,
        iterations: fit.iterations + further.iterations,
      });
    }),
};
