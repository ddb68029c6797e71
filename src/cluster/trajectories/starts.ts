import type { Random } from '../../runtime/random.js';
import { median } from '../../statistics/quantiles.js';
import type { CurveSet } from './curve-set.js';
import { visitCount } from './panel.js';

const SEED_EDF = 5;

/** Clusters of equal size. */
export function randomStart({ subjects, k }: CurveSet, random: Random): Int32Array {
  return random.permutation(subjects).map((rank) => rank % k);
}

/**
 * clustra's maximin start. Among the subjects with many visits, each seed is the one whose median absolute distance
 * from the seeds so far is largest; the first, random one only sets that off. Everyone joins the nearest seed's curve.
 */
export function distantStart(set: CurveSet, random: Random): Int32Array {
  const { subjects, k, width, panel } = set;
  const visits = Array.from({ length: subjects }, (_, subject) => visitCount(panel, subject));
  const usual = median(visits);
  const withVisits = (isEnough: (count: number) => boolean) =>
    [...visits.keys()].filter((subject) => isEnough(visits[subject]));
  let candidates = withVisits((count) => count > usual);
  if (candidates.length < k) candidates = withVisits((count) => count >= usual);
  if (candidates.length < k) candidates = [...visits.keys()];

  const seeds = new Int32Array(subjects).fill(-1);
  const nearest = new Float64Array(subjects).fill(Infinity);
  let seed = candidates[random.below(candidates.length)];
  for (let step = -1; step < k; step++) {
    const c = Math.max(0, step);
    if (step === 0) {
      seeds.fill(-1);
      nearest.fill(Infinity);
    }
    seeds[seed] = c;
    set.setLabels(seeds);
    set.fit({ clusters: [c], mostEdf: SEED_EDF });
    set.score('median-absolute', [c]);
    const losses = set.losses.view;
    for (const subject of candidates)
      nearest[subject] = seeds[subject] < 0 ? Math.min(nearest[subject], losses[subject * width + c]) : -1;
    seed = candidates.reduce((farthest, subject) =>
      nearest[subject] > nearest[farthest] ? subject : farthest,
    );
  }
  set.assign();
  return set.labels.read();
}
