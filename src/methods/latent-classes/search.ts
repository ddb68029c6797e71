// The covariance models that are tried at each k, and the search among them.
import { type KRange, eachK } from '../../cluster/k-range.js';
import { sumOf } from '../../data/sum.js';
import { COVARIANCE_MODELS, type CovarianceModel, isDiagonal } from '../../mixture/covariance/models.js';
import { sampleRows } from '../../mixture/dataset.js';
import { evidenceFor } from '../../mixture/evidence.js';
import { coarseFactor } from '../../mixture/factor.js';
import { type EmSettings, isUsable } from '../../mixture/fit.js';
import { type Candidates, Search } from '../../mixture/search.js';
import { DEGREES } from '../../mixture/tails.js';
import { CAPS } from '../../runtime/caps.js';
import type { Job } from '../../runtime/job.js';
import { Random } from '../../runtime/random.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { type ClassFit, type Rule, agreementOn, chooseFit } from './choice.js';
import type { ModelledColumn } from './columns.js';
import { pairsOption, planExtensions } from './extensions.js';
import {
  type Association,
  type ClassMixture,
  classMixture,
  continuousPositions,
  covariancePrior,
} from './mixture.js';
import { ROBUST_MODELS, type Resolved } from './options.js';
import { allowsPairs, findPairs } from './pair-search.js';
import { patternFit } from './profiles.js';
import type { PreparedTable } from './sample.js';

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
const SCOUTS = ['VVI', 'EEE', 'VVV'];
const FAILURE =
  'Every model collapsed, as happens where columns repeat one another or outnumber the rows. Leave some out, choose a simpler `covariance`, or keep `robust`.';

export function modelsFor(
  columns: ModelledColumn[],
  { covariance, robust, factors }: Resolved,
): (CovarianceModel | null)[] {
  const p = continuousPositions(columns).length;
  if (p === 0 && !columns.some(({ kind }) => kind === 'censored')) return [null];
  const usual = (robust ? ROBUST_MODELS : COVARIANCE_MODELS).filter(
    (model) => (p <= MOST_FULL && factors === 0) || isDiagonal(model),
  );
  const models = covariance ? [covariance].flat() : usual;
  return [...new Set(p > 1 ? models : models.map((model) => (model[0] === 'V' ? 'VII' : 'EII')))];
}

/** With one class the models differ only in being spherical, diagonal or full. */
function forOneClass(models: (CovarianceModel | null)[]) {
  const form = (model: CovarianceModel | null) => model?.replace(/[EV]/g, 'X');
  return models.filter((model, at) => models.findIndex((other) => form(other) === form(model)) === at);
}

export interface ClassSearch {
  range: KRange;
  /** A class per row of the sample's `data`. */
  start: Int32Array | undefined;
  settings: EmSettings;
  /** Whether the test for structure found groups. */
  grouped: boolean;
}

/** Of a large table: the subjects in whom starting values are sought, and their number. */
function startingSample(job: Job, { data, positions, rows, weighting }: PreparedTable) {
  const { length } = data.weights;
  if (length <= CAPS.classStarts.rows) return undefined;
  const ofVersions = new Float64Array(positions.length).map((_, at) => weighting.counts[at % rows.length]);
  const counts = sumsByGroup(ofVersions, positions, length);
  const size = Math.min(MOST_SAMPLED, Math.round((CAPS.classStarts.rows * sumOf(counts)) / length));
  return { size, data: sampleRows(data, counts, size, new Random(job.seed, 'a sample of the subjects')) };
}

export async function searchClasses(job: Job, sample: PreparedTable, plan: ClassSearch, given: Resolved) {
  const { data, columns } = sample;
  const { range, start, settings } = plan;
  const { select, robust } = given;
  const models = modelsFor(columns, given);
  const prior = robust ? covariancePrior(data, columns) : undefined;
  const degrees = robust ? DEGREES[0] : null;
  const extensions = planExtensions(sample, given);
  const { factors } = extensions;
  const drawn = start ? undefined : startingSample(job, sample);
  const search = new Search<ClassMixture>(job, {
    data,
    sample: drawn?.data,
    range,
    settings,
    select,
    robust,
    factors,
    failure: FAILURE,
  });
  const isSought = pairsOption(given) === 'auto';
  let found: Association[] = [];
  const formAt = (k: number) => ({
    ...extensions,
    ...(found.length > 0 && (!isSought || allowsPairs(k, columns)) && { pairs: found }),
    factors: factors && [coarseFactor()],
    k,
    degrees,
  });
  const candidatesAt = (
    k: number,
    some = k === 1 ? forOneClass(models) : models,
  ): Candidates<ClassMixture> => ({
    mixtures: some.map((covariance) => classMixture(columns, { ...formAt(k), covariance }, prior)),
    scouts: [...some.keys()].filter((at) => SCOUTS.includes(String(some[at]))),
    shortenTails: continuousPositions(columns).length > 0,
    ...(start && k === range.max && { from: [start], starts: 0 }),
  });

  // One class is the yardstick even where it is outside the range.
  const fitEveryK = () => search.fit([...new Set([1, ...eachK(range)])].map((k) => candidatesAt(k)));
  let everything = await fitEveryK();
  if (isSought || robust)
    found = await findPairs(
      job,
      { data, sample: drawn?.data, columns, settings },
      everything,
      range,
      isSought,
    );
  if (found.length > 0) everything = await fitEveryK();
  const rule: Rule = {
    select,
    subjects: sumOf(data.weights),
    agreement: agreementOn(data.weights),
    grouped: plan.grouped,
    unlisted: everything.filter((fit) => fit.k < range.min && isUsable(fit)),
  };
  const choose = (usable: ClassFit[]) => chooseFit(usable, rule);
  const raced = await search.inRange(everything, candidatesAt);
  let leader = choose(raced.filter(isUsable));
  if (models.length > 1 && leader.k > 1 && !start) {
    // Among several models the starts only race. Under the one that leads, all are run to their end.
    const at = raced.indexOf(leader);
    const [again] = await search.fit([candidatesAt(leader.k, [leader.mixture.covariance])]);
    const isAsGood = isUsable(again) && again.logLikelihood > leader.logLikelihood - SHORTFALL;
    leader = isAsGood ? again : { ...leader, finished: leader.finished + again.finished };
    raced[at] = leader;
  }

  const { fit, listed, tried } = await search.conclude(raced, choose, leader);
  return {
    /** The first choice. */
    fit,
    listed,
    tried,
    rule,
    /** That fit, and the one listed with a class fewer. */
    nearby: listed.filter((each) => isUsable(each) && (each === fit || each.k === fit.k - 1)),
    searchRows: drawn?.size ?? null,
  };
}

export type Searched = Awaited<ReturnType<typeof searchClasses>>;

/** The result's tables of fits. */
export function describeFits(sample: PreparedTable, { listed, tried }: Pick<Searched, 'listed' | 'tried'>) {
  const { data, weighting, jacobian } = sample;
  const scale = { subjects: sumOf(data.weights), designEffect: weighting.designEffect, jacobian };
  return {
    selection: listed.map((each) => ({ ...evidenceFor(each, scale), ...patternFit(sample, each) })),
    fits: tried.map((each): ClassFitSummary => {
      const { k, logLikelihood, parameterCount, bic } = evidenceFor(each, scale);
      const { covariance } = each.mixture;
      return { k, covariance, logLikelihood, parameterCount, bic, listed: listed.includes(each) };
    }),
  };
}
