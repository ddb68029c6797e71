// Which clusters of the fresh fit stand for each saved one, by their subjects and by their profiles.
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { type Change, largeChange } from './large-change.js';
import { type Feature, type Partition, type Profile, beyondChance, pooled } from './features.js';

export interface Match {
  /** The fresh clusters that stand for it: none, one, or the parts into which it was split. */
  parts: number[];
  /** Those parts, or else the fresh cluster that is most like it in its subjects. */
  nearest: number[];
  jaccard: number;
  /** How far the profile of the `nearest` lies from the saved one, as a share of the way to the next saved cluster. */
  drift: number;
  /** The same for the second cohort as a whole. */
  driftOfAll: number;
  /** The variable that has changed most in the `nearest`, and in the whole cohort, if that change is large. */
  change: Change | undefined;
  changeOfAll: Change | undefined;
}

export interface Matching {
  /** By saved cluster, then fresh cluster: the weight of the subjects in both. */
  overlap: number[][];
  matches: Match[];
  /** The fresh clusters that are like no saved one, nor like a blend of those whose subjects they hold. */
  unlike: number[];
}

/** Past half the way to the next cluster, a profile is no more like its own cluster than that one is. */
export const MOST_DRIFT = 0.5;
// In standard deviations: what stands for the way to the next cluster where there is none.
const LONE_GAP = 2;

export function overlapOf(saved: Partition, fresh: Partition, mass: Float64Array): number[][] {
  const overlap = Array.from({ length: saved.count }, () => new Array<number>(fresh.count).fill(0));
  mass.forEach((weight, at) => {
    const [c, f] = [saved.labels[at], fresh.labels[at]];
    if (c >= 0 && c < saved.count && f >= 0 && f < fresh.count) overlap[c][f] += weight;
  });
  return overlap;
}

/** Each feature's difference counts only as far as it exceeds so many standard `errors`. */
function distance(features: Feature[], a: Profile, b: Profile, errors: number): number {
  const squares = features.map((feature) => {
    const [one, other] = [a(feature), b(feature)];
    if (!one || !other) return 0;
    const difference = beyondChance(one, other, errors) / feature.scale;
    return difference * difference;
  });
  return Math.sqrt(sumOf(squares));
}

/** The counts leave out a last group that a rule defines, as that of the rows that are all zero. */
export function matchClusters(
  all: Feature[],
  saved: Partition,
  fresh: Partition,
  mass: Float64Array,
): Matching {
  const features = all.filter(({ scale, fresh: byCluster }) => scale > 0 && pooled(byCluster));
  const overlap = overlapOf(saved, fresh, mass);
  const clusters = [...overlap.keys()];
  const found = [...overlap[0].keys()];
  const totals = found.map((f) => sumOf(overlap.map((row) => row[f])));
  const savedProfile =
    (c: number): Profile =>
    ({ first }) =>
      first[c];
  const freshProfile =
    (some: number[]): Profile =>
    (feature) =>
      pooled(some.map((f) => feature.fresh[f]));
  const gaps = clusters.map((c) => {
    const others = clusters.map((other) => distance(features, savedProfile(c), savedProfile(other), 0));
    const gap = Math.min(...others.filter((each) => each > 0));
    return gap < Infinity ? gap : LONE_GAP;
  });
  const driftOf = (c: number, some: number[]) =>
    distance(features, savedProfile(c), freshProfile(some), 2) / gaps[c];

  const parts = clusters.map((c) => {
    const inside = found.filter((f) => overlap[c][f] > totals[f] / 2);
    const drifts = inside.map((f) => driftOf(c, [f]));
    // The halves of a cluster lie on both sides of it, whereas a neighbour that it never had pulls the whole away.
    const straddles = driftOf(c, inside) < Math.min(MOST_DRIFT, ...drifts);
    return straddles ? inside : inside.filter((_, at) => drifts[at] <= MOST_DRIFT);
  });
  const isBlend = (f: number) => {
    const merged = clusters.filter((c) => overlap[c][f] > sumOf(overlap[c]) / 2);
    const blend: Profile = ({ first }) =>
      pooled(merged.map((c) => first[c] && { ...first[c], weight: overlap[c][f] }));
    const reach = MOST_DRIFT * Math.min(...merged.map((c) => gaps[c]));
    return merged.length > 1 && distance(features, blend, freshProfile([f]), 2) <= reach;
  };
  const isUnlike = (f: number) => clusters.every((c) => driftOf(c, [f]) > MOST_DRIFT) && !isBlend(f);
  const unlike = found.filter((f) => totals[f] > 0 && !parts.flat().includes(f) && isUnlike(f));

  // The saved model has to put the subjects of a new class somewhere, which is not held against that cluster.
  const jaccardOf = (c: number, some: number[]) => {
    const both = sumOf(some.map((f) => overlap[c][f]));
    const rest = found.filter((f) => !some.includes(f) && !unlike.includes(f));
    const either = sumOf(some.map((f) => totals[f])) + sumOf(rest.map((f) => overlap[c][f]));
    return either > 0 ? both / either : 0;
  };
  const matches = clusters.map((c) => {
    const nearest = parts[c].length > 0 ? parts[c] : [maxBy(found, (f) => jaccardOf(c, [f]))];
    return {
      parts: parts[c],
      nearest,
      jaccard: jaccardOf(c, nearest),
      drift: driftOf(c, nearest),
      driftOfAll: driftOf(c, found),
      change: largeChange(features, savedProfile(c), freshProfile(nearest)),
      changeOfAll: largeChange(features, savedProfile(c), freshProfile(found)),
    };
  });
  return { overlap, matches, unlike };
}
