// What the clusters are like in both cohorts, on one list of features: a column, a level, or a response at a time.
import { findColumn } from '../data/find-column.js';
import { readNumber } from '../data/numerals.js';
import { foldLevel } from '../data/similar-levels.js';
import { sumOf } from '../data/sum.js';
import type { Table, Value } from '../data/table.js';
import { atLimits, summarize, toVariable } from '../data/variable.js';
import { grouped } from '../runtime/grouped.js';
import type { ColumnProfile, ResultWithoutSubjects } from './aggregate.js';
import { type MeanCurve, curveAt } from './round-times.js';

export interface Moments {
  mean: number;
  variance: number;
  /** The sum of the weights of those with a value. */
  weight: number;
}

/** By cluster; null for one without a value. */
export type ByCluster = (Moments | null)[];

export interface Feature {
  column: string;
  level: Value | null;
  time: number | null;
  /** The standard deviation by which its differences are measured. */
  scale: number;
  first: ByCluster;
  /** In the second cohort: by the saved model's labels, which curves lack, and by the clusters of the fresh fit. */
  labelled?: ByCluster;
  fresh: ByCluster;
}

/** What one cluster, or several together, have of each feature. */
export type Profile = (feature: Feature) => Moments | null;

/** How far the two means differ by more than so many standard `errors`. */
export function beyondChance(one: Moments, other: Moments, errors: number): number {
  const error = Math.sqrt(one.variance / one.weight + other.variance / other.weight);
  return Math.max(0, Math.abs(one.mean - other.mean) - errors * error);
}

/** Of the clusters taken together. */
export function pooled(parts: ByCluster): Moments | null {
  const known = parts.filter((part) => part !== null);
  const weight = sumOf(known.map((part) => part.weight));
  if (!(weight > 0)) return null;
  const average = (value: (part: Moments) => number) =>
    sumOf(known.map((part) => part.weight * value(part))) / weight;
  const mean = average((part) => part.mean);
  return {
    mean,
    variance: average((part) => part.variance + (part.mean - mean) * (part.mean - mean)),
    weight,
  };
}

export interface Partition {
  labels: ArrayLike<number>;
  count: number;
}

export function momentsBy(values: Float64Array, mass: Float64Array, { labels, count }: Partition): ByCluster {
  const [weights, sums, squares] = [0, 1, 2].map(() => new Float64Array(count));
  // Sums about one of the values lose no digits to a large mean.
  const origin = values.find((value) => !Number.isNaN(value)) ?? 0;
  for (let at = 0; at < values.length; at++) {
    const c = labels[at];
    const value = values[at] - origin;
    if (c < 0 || Number.isNaN(value)) continue;
    weights[c] += mass[at];
    sums[c] += mass[at] * value;
    squares[c] += mass[at] * value * value;
  }
  return Array.from(weights, (weight, c) => {
    const mean = sums[c] / weight;
    return weight > 0
      ? { mean: origin + mean, variance: Math.max(0, squares[c] / weight - mean * mean), weight }
      : null;
  });
}

/** Equal for the spellings of a level that `predict` takes as one. */
export function levelKey(level: Value): string {
  const number = typeof level === 'string' ? readNumber(level.trim(), '.') : NaN;
  return foldLevel(Number.isNaN(number) ? level : number);
}

/** A column of the second cohort, and the features that the first cohort's profile gives it. */
export function readFeatures(table: Table, profile: ColumnProfile) {
  const { column, levels, counts, weightedCounts: weights = counts, means, sds, shares } = profile;
  const read = toVariable(table, findColumn(table.columns, column, 'model'));
  const variable = profile.atLimits ? { ...read, values: atLimits(read) } : read;
  const feature = (level: Value | null, first: ByCluster, values: Float64Array) => ({
    column,
    level,
    first,
    values,
  });
  if (!levels) {
    const first = (means ?? []).map((mean, c) => {
      const sd = sds?.[c] ?? 0;
      return mean === null ? null : { mean, variance: sd * sd, weight: weights[c] };
    });
    return { variable, features: [feature(null, first, variable.values)] };
  }
  const features = levels.map((level, at) => {
    const first = (shares?.[at] ?? []).map((mean, c) =>
      mean === null ? null : { mean, variance: mean * (1 - mean), weight: weights[c] },
    );
    const matches = variable.levels?.map((each) => levelKey(each) === levelKey(level));
    const number = Number(levelKey(level));
    const isLevel = (value: number) => (matches ? matches[value] : value === number);
    return feature(
      level,
      first,
      variable.values.map((value) => (Number.isNaN(value) ? NaN : Number(isLevel(value)))),
    );
  });
  return { variable, features: features.length === 2 ? features.slice(1) : features };
}

export function tableFeatures(
  table: Table,
  { profiles }: ResultWithoutSubjects,
  mass: Float64Array,
  labelled: Partition,
  fresh: Partition | undefined,
): Feature[] {
  return profiles.flatMap((profile) =>
    readFeatures(table, profile).features.map(({ values, ...feature }) => ({
      ...feature,
      time: null,
      scale: Math.sqrt(pooled(feature.first)?.variance ?? 0),
      labelled: momentsBy(values, mass, labelled),
      fresh: fresh ? momentsBy(values, mass, fresh) : [],
    })),
  );
}

/** A result keeps no spread of its visits, so the scale of a response is that of the second cohort's. */
export function curveFeatures(
  table: Table,
  first: ResultWithoutSubjects,
  fresh: { curves: MeanCurve[]; sizes: number[] },
): Feature[] {
  return grouped(first.curves, ({ response }) => response).flatMap((curves) => {
    const [{ response }] = curves;
    const scale = summarize(toVariable(table, findColumn(table.columns, response, 'model')).values).sd || 0;
    const at = (time: number, all: MeanCurve[], sizes: number[]): ByCluster =>
      sizes.map((weight, c) => {
        const curve = all.find((each) => each.response === response && each.cluster === c);
        const mean = curve ? curveAt(curve, time) : null;
        return mean === null ? null : { mean, variance: 0, weight };
      });
    const times = [...new Set(curves.flatMap(({ time }) => time))].sort((a, b) => a - b);
    return times.map((time) => ({
      column: response,
      level: null,
      time,
      scale,
      first: at(time, curves, first.weightedSizes ?? first.sizes),
      fresh: at(time, fresh.curves, fresh.sizes),
    }));
  });
}
