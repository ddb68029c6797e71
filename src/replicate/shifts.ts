// How each variable's distribution differs between the cohorts, and whether it was measured alike.
import { findColumn } from '../data/find-column.js';
import { sumOf } from '../data/sum.js';
import type { Table, Value } from '../data/table.js';
import { type Variable, atLimits, summarize, toVariable } from '../data/variable.js';
import { log } from '../runtime/elementary.js';
import type { Warning } from '../runtime/errors.js';
import { grouped } from '../runtime/grouped.js';
import { figure, percent, show, showAll } from '../runtime/words.js';
import type { ColumnProfile, ResultWithoutSubjects } from './aggregate.js';
import {
  type ByCluster,
  type Feature,
  type Moments,
  levelKey,
  momentsBy,
  pooled,
  readFeatures,
} from './features.js';
import { isReversed } from './reversal.js';
import { type MeanCurve, spanOf } from './round-times.js';

/** A likely change of unit or of coding, a level that the first cohort never had, or many more missing values. */
export type ShiftCause = 'unit' | 'coding' | 'new-level' | 'missing';

export interface Distribution {
  /** For categories, the share of the `level`. Null if nothing is observed. */
  mean: number | null;
  /** These two are null for a curve. */
  sd: number | null;
  missing: number | null;
}

export interface Shift {
  column: string;
  /** Of categories, the one whose share differs most. */
  level: Value | null;
  first: Distribution;
  second: Distribution;
  /** The second mean less the first, in their pooled standard deviation. */
  standardizedDifference: number | null;
  /** Whether that is 0.2 or more and beyond chance, or there is a cause. */
  shifted: boolean;
  /** `distorts` is whether the labels can no longer be trusted. */
  causes: { cause: ShiftCause; distorts: boolean; message: string }[];
}

// Cohen's small effect.
const SMALL = 0.2;
const LEAST_FACTOR = 1.6;
// A cohort of just the lowest or the highest cluster has a mean within this factor of that cluster's.
const MARGIN = 1.25;
// So many of a cluster's standard deviations hold nearly all of it.
const REACH = 3;
const MOST_OUTSIDE = 0.6;
const LEAST_SPREAD = 0.3;
const MORE_MISSING = { named: 0.2, distorting: 0.5 };
const COMMON_LEVEL = 0.05;
const LEAST_REVERSAL = 0.3;
const LEAST_TIME_FACTOR = 5;

const sdOf = ({ variance }: Moments) => Math.sqrt(variance);

function standardized(first: Moments | null, second: Moments | null): number | null {
  if (!first || !second) return null;
  const sd = Math.sqrt((first.variance + second.variance) / 2);
  return sd > 0 ? (second.mean - first.mean) / sd : null;
}

/** Whether the mean and the spread have grown by one factor, further than other shares of the clusters could take them. */
function isRescaled(clusters: Moments[], first: Moments, second: Moments): boolean {
  const means = clusters.map(({ mean }) => mean);
  const isBeyond = second.mean > MARGIN * Math.max(...means) || MARGIN * second.mean < Math.min(...means);
  if (!isBeyond || !(first.mean > sdOf(first) / 3 && second.mean > 0 && second.variance > 0)) return false;
  const factor = log(second.mean / first.mean);
  const spread = log(sdOf(second) / sdOf(first));
  return Math.abs(factor) > log(LEAST_FACTOR) && Math.abs(spread - factor) < Math.abs(factor) / 2;
}

function unitCause(column: string, first: Moments, second: Moments): Shift['causes'] {
  const message = `Column ${show(column)} had a mean of ${figure(first.mean)} in the first cohort and has ${figure(second.mean)} in the second, as after a change of unit.`;
  return [{ cause: 'unit', distorts: true, message }];
}

function unitCauses(
  { name, values }: Variable,
  byCluster: ByCluster,
  second: Moments | null,
): Shift['causes'] {
  const clusters = byCluster.filter((each) => each !== null);
  const first = pooled(clusters);
  const observed = values.filter((value) => !Number.isNaN(value));
  if (!first || !second || observed.length < 10) return [];
  const outside = observed.filter((value) =>
    clusters.every((each) => Math.abs(value - each.mean) > REACH * sdOf(each)),
  );
  const isNarrow = second.variance > 0 && sdOf(second) < LEAST_SPREAD * Math.min(...clusters.map(sdOf));
  const isOther =
    outside.length > MOST_OUTSIDE * observed.length || isNarrow || isRescaled(clusters, first, second);
  return isOther ? unitCause(name, first, second) : [];
}

/** `known` are the levels of the first cohort. */
function levelCauses({ name, levels, values }: Variable, known: Value[]): Shift['causes'] {
  const counts = new Map<number, number>();
  for (const value of values) if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
  const seen = [...counts].map(([value, count]) => ({ level: levels?.[value] ?? value, count }));
  const keys = known.map(levelKey);
  const unseen = seen.filter(({ level }) => !keys.includes(levelKey(level)));
  if (unseen.length === 0) return [];
  const share = sumOf(unseen.map(({ count }) => count)) / sumOf([...counts.values()]);
  const seenKeys = new Set(seen.map(({ level }) => levelKey(level)));
  const gone = known.filter((level) => !seenKeys.has(levelKey(level)));
  const found = `Column ${show(name)} has ${showAll(unseen.map(({ level }) => level))} in ${percent(share)} of its values, which the first cohort never had`;
  return gone.length > 0 && share >= COMMON_LEVEL
    ? [
        {
          cause: 'coding',
          distorts: true,
          message: `${found}, and no ${showAll(gone)}, as after a change of coding.`,
        },
      ]
    : [{ cause: 'new-level', distorts: share > 0.5, message: `${found}.` }];
}

function reversalCauses(column: string, first: ByCluster, second: ByCluster): Shift['causes'] {
  const message = `Column ${show(column)} has two levels whose shares have changed places within the clusters, as if its coding were reversed.`;
  return isReversed(first, second, LEAST_REVERSAL) ? [{ cause: 'coding', distorts: true, message }] : [];
}

function missingCauses(column: string, before: number, now: number): Shift['causes'] {
  const message = `Column ${show(column)} is missing for ${percent(now)} of the second cohort, against ${percent(before)} of the first.`;
  const more = now - before;
  return more >= MORE_MISSING.named
    ? [{ cause: 'missing', distorts: more >= MORE_MISSING.distorting, message }]
    : [];
}

/** A scale of points is described as a number, but a model of categories knows its levels. */
function knownLevels({ model }: ResultWithoutSubjects, { column, levels }: ColumnProfile): Value[] | null {
  return (
    levels ?? ('columns' in model ? model.columns.find(({ name }) => name === column)?.levels : null) ?? null
  );
}

/** `chance` is the standard error of a standardized difference between cohorts of these sizes. */
export function tableShifts(
  table: Table,
  saved: ResultWithoutSubjects,
  mass: Float64Array,
  counts: Float64Array,
  labels: number[],
  chance: number,
): Shift[] {
  const everyone = { labels: new Int32Array(mass.length), count: 1 };
  return saved.profiles.map((profile) => {
    const { column } = profile;
    const { variable, features } = readFeatures(table, profile);
    const compared = features.map(({ level, first: byCluster, values }) => {
      const first = pooled(byCluster);
      const [second] = momentsBy(values, mass, everyone);
      return { level, values, byCluster, first, second, difference: standardized(first, second) };
    });
    const size = ({ difference }: (typeof compared)[0]) => Math.abs(difference ?? 0);
    const [{ level, values, byCluster, first, second, difference }] = compared.sort(
      (a, b) => size(b) - size(a),
    );
    const missing = sumOf(counts.filter((_, at) => Number.isNaN(variable.values[at]))) / sumOf(counts);
    const known = knownLevels(saved, profile);
    const ofValues = known
      ? levelCauses(variable, known)
      : unitCauses({ ...variable, values: atLimits(variable) }, byCluster, second);
    const isTwoLevels = profile.levels?.length === 2 && ofValues.length === 0;
    const causes = [
      ...ofValues,
      ...(isTwoLevels
        ? reversalCauses(column, byCluster, momentsBy(values, mass, { labels, count: saved.k }))
        : []),
      ...missingCauses(column, profile.missing, missing),
    ];
    const described = (moments: Moments | null) => ({
      mean: moments?.mean ?? null,
      sd: moments && sdOf(moments),
    });
    return {
      column,
      level,
      first: { ...described(first), missing: profile.missing },
      second: { ...described(second), missing },
      standardizedDifference: difference,
      shifted: causes.length > 0 || Math.abs(difference ?? 0) >= Math.max(SMALL, 2 * chance),
      causes,
    };
  });
}

function timeShift(column: string, before: [number, number], now: [number, number]): Shift[] {
  const factor = (now[1] - now[0]) / (before[1] - before[0]);
  const isApart = now[0] >= before[1] || now[1] <= before[0];
  if (!isApart && factor < LEAST_TIME_FACTOR && factor > 1 / LEAST_TIME_FACTOR) return [];
  const span = ([from, to]: number[]) => `from ${figure(from)} to ${figure(to)}`;
  const middle = ([from, to]: number[]) => ({ mean: (from + to) / 2, sd: null, missing: null });
  const message = `Column ${show(column)} ran ${span(before)} in the first cohort and runs ${span(now)} in the second, as after a change of unit or origin.`;
  const causes = [{ cause: 'unit' as const, distorts: true, message }];
  return [
    {
      column,
      level: null,
      first: middle(before),
      second: middle(now),
      standardizedDifference: null,
      shifted: true,
      causes,
    },
  ];
}

/** Compares each response's mean curve, over the times that both cohorts have. */
export function curveShifts(
  table: Table,
  { model, curves }: ResultWithoutSubjects,
  freshCurves: MeanCurve[],
  features: Feature[],
  chance: number,
): Shift[] {
  const ofResponses = grouped(features, ({ column }) => column).map((all): Shift => {
    const [{ column, scale }] = all;
    const shared = all.filter(({ first, fresh }) => pooled(first) && pooled(fresh));
    const [before, now] = (['first', 'fresh'] as const).map((side) => shared.flatMap((each) => each[side]));
    const [first, second] = [before, now].map(pooled);
    const difference = first && second && scale > 0 ? (second.mean - first.mean) / scale : null;
    const { min, max } = summarize(before.map((each) => each?.mean ?? NaN));
    const variable = toVariable(table, findColumn(table.columns, column, 'model'));
    const known = 'responses' in model ? model.responses.find(({ name }) => name === column)?.levels : null;
    const causes = known ? levelCauses(variable, known) : [];
    if (!known && first && second) {
      const margin = (max - min) / 4;
      const isBeyond = second.mean < min - margin || second.mean > max + margin;
      const isScaled =
        min > 0 && second.mean > 0 && Math.abs(log(second.mean / first.mean)) > log(LEAST_FACTOR);
      if (isBeyond && (isScaled || Math.abs(difference ?? 0) > REACH))
        causes.push(...unitCause(column, first, second));
    }
    return {
      column,
      level: null,
      first: { mean: first?.mean ?? null, sd: null, missing: null },
      second: { mean: second?.mean ?? null, sd: null, missing: null },
      standardizedDifference: difference,
      shifted: causes.length > 0 || Math.abs(difference ?? 0) >= Math.max(SMALL, 2 * chance),
      causes,
    };
  });
  const ofTime =
    'time' in model && freshCurves.length > 0
      ? timeShift(model.time, spanOf(curves), spanOf(freshCurves))
      : [];
  return [...ofResponses, ...ofTime];
}

export function shiftWarnings(shifts: Shift[]): Warning[] {
  return shifts.flatMap(({ causes }) =>
    causes.map(({ cause, distorts, message }) => ({
      code: cause === 'missing' ? 'more-missing' : distorts ? 'measured-differently' : 'coding-in-doubt',
      message: `${message} ${cause === 'missing' ? 'The labels rest on less.' : 'Bring it to the unit and the coding of the first cohort.'}`,
    })),
  );
}
