// Which fit is reported.
import type { ClassFit } from '../../cluster/latent-classes/fit.js';
import { type Select, bestFit, criteriaOf, highest } from '../../cluster/mixture/class-fit.js';
import { sumOf } from '../../data/sum.js';
import { counted } from '../../runtime/words.js';
import { adjustedRandOf } from '../../validate/agreement.js';

// Of the best BIC's gain over one class. A fit with less has missed too much to stand for the data.
const LEAST_GAIN = 0.75;
// The adjusted Rand index from which two fits count as giving the same groups.
const SAME = 0.8;

/** The adjusted Rand index of two fits, with each row counted `weights` times. */
function agreement(a: ClassFit, b: ClassFit, weights: Float64Array): number {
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

/**
 * The rule that aims at groups. Classes that only mend a shape differ from model to model and from k to k, and groups
 * do not. `single` is the best fit with one class, and `grouped` says that the test for structure found groups.
 */
export function centralFit(
  fits: ClassFit[],
  single: ClassFit,
  weights: Float64Array,
  grouped: boolean,
): ClassFit {
  const subjects = sumOf(weights);
  const gainOf = (fit: ClassFit) => criteriaOf(fit, subjects).bic - criteriaOf(single, subjects).bic;
  const best = bestFit(fits, 'bic', subjects);
  const several = fits.filter(({ k }) => k > 1);
  if (several.length === 0 || (best.k === 1 && !grouped)) return best;
  const gain = gainOf(best);
  const panel = several.filter((fit) => (gain > 0 ? gainOf(fit) > 0 : fit.k === several[0].k));
  const candidates =
    gain > 0 ? panel.filter((fit) => fit.k <= best.k && gainOf(fit) >= LEAST_GAIN * gain) : panel;
  const central = highest(candidates, (fit) => sumOf(panel.map((other) => agreement(fit, other, weights))));
  const alike = candidates.filter((fit) => fit.k === central.k && agreement(fit, central, weights) >= SAME);
  return bestFit([central, ...alike], 'bic', subjects);
}

/** `byBic` is the k with the best BIC. */
export function reasonFor(select: Select, k: number, byBic: number, fits: number): string {
  const among = `of ${counted(fits, 'model')}`;
  if (select !== 'groups' || k === byBic)
    return `k = ${k} has the best ${select === 'groups' ? 'BIC' : select.toUpperCase()} ${among}.`;
  return k > byBic
    ? `One class has the best BIC ${among}, but the test for structure finds groups, so k = ${k} is given.`
    : `k = ${byBic} has the best BIC ${among}, but they agree most on the groups of k = ${k}.`;
}
