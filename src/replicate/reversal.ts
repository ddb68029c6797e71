// Whether the two levels of a column have changed places between the cohorts.
import { sumOf } from '../data/sum.js';
import { chiSquareTail } from '../statistics/distributions.js';
import type { ByCluster } from './features.js';

const LEAST_SUBJECTS = 10;
const BY_CHANCE = 0.001;

/**
 * Whether a level's share is near 1 − p where it was p. It is judged within the clusters, since other shares of them can
 * turn a whole cohort's share about. `least` is the smallest typical change that counts.
 */
export function isReversed(first: ByCluster, second: ByCluster, least: number): boolean {
  const changes = first.flatMap((before, c) => {
    const now = second.at(c);
    if (!before || !now || Math.min(before.weight, now.weight) < LEAST_SUBJECTS) return [];
    // A share's variance is at most a quarter.
    const variance = (1 / before.weight + 1 / now.weight) / 4;
    return { same: now.mean - before.mean, mirrored: now.mean - (1 - before.mean), variance };
  });
  const same = sumOf(changes.map((each) => each.same * each.same));
  const mirrored = sumOf(changes.map((each) => each.mirrored * each.mirrored));
  const statistic = sumOf(changes.map((each) => (each.same * each.same) / each.variance));
  return (
    same > changes.length * least * least &&
    mirrored < same / 4 &&
    chiSquareTail(statistic, changes.length) < BY_CHANCE
  );
}
