// The search for pairs of categorical items that go together within the classes. Bivariate residuals propose them, and
// BIC decides. A pair that was picked from many must also gain twice the log of their number (the extended BIC of Chen
// and Chen 2008), or the best of them would pass by chance. Ordered items start with one log odds ratio, and get one for each
// pair of levels if BIC prefers that, as it does where one item often repeats the other.
import type { KRange } from '../../cluster/k-range.js';
import { maxBy } from '../../data/max-by.js';
import { sumOf } from '../../data/sum.js';
import { bestFit, bicOf } from '../../mixture/criteria.js';
import type { Dataset, Item } from '../../mixture/dataset.js';
import { type EmSettings, fitMixture, isSound, isUsable, resuming } from '../../mixture/fit.js';
import { layoutOf, stepOperations } from '../../mixture/layout.js';
import { itemParameters } from '../../mixture/logit/joint-levels.js';
import { type Placed, position } from '../../mixture/parameters.js';
import { PRECISION, withPrecision } from '../../mixture/search.js';
import { evaluate } from '../../mixture/steps.js';
import { log } from '../../runtime/elementary.js';
import type { Job } from '../../runtime/job.js';
import type { ClassFit } from './choice.js';
import { type ModelledColumn, isGraded } from './columns.js';
import { MOST_CELLS, cellCount } from './extensions.js';
import {
  type Association,
  type ClassMixture,
  type Pair,
  classMixture,
  parametersByColumn,
} from './mixture.js';
import { bivariateResiduals, mostSeparating } from './residuals.js';

// With fewer columns, pairs alone could explain away two true classes. So one class then has none.
const LEAST_COLUMNS_FOR_ONE = 6;
// A bivariate residual understates what its pair gains, since the classes have taken up part of the dependence.
const PROPOSED_AT = 1 / 4;
const ROUNDS = 3;
const FRESH = { starts: 6, finalists: 2 };

export const allowsPairs = (k: number, columns: ModelledColumn[]): boolean =>
  k > 1 || columns.length >= LEAST_COLUMNS_FOR_ONE;

interface PairSearch {
  data: Dataset<Item>;
  /** Of a large data set, for fresh starts. */
  sample: Dataset<Item> | undefined;
  columns: ModelledColumn[];
  settings: EmSettings;
  /** The pairs that may be taken, which are none where the user lists them; and those that go together most if there are no classes. */
  possible: Pair[];
  marginal: Association[];
  /** The fit before the search at one k, and the best BIC before it at any. */
  plain: ClassFit;
  toBeat: number;
}

function possiblePairs(columns: ModelledColumn[], among: number[]): Pair[] {
  const sorted = among.toSorted((a, b) => a - b);
  const all = sorted.flatMap((a, at) => sorted.slice(at + 1).map((b): Pair => [a, b]));
  return all.filter((pair) => cellCount(columns, pair) <= MOST_CELLS);
}

/** The values of a fit in the same mixture with other pairs. A new association starts as none. */
function withOtherPairs(
  columns: ModelledColumn[],
  { mixture: from, estimates }: ClassFit,
  pairs: Association[],
) {
  const mixture = classMixture(columns, { ...from, pairs });
  const values = new Float64Array(layoutOf(mixture).size);
  const copy = (source: Partial<Record<string, Placed>>, target: Partial<Record<string, Placed>>) => {
    for (const [name, to] of Object.entries(target)) {
      const old = source[name];
      for (let c = 0; to && old && c < to.copies; c++)
        for (let j = 0; j < to.size; j++) values[position(to, c, j)] = estimates.values[position(old, c, j)];
    }
  };
  copy(layoutOf(from).membership, layoutOf(mixture).membership);
  const before = parametersByColumn(from);
  for (const { j, spec, parameters, place } of parametersByColumn(mixture)) {
    const old = before[j];
    const isSame =
      String(old.spec.indicators) === String(spec.indicators) &&
      old.parameters.association?.size === parameters.association?.size;
    if (isSame) copy(old.parameters, parameters);
    else copy({ ...itemParameters(old.parameters, old.place) }, { ...itemParameters(parameters, place) });
  }
  return { mixture, estimates: { values } };
}

/** Disjoint pairs of the items that a fit leaves single, the largest residual first. */
function proposals(
  { data, columns, possible }: Pick<PairSearch, 'data' | 'columns' | 'possible'>,
  fit: ClassFit,
): Association[] {
  const taken = new Set(fit.mixture.pairs?.flatMap(({ pair }) => pair));
  const isFree = (pair: Pair) => pair.every((j) => !taken.has(j));
  const ranked = bivariateResiduals(data, fit, columns, possible.filter(isFree))
    .map(({ pair, statistic, df }) => ({
      pair,
      strength: statistic / (df * log(sumOf(data.weights)) + 2 * log(possible.length)),
    }))
    .filter(({ strength }) => strength > PROPOSED_AT)
    .sort((a, b) => b.strength - a.strength);
  const chosen: Association[] = [];
  for (const { pair } of ranked) {
    if (!isFree(pair)) continue;
    chosen.push({ pair, free: false });
    for (const j of pair) taken.add(j);
  }
  return chosen;
}

/** The pairs with which this k beats every model without pairs, and their extended BIC; null if there are none. */
function pairsAtOneK(search: PairSearch): { pairs: Association[]; score: number } | null {
  const { data, sample = data, columns, possible, marginal, plain, toBeat } = search;
  const settings = withPrecision(search.settings, PRECISION.starts, data);
  const pairsIn = ({ mixture }: ClassFit) => mixture.pairs ?? [];
  const scoreWith = (logLikelihood: number, parameterCount: number, pairs: number) =>
    bicOf(logLikelihood, parameterCount, sumOf(data.weights)) - 2 * pairs * log(possible.length || 1);
  const score = (fit: ClassFit) =>
    isUsable(fit) ? scoreWith(fit.logLikelihood, fit.parameterCount, pairsIn(fit).length) : -Infinity;
  // As if one pair with one parameter did the work of all.
  const mayWin = (fit: ClassFit) => scoreWith(fit.logLikelihood, plain.parameterCount + 1, 1) > toBeat;
  const refit = (fit: ClassFit, pairs: Association[]) =>
    fitMixture(resuming(data, withOtherPairs(columns, fit, pairs), settings));

  /** Frees all ordered pairs at once, since one that stays tied draws the classes to itself; then ties each back in turn. */
  function loosen(start: ClassFit, fresh: Association[]): ClassFit {
    const tied = fresh.filter(({ pair }) => pair.some((j) => isGraded(columns[j])));
    if (tied.length === 0 || !isUsable(start)) return start;
    const withFree = (some: Association[]) =>
      pairsIn(start).map((each) => (some.includes(each) ? { ...each, free: true } : each));
    let freed = tied;
    let fit = refit(start, withFree(freed));
    if (scoreWith(fit.logLikelihood, start.parameterCount + 1, pairsIn(start).length) <= score(start))
      return start;
    for (const association of tied) {
      const others = freed.filter((each) => each !== association);
      const tighter = others.length > 0 ? refit(start, withFree(others)) : start;
      if (score(tighter) >= score(fit)) [fit, freed] = [tighter, others];
    }
    return fit;
  }

  function improve(start: ClassFit): ClassFit {
    let fit = start;
    for (let round = 0; round < ROUNDS && isUsable(fit); round++) {
      const added = proposals(search, fit);
      if (round > 0 && added.length === 0) break;
      const before = fit;
      if (added.length > 0) fit = refit(fit, [...pairsIn(fit), ...added]);
      fit = loosen(fit, round === 0 ? pairsIn(fit) : added);
      for (const association of pairsIn(fit).toReversed()) {
        if (!mayWin(fit)) return before;
        const without = refit(
          fit,
          pairsIn(fit).filter((each) => each !== association),
        );
        if (score(without) >= score(fit)) fit = without;
      }
      if (score(fit) <= score(before)) return before;
      if (JSON.stringify(pairsIn(fit)) === JSON.stringify(pairsIn(before))) break;
    }
    return fit;
  }

  /** A pair may be a class of the plain fit, and then leaves no residual. Starts that have the pair avoid that. */
  function fromMarginal(): ClassFit[] {
    if (plain.k === 1 || marginal.length === 0) return [];
    const mixture: ClassMixture = classMixture(columns, { ...plain.mixture, pairs: marginal });
    const onSample = { ...withPrecision(search.settings, PRECISION.mixtures, sample), starts: FRESH.starts };
    const fresh = fitMixture({ data: sample, mixture, settings: onSample, finalists: FRESH.finalists });
    const isBetter =
      fresh.logLikelihood > evaluate(sample, plain.mixture, plain.estimates.values).logLikelihood;
    return isBetter && isUsable(fresh) ? [fitMixture(resuming(data, fresh, settings))] : [];
  }

  const best =
    possible.length > 0
      ? maxBy([plain, ...fromMarginal()].map(improve), score)
      : loosen(plain, pairsIn(plain));
  const pairs = pairsIn(best).toSorted((a, b) => a.pair[0] - b.pair[0]);
  return best !== plain && pairs.length > 0 && score(best) > toBeat && isSound(best)
    ? { pairs, score: score(best) }
    : null;
}

export const pairSearchTask = { name: 'pairs of items at one k', run: pairsAtOneK };

/**
 * `plain` are the fits so far, with one class and in the `range`. Unless pairs are `sought`, only the form of those that
 * they have is in question. Empty if nothing improves on the best.
 */
export async function findPairs(
  job: Job,
  given: Pick<PairSearch, 'data' | 'sample' | 'columns' | 'settings'>,
  plain: ClassFit[],
  range: KRange,
  sought: boolean,
): Promise<Association[]> {
  const { data, columns } = given;
  const subjects = sumOf(data.weights);
  const fits = plain.filter((fit) => fit.k >= range.min && isUsable(fit));
  const singles = plain.filter((fit) => fit.k === 1 && isUsable(fit));
  if (fits.length === 0) return [];
  const best = bestFit(fits, 'bic', subjects);
  const possible = sought ? possiblePairs(columns, mostSeparating(data, best, columns)) : [];
  if (possible.length === 0 && !best.mixture.pairs?.length) return [];
  const toBeat = bicOf(best.logLikelihood, best.parameterCount, subjects);
  const marginal =
    singles.length > 0 ? proposals({ ...given, possible }, bestFit(singles, 'bic', subjects)) : [];
  const ks = [...new Set(fits.map(({ k }) => k))].filter(
    (k) => k <= best.k && (!sought || allowsPairs(k, columns)),
  );
  const inputs = ks.toReversed().map((k) => () => {
    const atK = fits.filter((fit) => fit.k === k);
    return { ...given, possible, marginal, plain: bestFit(atK, 'bic', subjects), toBeat };
  });
  const operations = 200 * ks.length * stepOperations(data, best.mixture);
  const found = await job.run({ name: 'seeking pairs', task: pairSearchTask, inputs, operations });
  const winners = found.filter((each) => each !== null);
  return winners.length > 0 ? maxBy(winners, ({ score }) => score).pairs : [];
}
