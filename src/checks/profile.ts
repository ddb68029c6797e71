// What one column is like.
import type { TransformKind } from '../data/transform.js';
import { type Variable, atLimits } from '../data/variable.js';
import { type Skew, skewOf, skewness, sortedSample, tally } from '../statistics/shape.js';
import { likelyCodes } from './codes.js';
import { type Fenced, aroundClusters, aroundJointGroups, aroundSubjects } from './far-groups.js';
import {
  type Bulk,
  type Fences,
  areTooMany,
  bulkOf,
  farRows,
  isFar,
  tailFences,
  withinFences,
} from './far-values.js';

export type ColumnKind = 'continuous' | 'count' | 'binary' | 'ordinal' | 'nominal' | 'date' | 'identifier';

/** Tied values at an end of a column. */
export interface Pile {
  value: number;
  share: number;
  /** Whether it towers over the next value, as at a limit of detection, rather than ends a slope. */
  sharp: boolean;
}

export interface Profile {
  variable: Variable;
  kind: Exclude<ColumnKind, 'date' | 'identifier'>;
  /** Of a number, as are all that follow. Its likely codes for missing are left out, and a long column is sampled. */
  sorted: Float64Array;
  skew?: Skew;
  floor?: Pile;
  ceiling?: Pile;
  codes: number[];
  bulk?: Bulk;
  /** They take in any rows that are far together. */
  fences?: Fences;
  /** Rows whose value is outside the fences, and is no code. */
  far: number[];
}

const LEAST_PILE = { share: 0.05, count: 5 };
const SHARP = 2.5;
const COUNT_SKEW = 0.35;

function pileOf(value: number, count: number, beside: number, total: number): Pile | undefined {
  const isPile = count > beside && count >= Math.max(LEAST_PILE.count, LEAST_PILE.share * total);
  return isPile ? { value: value + 0, share: count / total, sharp: count >= SHARP * beside } : undefined;
}

/** A rating has few values and uses its top one. A count thins out. */
function kindOf(sorted: Float64Array): Profile['kind'] {
  const { values, counts } = tally(sorted);
  const [least, most] = [values[0], values[values.length - 1]];
  if (values.length === 2) return 'binary';
  const repeats = sorted.length >= 3 * values.length;
  if (repeats && values.length <= 4) return 'ordinal';
  if (!sorted.every(Number.isInteger)) return 'continuous';
  const usesTop = counts[counts.length - 1] >= Math.max(2, 0.015 * sorted.length);
  const isScale = Math.abs(least) <= 5 && most <= 10 && (usesTop || (least !== 0 && values.length <= 7));
  if (repeats && isScale) return 'ordinal';
  const fromNone = least === 0 || (least === 1 && counts[0] >= LEAST_PILE.share * sorted.length);
  // A count that gets down to 0 either leans to the right or has extra zeros.
  const extraZeros = least === 0 && pileOf(0, counts[0], counts[1], sorted.length)?.sharp;
  return fromNone && (extraZeros || skewness(sorted) > COUNT_SKEW) ? 'count' : 'continuous';
}

function withoutLikelyCodes(values: Float64Array, codes: readonly number[]): Float64Array {
  return codes.length > 0 ? values.map((value) => (codes.includes(value) ? NaN : value)) : values;
}

/** `known` are codes for missing that other columns have. */
export function profileOf(variable: Variable, known: readonly number[] = []): Profile {
  const none = { variable, codes: [], far: [] };
  if (variable.levels)
    return { ...none, kind: variable.levels.length <= 2 ? 'binary' : 'nominal', sorted: new Float64Array() };
  const codes = likelyCodes(variable.values, known);
  const values = withoutLikelyCodes(atLimits(variable), codes);
  const sorted = sortedSample(values);
  const { values: seen, counts } = tally(sorted);
  if (seen.length <= 2) return { ...none, kind: seen.length === 2 ? 'binary' : 'continuous', sorted, codes };

  const skew = skewOf(sorted);
  const bulk = bulkOf(sorted, skew.transform);
  const tails = bulk && tailFences(values, sorted, bulk);
  const wide = tails && aroundClusters({ values, bulk, fences: tails }, areTooMany(sorted, tails));
  const fences = wide && !areTooMany(sorted, wide) ? wide : undefined;
  const last = seen.length - 1;
  return {
    variable,
    kind: kindOf(fences ? withinFences(sorted, fences) : sorted),
    sorted,
    skew,
    floor: pileOf(seen[0], counts[0], counts[1], sorted.length),
    ceiling: pileOf(seen[last], counts[last], counts[last - 1], sorted.length),
    codes,
    bulk,
    fences,
    far: farRows(codes.length > 0 && !variable.censored ? values : variable.values, fences),
  };
}

/** The items of one questionnaire share their codes, so a code that is plain in some is looked for in the others. */
export function profilesOf(variables: readonly Variable[]): Profile[] {
  const profiles = variables.map((variable) => profileOf(variable));
  const known = profiles.flatMap(({ codes }) => codes);
  const mayShare = ({ codes, sorted }: Profile) => codes.length === 0 && known.includes(sorted.at(-1) ?? NaN);
  return withFarGroups(profiles.map((each) => (mayShare(each) ? profileOf(each.variable, known) : each)));
}

function fencedColumn({ variable, codes, bulk, fences }: Profile): Fenced | undefined {
  const unfenced = { min: -Infinity, max: Infinity };
  return bulk && { values: withoutLikelyCodes(atLimits(variable), codes), bulk, fences: fences ?? unfenced };
}

function widened(profile: Profile, fences: Fences | undefined): Profile {
  const { variable, sorted, far } = profile;
  if (!fences || far.length === 0) return profile;
  const still = far.filter((row) => isFar(variable.values[row], fences));
  return still.length < far.length
    ? { ...profile, fences, far: still, kind: kindOf(withinFences(sorted, fences)) }
    : profile;
}

/** The profiles of one table's columns, without the far values of rows that are far together in several of them. */
export function withFarGroups(profiles: Profile[]): Profile[] {
  if (profiles.every(({ far }) => far.length === 0)) return profiles;
  const fences = aroundJointGroups(profiles.map(fencedColumn));
  return profiles.map((profile, j) => widened(profile, fences[j]));
}

/** The profile of a response, without the far values of subjects who are far at visit after visit. */
export function withFarSubjects(profile: Profile, subjectOfRow: Int32Array): Profile {
  const column = profile.far.length > 0 ? fencedColumn(profile) : undefined;
  return widened(profile, column && aroundSubjects(column, subjectOfRow));
}

export function isMeasured({ kind }: Profile): boolean {
  return kind === 'continuous' || kind === 'count';
}

/** The transform that `auto` gives it. */
export function suitedTransform(profile: Profile): TransformKind | undefined {
  return isMeasured(profile) ? profile.skew?.transform?.kind : undefined;
}

/** Whether the skew is beyond chance and of the kind that a transform mends, unlike that of a small group set apart. */
export function isSkewed(profile: Profile): boolean {
  const { skew, sorted } = profile;
  if (!skew || !suitedTransform(profile)) return false;
  return (
    skew.skewness > Math.max(1, 3 * Math.sqrt(6 / sorted.length)) &&
    Math.abs(skew.after) < 0.6 * skew.skewness
  );
}
