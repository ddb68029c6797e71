// The fits at every k, and the choice among them.
import {
  type Cases,
  type Design,
  type Item,
  continuousItems,
  sampleCases,
} from '../../cluster/latent-classes/design.js';
import {
  type ClassFit,
  classFinishTask,
  classFitTask,
  stepOperations,
} from '../../cluster/latent-classes/fit.js';
import { baseDesign } from '../../cluster/latent-classes/priors.js';
import { viewsOf } from '../../cluster/latent-classes/starts.js';
import { type EmSettings, bestFit, isUsable, toleranceFor } from '../../mixture/class-fit.js';
import { COVARIANCE_MODELS, type CovarianceModel } from '../../mixture/covariance/models.js';
import { sumOf } from '../../data/sum.js';
import { CAPS } from '../../runtime/caps.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { Random } from '../../runtime/random.js';
import { type KRange, eachK, onlyKReason } from '../../cluster/k-range.js';
import { type Scale, evidenceFor } from '../../mixture/evidence.js';
import { centralFit, reasonFor } from './choice.js';
import { ROBUST_MODELS, type Resolved } from './options.js';

export interface ClassFitSummary {
  k: number;
  covariance: CovarianceModel | null;
  logLikelihood: number | null;
  parameterCount: number;
  bic: number | null;
  /** Whether it is the one that `selection` has at its k. */
  listed: boolean;
}

// A sample that holds as many distinct rows as the cap allows has more subjects where rows repeat, but no more than this.
const MOST_SAMPLED = 100_000;
// In log-likelihood: how far below the race's winner the full runs may end, and still be taken.
const SHORTFALL = 0.1;
// With more continuous columns a full covariance is tried only on request.
const MOST_FULL = 50;
// Per subject: for the fits that are only listed under priors, and for every model on all rows of a large table.
const TOLERANCE = { listed: 1e-7, large: 1e-4 };
// In log-likelihood: the most that a round of EM may still gain in a fit that is listed.
const LISTED_GAIN = 0.25;

export function modelsFor(items: Item[], { covariance, robust }: Resolved): (CovarianceModel | null)[] {
  const p = continuousItems({ items }).length;
  if (p === 0 && !items.some(({ kind }) => kind === 'censored')) return [null];
  const usual = (robust ? ROBUST_MODELS : COVARIANCE_MODELS).filter(
    (model) => p <= MOST_FULL || model[2] === 'I',
  );
  const models = covariance ? [covariance].flat() : usual;
  return [...new Set(p > 1 ? models : models.map((model) => (model[0] === 'V' ? 'VII' : 'EII')))];
}

/** With one class the models differ only in being round, upright or tilted. */
function forOneClass(models: (CovarianceModel | null)[]) {
  const form = (model: CovarianceModel | null) => model?.replace(/[EV]/g, 'X');
  return models.filter((model, at) => models.findIndex((other) => form(other) === form(model)) === at);
}

export interface Search {
  cases: Cases;
  /** The subjects of each of the `cases`. */
  counts: Float64Array;
  items: Item[];
  range: KRange;
  /** A class per row of `cases`. */
  start: Int32Array | undefined;
  settings: EmSettings;
  scale: Scale;
  /** Whether the test for structure found groups. */
  grouped: boolean;
}

const operationsOf = (items: Item[], ks: number[], rows: Cases, steps: number) =>
  steps * rows.weights.length * stepOperations({ items, k: sumOf(ks) });

/** The size of the sample of subjects in which starting values are sought; null if they are sought in all. */
function sampleSize({ counts, start }: Search): number | null {
  const { rows } = CAPS.classStarts;
  if (start || counts.length <= rows) return null;
  return Math.min(MOST_SAMPLED, Math.round((rows * sumOf(counts)) / counts.length));
}

/** Fits to all subjects, wherever their starting values come from. */
function fitterFor(job: Job, search: Search, given: Resolved) {
  const { cases: all, counts, items, range, start, settings } = search;
  const size = sampleSize(search);
  const cases = size ? sampleCases(all, counts, size, new Random(job.seed, 'a sample of the subjects')) : all;
  const base = baseDesign(all, items, given.robust);
  const views = viewsOf(cases, base);
  const designOf = ({ k, covariance, degrees }: ClassFit): Design => ({ ...base, k, covariance, degrees });

  const finish = (fits: ClassFit[], limits: Partial<EmSettings>, tails = false) => {
    const tolerance = Math.max(limits.tolerance ?? 0, settings.tolerance);
    const own = { ...settings, ...limits, tolerance };
    const ks = fits.map(({ k }) => k);
    return job.run({
      name: tails ? 'fitting all subjects' : 'converging',
      task: classFinishTask,
      inputs: fits.map((fit) => () => ({ cases: all, design: designOf(fit), fit, settings: own, tails })),
      operations: operationsOf(items, ks, all, 30),
    });
  };

  /** Each of the `models` at each k, by k. */
  async function fitAt(ks: number[], models: (CovarianceModel | null)[]): Promise<ClassFit[]> {
    // The slowest go first, so that the workers end together.
    const inputs = ks.toReversed().map((k) => () => ({
      ...{ cases, settings },
      design: { ...base, k },
      models: k === 1 ? forOneClass(models) : models,
      starts: start && k === range.max ? start : views,
    }));
    const operations = operationsOf(items, ks, cases, 20 * settings.starts);
    const fits = (await job.run({ name: 'fitting', task: classFitTask, inputs, operations }))
      .reverse()
      .flat();
    return size ? finish(fits, { tolerance: TOLERANCE.large }, true) : fits;
  }
  return { designOf, finish, fitAt, size };
}

type Fitter = ReturnType<typeof fitterFor>;

/** Every model at every k, and the rule that picks among such fits. */
async function explore({ fitAt }: Fitter, search: Search, given: Resolved) {
  const { cases, items, range, start, scale } = search;
  const { select } = given;
  const models = modelsFor(items, given);
  const everything = await fitAt([...new Set([1, ...eachK(range)])], models);
  let tried = everything.filter(({ k }) => k >= range.min);
  for (let k = range.min - 1; k >= 1 && !tried.some(isUsable); k--)
    tried = [...(await fitAt([k], models)), ...tried];
  if (!tried.some(isUsable))
    throw new LacunaError(
      'fit-failed',
      'Every model collapsed, as happens where columns repeat one another or outnumber the rows. Leave some out, choose a simpler `covariance`, or keep `robust`.',
    );

  // One class is the yardstick even where it is outside the range.
  const unlisted = everything.filter((fit) => fit.k < range.min && isUsable(fit));
  const pick = (fits: ClassFit[]) => {
    const usable = fits.filter(isUsable);
    if (select !== 'groups') return bestFit(usable, select, scale.subjects);
    const singles = [...unlisted, ...usable].filter(({ k }) => k === 1);
    const single = bestFit(singles.length > 0 ? singles : usable, 'bic', scale.subjects);
    return centralFit(usable, single, cases.weights, search.grouped);
  };
  const picked = pick(tried);
  if (models.length === 1 || picked.k === 1 || start) return { tried, picked, pick };

  // Among several models the starts only race. Under the one that was picked, all are run to their end.
  const [again] = await fitAt([picked.k], [picked.covariance]);
  const better =
    isUsable(again) && again.logLikelihood > picked.logLikelihood - SHORTFALL
      ? again
      : { ...picked, finished: picked.finished + again.finished };
  return { tried: tried.with(tried.indexOf(picked), better), picked: better, pick };
}

/** At each k, the `chosen` fit or else the best. */
function onePerK(fits: ClassFit[], chosen: ClassFit, { select }: Resolved, subjects: number): ClassFit[] {
  return [...new Set(fits.map(({ k }) => k))].map((k) => {
    const own = fits.filter((fit) => fit.k === k);
    return k === chosen.k
      ? chosen
      : bestFit(own.some(isUsable) ? own.filter(isUsable) : own, select, subjects);
  });
}

export async function searchClasses(job: Job, search: Search, given: Resolved) {
  const { cases, range, scale } = search;
  const { select, robust } = given;
  const fitter = fitterFor(job, search, given);
  const explored = await explore(fitter, search, given);
  let { tried } = explored;
  /** Runs some of the fits further, in their places. One that collapses or loses a class only late stays as it was. */
  const converge = async (fits: ClassFit[], tolerance: number) => {
    const ends = await fitter.finish(fits, { tolerance });
    const kept = ends.map((end, at) => (isUsable(end) || !isUsable(fits[at]) ? end : fits[at]));
    tried = tried.map((fit) => kept[fits.indexOf(fit)] ?? fit);
    return kept;
  };

  const loosest = fitter.size ? TOLERANCE.large : robust ? TOLERANCE.listed : 0;
  await converge(
    onePerK(tried, explored.picked, given, scale.subjects),
    toleranceFor(cases.weights, loosest, LISTED_GAIN),
  );
  const [fit] = await converge([explored.pick(tried)], 0);
  const listed = onePerK(tried, fit, given, scale.subjects);
  return {
    fit,
    design: fitter.designOf(fit),
    /** That fit, and the one listed with a class fewer. */
    nearby: listed
      .filter((each) => isUsable(each) && (each === fit || each.k === fit.k - 1))
      .map((each) => ({ design: fitter.designOf(each), state: each.estimates })),
    reason:
      range.min === range.max
        ? onlyKReason(range.min)
        : reasonFor(select, fit, listed, tried, scale.subjects),
    selection: listed.map((each) => evidenceFor(each, scale)),
    fits: tried.map((each): ClassFitSummary => {
      const { k, logLikelihood, parameterCount, bic } = evidenceFor(each, scale);
      return {
        k,
        covariance: each.covariance,
        logLikelihood,
        parameterCount,
        bic,
        listed: listed.includes(each),
      };
    }),
    searchRows: fitter.size,
  };
}
