// Where each item's parameters stand among all, and what follows from that alone.
import { renameColumns, renameRows } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import { covarianceParameters } from '../../mixture/covariance/models.js';
import { type Design, type Kind, type State, continuousItems } from './design.js';
import { categorical } from '../../mixture/blocks/categorical.js';
import { censored } from '../../mixture/blocks/censored.js';
import { count } from '../../mixture/blocks/count.js';
import type { Family, Shape } from '../../mixture/blocks/family.js';

const FAMILIES: Record<Exclude<Kind, 'continuous'>, Family> = {
  censored,
  binary: categorical,
  ordinal: categorical,
  nominal: categorical,
  count,
  'inflated-count': count,
  poisson: count,
};

/** An item that is independent of the others within a class. */
export interface Placed {
  /** Its position among the items. */
  j: number;
  family: Family;
  shape: Shape;
  from: number;
  to: number;
}

export interface Layout {
  singles: Placed[];
  /** The positions of the continuous items. */
  joint: number[];
  diagonal: boolean;
  /** Where their means begin, a row per class; and their covariances, each of `square` values. */
  means: number;
  covariances: number;
  square: number;
  size: number;
}

export function layoutOf(design: Pick<Design, 'items' | 'k' | 'covariance'>): Layout {
  const { items, k, covariance } = design;
  let next = k;
  const singles = items.flatMap((item, j) => {
    if (item.kind === 'continuous') return [];
    const [family, shape] = [FAMILIES[item.kind], { item, k, varying: covariance?.[0] === 'V' }];
    return { j, family, shape, from: next, to: (next += family.size(shape)) };
  });
  const joint = continuousItems(design);
  const [p, diagonal] = [joint.length, covariance?.[2] === 'I'];
  const square = diagonal ? p : p * p;
  return {
    singles,
    joint,
    diagonal,
    means: next,
    covariances: next + k * p,
    square,
    size: next + k * (p + square),
  };
}

export function parameterCountOf(design: Design): number {
  const { k, covariance } = design;
  const { singles, joint } = layoutOf(design);
  const ofJoint =
    covariance && joint.length > 0 ? k * joint.length + covarianceParameters(covariance, k, joint.length) : 0;
  return k - 1 + sumOf(singles.map(({ family, shape }) => family.freeParameters(shape))) + ofJoint;
}

/** The position of the variance of the continuous item at `place` among them. */
export function varianceAt(
  { covariances, square, diagonal, joint }: Layout,
  cluster: number,
  place: number,
): number {
  return covariances + cluster * square + place * (diagonal ? 1 : joint.length + 1);
}

/** The state with its classes renumbered. */
export function renumbered({ values }: State, design: Design, ranks: Int32Array): State {
  const { singles, means, covariances, size } = layoutOf(design);
  const next = values.slice();
  for (const { from, to } of [{ from: 0, to: design.k }, ...singles]) {
    // What all classes share stands last.
    const end = to - ((to - from) % design.k);
    next.set(renameColumns(values.subarray(from, end), ranks), from);
  }
  for (const [from, to] of [
    [means, covariances],
    [covariances, size],
  ])
    next.set(renameRows(values.subarray(from, to), ranks), from);
  return { values: next };
}
