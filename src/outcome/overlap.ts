// Immortal time: follow-up that starts before the visits that define the classes end.
import { extremesOf } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { counted, rounded, show } from '../runtime/words.js';
import { tally } from '../statistics/shape.js';
import type { Lifetimes } from '../statistics/survival.js';
import { dot } from '../statistics/symmetric.js';
import type { OutcomePlan } from './plan.js';

// The least rank correlation that counts, and the least in standard errors.
const LEAST = { correlation: 0.2, z: 3.5 };

/** Less their mean. Tied values share a rank. */
function centeredRanks(values: Float64Array): Float64Array {
  const { values: distinct, counts } = tally(values.toSorted());
  const ranks = new Map<number, number>();
  let below = 0;
  distinct.forEach((value, at) => {
    ranks.set(value, below + (counts[at] - values.length) / 2);
    below += counts[at];
  });
  return values.map((value) => ranks.get(value) ?? 0);
}

/** Spearman's; NaN if either does not vary. */
function rankCorrelation(first: Float64Array, second: Float64Array): number {
  const [a, b] = [first, second].map(centeredRanks);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

/** What shows the overlap, if anything does. */
function signOfOverlap(
  { times: exits, entries }: Lifetimes,
  lastVisits: Float64Array,
  { time, given }: OutcomePlan,
): string | undefined {
  const { landmark } = given;
  const end = extremesOf(lastVisits).max;
  const spans = entries ? exits.map((exit, at) => exit - entries[at]) : exits;
  // Entries long after the last visit are on another clock, as ages are. Only the time since entry then compares with the visits.
  const isOtherClock = entries !== undefined && extremesOf(entries).min > 2 * end;
  const times = isOtherClock ? spans : exits;
  const early = times.filter((each) => each < end).length;
  if (landmark === undefined && early > 0)
    return `they run to ${rounded(end)}, and ${counted(early, 'subject')} have ${isOtherClock ? 'a shorter follow-up' : `a smaller ${show(time?.name)}`}`;
  // Visits that outlast all follow-up by far are counted in a smaller unit than the landmark.
  if (landmark !== undefined && end > landmark && end <= 2 * extremesOf(times).max)
    return `they run to ${rounded(end)}, which in the unit of ${show(time?.name)} is past the landmark of ${rounded(landmark)}`;
  const correlation = rankCorrelation(spans, lastVisits);
  return correlation >= Math.max(LEAST.correlation, LEAST.z / Math.sqrt(times.length))
    ? `subjects with ${entries ? 'a longer follow-up' : `a larger ${show(time?.name)}`} have a later last visit (rank correlation ${rounded(correlation, 2)})`
    : undefined;
}

/** Each subject of the survival analysis has a follow-up time and a last visit, perhaps in different units. */
export function overlapWarning(lifetimes: Lifetimes, lastVisits: Float64Array, plan: OutcomePlan): Warning[] {
  const sign =
    plan.given.landmark === 0 || lastVisits.length === 0
      ? undefined
      : signOfOverlap(lifetimes, lastVisits, plan);
  if (sign === undefined) return [];
  const message =
    `Follow-up seems to start before the visits that define the classes end: ${sign}. ` +
    'Then a class depends on having survived, which biases its hazard ratio (immortal time). Keep only the visits up to some time, and give that time as `landmark`, in the unit of follow-up. If follow-up already starts after the visits, set `landmark` to 0.';
  return [{ code: 'follow-up-overlap', message }];
}
