// Which subjects are held out together in a cross-validation.
import { grouped } from '../runtime/grouped.js';
import type { Random } from '../runtime/random.js';

export interface FoldPlan {
  /** Per subject, a whole number such as their class or outcome. Each fold gets about its share of each. */
  strata: ArrayLike<number>;
  /** Per subject, their sampling unit. A unit stays in one fold, since its subjects resemble each other. */
  units?: ArrayLike<number>;
  /** Every subject once. Sorted by their values, it keeps a file's order from changing the folds. */
  order?: ArrayLike<number>;
  folds: number;
}

/** The subjects with each key, by rising key. */
function byKey(order: readonly number[], keys: ArrayLike<number>): number[][] {
  return grouped(order, (subject) => keys[subject]).sort(([a], [b]) => keys[a] - keys[b]);
}

function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  return Array.from(random.permutation(items.length), (at) => items[at]);
}

/** The largest unit first, each to the fold that so far has least of its strata. */
function dealUnits(units: number[][], strata: number[][], folds: number, foldOf: Int32Array): void {
  const stratumOf = new Int32Array(foldOf.length);
  strata.forEach((subjects, stratum) => subjects.forEach((subject) => (stratumOf[subject] = stratum)));
  const shares = Array.from({ length: folds }, () => new Float64Array(strata.length));
  const sizes = new Int32Array(folds);
  for (const unit of units.sort((a, b) => b.length - a.length)) {
    const loads = shares.map((share) => unit.reduce((sum, subject) => sum + share[stratumOf[subject]], 0));
    let fold = 0;
    for (let other = 1; other < folds; other++)
      if ((loads[other] - loads[fold] || sizes[other] - sizes[fold]) < 0) fold = other;
    sizes[fold] += unit.length;
    for (const subject of unit) {
      foldOf[subject] = fold;
      shares[fold][stratumOf[subject]] += 1 / strata[stratumOf[subject]].length;
    }
  }
}

/** Per subject, a fold from 0 to `folds` − 1. With fewer subjects or units than that, the last folds are empty. */
export function crossValidationFolds(plan: FoldPlan, random: Random): Int32Array {
  const { units, folds } = plan;
  const foldOf = new Int32Array(plan.strata.length);
  const order = Array.from(plan.order ?? foldOf.keys());
  const strata = byKey(order, plan.strata);
  if (units) dealUnits(shuffled(byKey(order, units), random), strata, folds, foldOf);
  else
    strata
      .flatMap((subjects) => shuffled(subjects, random))
      .forEach((subject, at) => (foldOf[subject] = at % folds));
  return foldOf;
}
