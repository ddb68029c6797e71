// The log-linear model of one categorical item, or of a pair. In class c, at factor score z and covariates x:
//
//   P(a, b) ∝ probability_c(a) · probability_c(b) · exp(association·u(a)u(b) + Σ over both items of (effect·x + loading·z)·u)
//
// An item's contrasts u are its level's number if the levels are ordered (an adjacent-category logit), and otherwise a
// dummy variable for each level but the first. They are centered. A `free` association is between the dummy variables,
// whatever the order.
import { exp } from '../../runtime/elementary.js';
import { type Placed, position, range } from '../parameters.js';

export interface LogLinearSettings {
  items: { levels: number; ordered: boolean }[];
  free?: boolean;
}

export interface ItemParameters {
  probability: Placed;
  /** Contrast by contrast, a value for each covariate. */
  effect?: Placed;
  loading?: Placed;
}

/** The second item of a pair has parameters with this before their names. */
export const SECOND = 'second ';

export function itemParameters(parameters: Record<string, Placed>, place: number): ItemParameters {
  const named = (name: string) => parameters[place === 0 ? name : SECOND + name];
  return { probability: named('probability'), effect: named('effect'), loading: named('loading') };
}

export const contrastCount = ({ levels, ordered }: LogLinearSettings['items'][number]): number =>
  ordered ? Math.min(1, levels - 1) : levels - 1;

export const associationCount = ({ items, free }: LogLinearSettings): number =>
  items.reduce((product, item) => product * (free ? item.levels - 1 : contrastCount(item)), 1);

// In logs. No level's odds may underflow to 0.
const LEAST_TILT = -200;

/** The joint levels run through the second item's fastest. */
export function jointLevels({ items, free }: LogLinearSettings, parameters: Record<string, Placed>) {
  const count = items.reduce((product, { levels }) => product * levels, 1);
  const strides = items.length === 2 ? [items[1].levels, 1] : [1];
  const byItem = items.map(({ levels, ordered }, place) => {
    const levelAt = range(count).map((joint) => Math.floor(joint / strides[place]) % levels);
    const dummies = range(levels - 1).map((at) =>
      levelAt.map((level) => Number(level === at + 1) - 1 / levels),
    );
    const contrasts = ordered && levels > 2 ? [levelAt.map((level) => level - (levels - 1) / 2)] : dummies;
    return {
      levels,
      stride: strides[place],
      levelAt,
      dummies,
      contrasts,
      ...itemParameters(parameters, place),
    };
  });
  const [first, second = []] = byItem.map((item) => (free ? item.dummies : item.contrasts));
  const products = first.flatMap((a) => second.map((b) => a.map((value, joint) => value * b[joint])));

  /** By joint level: what the association adds to the log odds, and what a unit of the factor does. */
  function tilts(values: Float64Array) {
    const fixed = new Float64Array(count);
    const perScore = new Float64Array(count);
    const add = (sums: Float64Array, statistics: number[][], { at }: Placed) =>
      statistics.forEach((statistic, j) =>
        statistic.forEach((u, joint) => (sums[joint] += values[at[0] + j] * u)),
      );
    if (products.length > 0) add(fixed, products, parameters.association);
    for (const { contrasts, loading } of byItem) if (loading) add(perScore, contrasts, loading);
    return { fixed, perScore };
  }

  return {
    count,
    items: byItem,
    products,
    /** By factor score, then joint level: what multiplies the items' probabilities. */
    multipliers(values: Float64Array, scores: readonly number[]): Float64Array[] {
      const { fixed, perScore } = tilts(values);
      return scores.map((score) => {
        const logs = fixed.map((value, joint) => value + score * perScore[joint]);
        const top = Math.max(...logs);
        return logs.map((value) => exp(Math.max(LEAST_TILT, value - top)));
      });
    },
    /** By joint level, the product of the items' probabilities in class c. */
    independent(values: Float64Array, c: number): Float64Array {
      const product = new Float64Array(count).fill(1);
      for (const { probability, levelAt } of byItem)
        for (let joint = 0; joint < count; joint++)
          product[joint] *= values[position(probability, c, levelAt[joint])];
      return product;
    },
    /** By joint level, then covariate: its slope in the log odds. */
    slopes(values: Float64Array, q: number): Float64Array {
      const slopes = new Float64Array(count * q);
      for (const { contrasts, effect } of byItem) {
        if (!effect) continue;
        contrasts.forEach((contrast, j) => {
          for (let at = 0; at < slopes.length; at++)
            slopes[at] += contrast[Math.floor(at / q)] * values[effect.at[0] + j * q + (at % q)];
        });
      }
      return slopes;
    },
  };
}

export type JointLevels = ReturnType<typeof jointLevels>;

/** The probabilities of the joint levels in class c, at one factor score and one row's covariates. */
export function jointProbabilities(
  joint: JointLevels,
  values: Float64Array,
  c: number,
  score = 0,
  covariates: readonly number[] = [],
): Float64Array {
  const q = covariates.length;
  const [multipliers] = joint.multipliers(values, [score]);
  const slopes = joint.slopes(values, q);
  const shifts = multipliers.map((_, l) => covariates.reduce((sum, x, t) => sum + x * slopes[l * q + t], 0));
  const top = Math.max(...shifts);
  const odds = joint
    .independent(values, c)
    .map((product, l) => product * multipliers[l] * exp(Math.max(LEAST_TILT, shifts[l] - top)));
  const total = odds.reduce((sum, each) => sum + each);
  return odds.map((each) => each / total);
}
