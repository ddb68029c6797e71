// Which fit is reported.
import { maxBy } from '../../data/max-by.js';
import { sumOf } from '../../data/sum.js';
import { counted } from '../../runtime/words.js';
import { adjustedRandOf } from '../../validate/agreement.js';
import { DECISIVE, type Select, bestFit, informationCriteria } from '../../mixture/criteria.js';
import { type Fit, isUsable } from '../../mixture/fit.js';
import type { ClassMixture } from './mixture.js';

export type ClassFit = Fit<ClassMixture>;

// Of the best BIC's gain over one class. A fit with less has missed too much to stand for the data.
const LEAST_GAIN = 0.75;
// The adjusted Rand index from which two fits count as giving the same groups.
const SAME = 0.8;
// Per parameter, in twice the log-likelihood: the most that a class gains by chance, and what the last true one does at least.
const STEP = { chance: 2.5, real: 10 };

/** With each row counted `weights` times. */
function adjustedRand(a: ClassFit, b: ClassFit, weights: Float64Array): number {
  const shared = new Float64Array(a.k * b.k);
  for (let row = 0; row < weights.length; row++) shared[a.labels[row] * b.k + b.labels[row]] += weights[row];
  const pairs = (sizes: ArrayLike<number>) => sumOf(Array.from(sizes, (size) => (size * (size - 1)) / 2));
  return adjustedRandOf({
    first: pairs(a.sizes),
    second: pairs(b.sizes),
    both: pairs(shared),
    all: pairs([sumOf(a.sizes)]),
  });
}

/** The adjusted Rand index of two fits. It is kept by their labels, since the rule is run many times to find its margins. */
export function agreementOn(weights: Float64Array) {
  const known = new Map<Int32Array, Map<Int32Array, number>>();
  return (a: ClassFit, b: ClassFit): number => {
    const withA = known.get(a.labels) ?? new Map<Int32Array, number>();
    const index = withA.get(b.labels) ?? adjustedRand(a, b, weights);
    known.set(a.labels, withA.set(b.labels, index));
    return index;
  };
}

/**
 * Whether the likelihood rises steeply up to this fit, and with one class more by no more than chance. Then the model
 * has the data's own form. The last class may still only mend the shape of a continuous column, by splitting a class
 * into halves that overlap, so with such columns it must gain in ICL too.
 */
function isElbow(best: ClassFit, fits: ClassFit[], subjects: number): boolean {
  const [fewer, more] = [-1, 1].map((by) =>
    fits.find(({ k, mixture }) => k === best.k + by && mixture.covariance === best.mixture.covariance),
  );
  if (!fewer || !more) return false;
  const step = (from: ClassFit, to: ClassFit) =>
    (2 * (to.logLikelihood - from.logLikelihood)) / (to.parameterCount - from.parameterCount);
  const least = informationCriteria(best, subjects).bic - DECISIVE;
  return (
    (best.mixture.covariance === null ||
      informationCriteria(best, subjects).icl > informationCriteria(fewer, subjects).icl) &&
    step(fewer, best) > STEP.real &&
    step(best, more) < STEP.chance &&
    fits.every((fit) => fit.k >= best.k || informationCriteria(fit, subjects).bic < least)
  );
}

export interface Rule {
  select: Select;
  /** The sum of the weights. */
  subjects: number;
  agreement: ReturnType<typeof agreementOn>;
  /** Whether the test for structure found groups. */
  grouped: boolean;
  /** The usable fits below the range of k, for one class is the yardstick even there. */
  unlisted: ClassFit[];
  /** For finding margins: what is added to the mean agreement of the fits at one k. */
  favour?: { k: number; by: number };
}

/** The rule that aims at groups. Classes that only mend a shape differ from model to model and from k to k, and groups do not. */
function centralFit(fits: ClassFit[], { subjects, agreement, grouped, unlisted, favour }: Rule): ClassFit {
  const singles = [...unlisted, ...fits].filter(({ k }) => k === 1);
  const single = bestFit(singles.length > 0 ? singles : fits, 'bic', subjects);
  const gainOf = (fit: ClassFit) =>
    informationCriteria(fit, subjects).bic - informationCriteria(single, subjects).bic;
  const best = bestFit(fits, 'bic', subjects);
  const several = fits.filter(({ k }) => k > 1);
  if (several.length === 0 || (best.k === 1 && !grouped) || isElbow(best, fits, subjects)) return best;
  const gain = gainOf(best);
  const panel = several.filter((fit) => (gain > 0 ? gainOf(fit) > 0 : fit.k === several[0].k));
  const candidates =
    gain > 0 ? panel.filter((fit) => fit.k <= best.k && gainOf(fit) >= LEAST_GAIN * gain) : panel;
  const meanAgreement = (fit: ClassFit) => sumOf(panel.map((other) => agreement(fit, other))) / panel.length;
  const central = maxBy(candidates, (fit) => meanAgreement(fit) + (fit.k === favour?.k ? favour.by : 0));
  const alike = candidates.filter((fit) => fit.k === central.k && agreement(fit, central) >= SAME);
  return bestFit([central, ...alike], 'bic', subjects);
}

export function chooseFit(usable: ClassFit[], rule: Rule): ClassFit {
  return rule.select === 'groups' ? centralFit(usable, rule) : bestFit(usable, rule.select, rule.subjects);
}

/** Why the `chosen` fit, in words that agree with the table of those `listed`, one per k, of all that were `tried`. */
export function reasonFor(
  select: Select,
  chosen: ClassFit,
  listed: ClassFit[],
  tried: ClassFit[],
  subjects: number,
): string {
  const { k } = chosen;
  const among = `of ${counted(tried.length, 'model')}`;
  if (select !== 'groups') return `k = ${k} has the best ${select.toUpperCase()} ${among}.`;
  const [inTable, overall] = [listed, tried].map((fits) => bestFit(fits.filter(isUsable), 'bic', subjects));
  if (inTable.k === k) return `k = ${k} has the best BIC ${among}.`;
  if (overall.k === k)
    return `k = ${inTable.k} has the best BIC in the table, which at k = ${k} lists ${String(chosen.mixture.covariance)} and not the better-fitting ${String(overall.mixture.covariance)}: the ${tried.length} models agree most on its groups.`;
  return inTable.k === 1
    ? `One class has the best BIC ${among}, but the test for structure finds groups, so k = ${k} is given.`
    : `k = ${inTable.k} has the best BIC ${among}, but k = ${k} was chosen, since its classes agree most with those of the other well-fitting models.`;
}
