// The fits at every k, and the choice among them.
import {
  type Cases,
  type Design,
  type Item,
  continuousItems,
  someCases,
} from '../../cluster/latent-classes/design.js';
import {
  type ClassFit,
  classFinishTask,
  classFitTask,
  stepOperations,
} from '../../cluster/latent-classes/fit.js';
import { baseDesign } from '../../cluster/latent-classes/priors.js';
import { viewsOf } from '../../cluster/latent-classes/starts.js';
import { type ClassSettings, bestFit, isUsable } from '../../cluster/mixture/class-fit.js';
import { COVARIANCE_MODELS, type CovarianceModel } from '../../cluster/mixture/covariance-models.js';
import { sumOf } from '../../data/sum.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { type KRange, eachK, onlyKReason } from '../choose-k/k-range.js';
import { evidenceFor } from '../classes/evidence.js';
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

// More distinct rows than this are searched on a sample.
const SEARCH_ROWS = 5000;
// In log-likelihood: how far below the race's winner the full runs may end, and still be taken.
const SHORTFALL = 0.1;
// With more continuous columns a full covariance is tried only on request.
const MOST_FULL = 50;
// For the fits that are only listed, under priors and on all rows of a large table.
const LISTED_TOLERANCE = { robust: 1e-7, large: 1e-4 };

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
  items: Item[];
  range: KRange;
  /** A class per row of `cases`. */
  start: Int32Array | undefined;
  settings: ClassSettings;
  jacobian: number;
  grouped: boolean;
}

const operationsOf = (items: Item[], ks: number[], rows: Cases, steps: number) =>
  steps * rows.weights.length * stepOperations({ items, k: sumOf(ks) });

/** Every model at every k on the rows searched, and the fit that is picked among them. */
async function explore(job: Job, search: Search, base: ReturnType<typeof baseDesign>, given: Resolved) {
  const { cases, items, range, start, settings } = search;
  const { select } = given;
  const searched = sumOf(cases.weights);
  const models = modelsFor(items, given);
  const views = viewsOf(cases, base);
  const fitAt = async (ks: number[], some = models) => {
    const inputs = ks.map((k) => () => ({
      ...{ cases, settings },
      design: { ...base, k },
      models: k === 1 ? forOneClass(some) : some,
      starts: start && k === range.max ? start : views,
    }));
    const stage = {
      name: 'fitting',
      task: classFitTask,
      inputs,
      operations: operationsOf(items, ks, cases, 20 * settings.starts),
    };
    return (await job.run(stage)).reverse().flat();
  };
  // The slowest go first, so that the workers end together.
  const everything = await fitAt([...new Set([1, ...eachK(range)])].reverse());
  const singles = everything.filter((fit) => fit.k === 1 && isUsable(fit));
  let tried = everything.filter(({ k }) => k >= range.min);
  for (let k = range.min - 1; k >= 1 && !tried.some(isUsable); k--) tried = [...(await fitAt([k])), ...tried];
  const usable = tried.filter(isUsable);
  if (usable.length === 0)
    throw new LacunaError(
      'fit-failed',
      'Every model collapsed, as happens where columns repeat one another or outnumber the rows. Leave some out, choose a simpler `covariance`, or keep `robust`.',
    );

  const byBic = bestFit(usable, 'bic', searched);
  const picked =
    select === 'groups'
      ? centralFit(
          usable,
          singles.length > 0 ? bestFit(singles, 'bic', searched) : byBic,
          cases.weights,
          search.grouped,
        )
      : bestFit(usable, select, searched);
  // Among several models the starts only race. Under the one that was picked, all are run to their end.
  const [again] =
    models.length > 1 && picked.k > 1 && !start ? await fitAt([picked.k], [picked.covariance]) : [picked];
  const first =
    isUsable(again) && again.logLikelihood > picked.logLikelihood - SHORTFALL
      ? again
      : { ...picked, finished: picked.finished + again.finished };
  return { tried, usable, byBic, first };
}

export async function searchClasses(job: Job, search: Search, given: Resolved) {
  const { cases: all, items, range, start, settings, jacobian } = search;
  const { select, robust } = given;
  const cases = start ? all : someCases(all, SEARCH_ROWS, job.seed);
  const [subjects, searched] = [sumOf(all.weights), sumOf(cases.weights)];
  const base = baseDesign(cases, items, robust);
  const { tried, usable, byBic, first } = await explore(job, { ...search, cases }, base, given);

  const designOf = ({ k, covariance, degrees }: ClassFit): Design => ({ ...base, k, covariance, degrees });
  const finish = (fits: ClassFit[], tolerance: number) =>
    job.run({
      name: 'converging',
      task: classFinishTask,
      inputs: fits.map((fit) => () => ({
        cases: all,
        design: designOf(fit),
        fit,
        settings: { ...settings, tolerance: Math.max(tolerance, settings.tolerance) },
      })),
      operations: operationsOf(
        items,
        fits.map(({ k }) => k),
        all,
        30,
      ),
    });
  const shown = await finish(
    [...new Set(tried.map(({ k }) => k))].map((k) => {
      const own =
        [usable, tried].map((fits) => fits.filter((fit) => fit.k === k)).find((fits) => fits.length > 0) ??
        [];
      return k === first.k ? first : bestFit(own, select, searched);
    }),
    cases !== all ? LISTED_TOLERANCE.large : robust ? LISTED_TOLERANCE.robust : 0,
  );
  const sound = shown.filter(isUsable);
  const leader =
    select === 'groups'
      ? sound.find(({ k }) => k === first.k)
      : sound.length > 0
        ? bestFit(sound, select, subjects)
        : undefined;
  // A fit may collapse or lose a class only late. Then it is given as the search left it.
  const [ended] = await finish([leader ?? first], 0);
  const fit = isUsable(ended)
    ? ended
    : await job.runSingle(
        'converging',
        classFinishTask,
        { cases: all, design: designOf(first), fit: first, settings: { ...settings, maxIterations: 0 } },
        0,
      );
  const final = shown.map((each) => (each.k === fit.k ? fit : each));
  return {
    fit,
    design: designOf(fit),
    reason:
      range.min === range.max ? onlyKReason(range.min) : reasonFor(select, fit.k, byBic.k, tried.length),
    selection: final.map((each) => evidenceFor(each, subjects, jacobian)),
    fits: tried.map((each): ClassFitSummary => {
      const { k, covariance } = each;
      const listed = final.find((other) => other.k === k && other.covariance === covariance);
      const latest = cases === all && listed ? listed : each;
      const { logLikelihood, parameterCount, bic } = evidenceFor(
        latest,
        searched,
        (jacobian * searched) / subjects,
      );
      return { k, covariance, logLikelihood, parameterCount, bic, listed: listed !== undefined };
    }),
    searchRows: cases === all ? null : SEARCH_ROWS,
  };
}
