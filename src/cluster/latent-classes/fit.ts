// Every covariance model at one k.
import type { Matrix } from '../../data/matrix.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { type EmRun, type EmLimits, runEm } from '../../mixture/em.js';
import {
  type EmSettings,
  DEGREES,
  LEAST_TAIL_GAIN,
  type ClassesFit,
  classify,
  limitsFor,
  toleranceFor,
} from '../../mixture/class-fit.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { startingPartitions } from '../../mixture/partitions.js';
import { type Replication, replicateStarts, stepFrom } from '../../mixture/starts.js';
import { type Cases, type Design, type State, continuousItems } from './design.js';
import { type ClassEstimator, classEstimator } from './estimator.js';
import { layoutOf, parameterCountOf } from './layout.js';
import { baseDesign } from './priors.js';
import { viewsOf } from './starts.js';

export interface ClassFit extends ClassesFit<State> {
  covariance: CovarianceModel | null;
  degrees: number | null;
}

export interface FitInput {
  cases: Cases;
  design: Omit<Design, 'covariance'>;
  models: (CovarianceModel | null)[];
  /** From `viewsOf`; or else a class per row. */
  starts: Matrix[] | Int32Array;
  settings: EmSettings;
}

// Surplus classes creep upward for ever, by far less than a parameter costs. Only the fits reported are run to the end.
// Starts must be told apart more finely than models, which differ by their parameters.
const SEARCH_TOLERANCE = { starts: 1e-5, models: 1e-4 };
// In log-likelihood. With very many subjects, those tolerances alone would stop a fit a whole class short.
const MOST_SEARCH_GAIN = { starts: 0.1, models: 1 };
const FINALISTS = 3;

/** From here on `logLikelihood` is without the prior. */
function assess(
  estimator: ClassEstimator,
  cases: Cases,
  design: Design,
  fit: EmRun<State> & Replication,
): ClassFit {
  const { k, covariance, degrees } = design;
  const possible = Number.isFinite(estimator.eStep(fit.estimates));
  const { iterations, converged, finished, reached } = fit;
  return {
    estimates: { values: fit.estimates.values, collapsed: !possible || fit.estimates.collapsed },
    logLikelihood: possible ? estimator.logLikelihood() : -Infinity,
    ...{ k, covariance, degrees, iterations, converged, finished, reached },
    parameterCount: parameterCountOf(design),
    ...classify(estimator.posterior(), cases.weights, k),
  };
}

/** Goes on with a fit, on these rows, which may be more than it has seen. */
export function resume(cases: Cases, design: Design, fit: ClassFit, limits: EmLimits): ClassFit {
  return withScope((scope) => {
    const estimator = classEstimator(scope, cases, design);
    const further = runEm(estimator, fit.estimates, limits);
    return assess(estimator, cases, design, {
      ...fit,
      ...further,
      iterations: fit.iterations + further.iterations,
    });
  });
}

function withBestTails(cases: Cases, design: Design, first: ClassFit, limits: EmLimits): ClassFit {
  let best = first;
  const shorter = DEGREES.filter((degrees) => degrees > (first.degrees ?? Infinity));
  for (const degrees of first.estimates.collapsed ? [] : shorter) {
    const next = resume(cases, { ...design, degrees }, best, limits);
    if (next.logLikelihood <= best.logLikelihood + LEAST_TAIL_GAIN) break;
    best = next;
  }
  return best;
}

export function fitModels({ cases, design: base, models, starts, settings }: FitInput): ClassFit[] {
  const { k } = base;
  const random = new Random(settings.seed, 'latent class starts', k);
  const partitions = Array.isArray(starts)
    ? startingPartitions(starts, k, settings.starts, random)
    : [starts];
  const racing = models.length === 1 ? 'starts' : 'models';
  const tolerance = toleranceFor(cases.weights, SEARCH_TOLERANCE[racing], MOST_SEARCH_GAIN[racing]);
  const limits = limitsFor(cases.weights, settings, Math.max(tolerance, settings.tolerance));
  const fitFrom = (covariance: CovarianceModel | null, from: Int32Array[], finalists: number) =>
    withScope((scope) => {
      const design = { ...base, covariance };
      const estimator = classEstimator(scope, cases, design);
      const blank = estimator.blank();
      const field = from.map((labels) => stepFrom(estimator, blank, labels));
      const fit = assess(estimator, cases, design, replicateStarts(estimator, field, finalists, limits));
      return layoutOf(design).joint.length > 0 ? withBestTails(cases, design, fit, limits) : fit;
    });
  if (models.length === 1 || partitions.length === 1)
    return models.map((model) => fitFrom(model, partitions, partitions.length));

  // The starts race under a few unlike models, and every other goes on from their winners.
  const scouts = models.filter((model) => ['VVI', 'EEE', 'VVV'].includes(model ?? ''));
  const scouted = new Map(
    (scouts.length > 0 ? scouts : [models[0]]).map((model) => [model, fitFrom(model, partitions, FINALISTS)]),
  );
  const winning = [partitions[0], ...[...scouted.values()].map(({ labels }) => labels)];
  return models.map((model) => scouted.get(model) ?? fitFrom(model, winning, FINALISTS));
}

export const classFitTask = { name: 'latent classes', run: fitModels };

export interface FinishInput {
  cases: Cases;
  design: Design;
  fit: ClassFit;
  settings: EmSettings;
  /** Whether these rows are more than the fit has seen, and so may show that the tails are shorter. */
  tails?: boolean;
}

export const classFinishTask = {
  name: 'latent classes to convergence',
  run({ cases, design, fit, settings, tails }: FinishInput): ClassFit {
    const limits = limitsFor(cases.weights, settings, settings.tolerance);
    const end = resume(cases, design, fit, limits);
    return tails && continuousItems(design).length > 0 ? withBestTails(cases, design, end, limits) : end;
  },
};

/** One model, from nothing but the rows. */
export function fitAfresh(
  cases: Cases,
  { items, k, covariance, prior }: Design,
  settings: EmSettings,
): ClassFit {
  const design = { ...baseDesign(cases, items, prior !== null), k };
  return fitModels({ cases, design, models: [covariance], starts: viewsOf(cases, design), settings })[0];
}

/** A rough count of the multiply-adds of one row's E-step. */
export function stepOperations(design: Pick<Design, 'items' | 'k'>): number {
  const p = continuousItems(design).length;
  return design.k * (60 + 2 * design.items.length + 2 * p * p);
}
