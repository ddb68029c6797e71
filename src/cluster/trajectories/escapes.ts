// Ways out of the two traps in which k-means on curves ends: two clusters on one group while another holds two, and
// curves that change places where they cross, as they do when each subject is seen only briefly.
import { maxBy } from '../../data/max-by.js';
import type { CurveSet } from './curve-set.js';
import type { Loss } from './losses.js';

const MOST_CROSSINGS = 3;
const TRIAL_ITERATIONS = 3;
// Of the loss. Less is the noise between two runs to the same place.
const LEAST_GAIN = 0.002;

const visitsOf = ({ panel: { starts } }: CurveSet, subject: number) => starts[subject + 1] - starts[subject];

/** The cluster that is missed least joins the others, and takes the upper half of the one that fits worst. */
function relocated(set: CurveSet): Int32Array {
  const { width, panel } = set;
  const [labels, losses, active] = [set.labels.read(), set.losses.view, set.activeClusters()];
  const costs = new Float64Array(set.k);
  const seconds = labels.map((own, subject) => {
    let second = -1;
    for (const c of active)
      if (c !== own && (second < 0 || losses[subject * width + c] < losses[subject * width + second]))
        second = c;
    costs[own] += visitsOf(set, subject) * (losses[subject * width + second] - losses[subject * width + own]);
    return second;
  });
  const totals = set.totals();
  const spare = maxBy(active, (c) => -costs[c]);
  const worst = maxBy(
    active.filter((c) => c !== spare),
    (c) => totals[c].loss / totals[c].visits,
  );
  const middle = totals[worst].loss / totals[worst].visits;
  // Centered subjects all lie level with their curve, so those who fit it worse go.
  if (!panel.centered) set.scoreLevels();
  return labels.map((own, subject) =>
    own === spare
      ? seconds[subject]
      : own === worst && losses[subject * width + own] > (panel.centered ? middle : 0)
        ? spare
        : own,
  );
}

/** For the pairs of curves that fit worst and cross, the labels with their later subjects exchanged. */
function uncrossed(set: CurveSet): Int32Array[] {
  const { starts, slots } = set.panel;
  const [labels, active, totals] = [set.labels.read(), set.activeClusters(), set.totals()];
  const values = active.map((c) => set.valuesAtKnots(c));
  const middles = labels.map((_, subject) => (slots[starts[subject]] + slots[starts[subject + 1] - 1]) >> 1);
  const crossings = active.flatMap((a, i) =>
    active.slice(0, i).flatMap((b, j) => {
      const isAbove = (slot: number) => values[i][slot] > values[j][slot];
      const own = middles.filter((_, subject) => labels[subject] === a || labels[subject] === b).sort();
      const [from, to] = [own[Math.floor(0.05 * own.length)], own[Math.floor(0.95 * own.length)]];
      const misfit = (totals[a].loss + totals[b].loss) / (totals[a].visits + totals[b].visits);
      return [...values[i].keys()]
        .filter((slot) => slot > from && slot < to && isAbove(slot) !== isAbove(slot - 1))
        .map((slot) => ({ a, b, slot, misfit }));
    }),
  );
  return crossings
    .sort((one, other) => other.misfit - one.misfit)
    .slice(0, MOST_CROSSINGS)
    .map(({ a, b, slot }) =>
      labels.map((own, subject) =>
        middles[subject] >= slot && (own === a || own === b) ? a + b - own : own,
      ),
    );
}

/** From a run that has ended, tries each way out. Leaves the set with better labels or the same, and says which. */
export function findWayOut(set: CurveSet, loss: Loss): boolean {
  const active = set.activeClusters();
  const [before, height] = [set.labels.read(), set.totalLoss()];
  const found = [...uncrossed(set), relocated(set)].some((labels) => {
    set.setLabels(labels);
    for (let iteration = 0; iteration < TRIAL_ITERATIONS; iteration++) {
      const totals = set.totals();
      if (active.some((c) => totals[c].visits <= set.panel.basis.size)) return false;
      set.fit();
      set.score(loss);
      set.assign();
      if (set.totalLoss() < (1 - LEAST_GAIN) * height) return true;
    }
    return false;
  });
  if (!found) set.setLabels(before);
  return found;
}
