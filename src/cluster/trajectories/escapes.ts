// Escapes from two local minima of k-means on curves: two clusters on one group while another holds two, and
// curves that change places where they cross, as they do when each subject is seen only briefly.
import { maxBy } from '../../data/max-by.js';
import type { CurveSet } from './curve-set.js';
import type { Loss } from './losses.js';
import { visitCount } from './panel.js';

const MOST_CROSSINGS = 3;
const TRIAL_ITERATIONS = 3;
// A new partition must lower the loss by this share, since two runs to the same minimum can differ by nearly as much.
const LEAST_GAIN = 0.002;

/** Empties the cluster whose loss would raise the total least, and gives it the upper half of the one that fits worst. */
function relocated(set: CurveSet): Int32Array {
  const { width, panel } = set;
  const labels = set.labels.read();
  const active = set.activeClusters();
  const losses = set.losses.view;
  const costs = new Float64Array(set.k);
  const seconds = labels.map((label, subject) => {
    const row = subject * width;
    let second = -1;
    for (const c of active)
      if (c !== label && (second < 0 || losses[row + c] < losses[row + second])) second = c;
    costs[label] += visitCount(panel, subject) * (losses[row + second] - losses[row + label]);
    return second;
  });
  const totals = set.totals();
  const spare = maxBy(active, (c) => -costs[c]);
  const worst = maxBy(
    active.filter((c) => c !== spare),
    (c) => totals[c].loss / totals[c].visits,
  );
  // Centered subjects all lie level with their curve, so they are split by their loss instead.
  if (!panel.centered) set.score('mean-residual');
  const middle = panel.centered ? totals[worst].loss / totals[worst].visits : 0;
  return labels.map((label, subject) => {
    if (label === spare) return seconds[subject];
    return label === worst && losses[subject * width + label] > middle ? spare : label;
  });
}

/** For the pairs of curves that fit worst and cross, the labels with their later subjects exchanged. */
function uncrossed(set: CurveSet): Int32Array[] {
  const { starts, slots } = set.panel;
  const labels = set.labels.read();
  const active = set.activeClusters();
  const totals = set.totals();
  const values = active.map((c) => set.valuesAtKnots(c));
  const middles = labels.map((_, subject) => (slots[starts[subject]] + slots[starts[subject + 1] - 1]) >> 1);
  const crossings = active.flatMap((a, i) =>
    active.slice(0, i).flatMap((b, j) => {
      const isAbove = (slot: number) => values[i][slot] > values[j][slot];
      const inPair = middles.filter((_, subject) => labels[subject] === a || labels[subject] === b).sort();
      const [from, to] = [0.05, 0.95].map((share) => inPair[Math.floor(share * inPair.length)]);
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
      labels.map((c, subject) => (middles[subject] >= slot && (c === a || c === b) ? a + b - c : c)),
    );
}

/** Tries each escape from a run that has ended. Returns whether one lowered the loss; if none did, the labels are put back. */
export function escapeLocalMinimum(set: CurveSet, loss: Loss): boolean {
  const active = set.activeClusters();
  const before = set.labels.read();
  const target = (1 - LEAST_GAIN) * set.totalLoss();
  const found = [...uncrossed(set), relocated(set)].some((labels) => {
    set.setLabels(labels);
    for (let iteration = 0; iteration < TRIAL_ITERATIONS; iteration++) {
      const totals = set.totals();
      if (active.some((c) => totals[c].visits <= set.panel.basis.size)) return false;
      set.fit();
      set.score(loss);
      set.assign();
      if (set.totalLoss() < target) return true;
    }
    return false;
  });
  if (!found) set.setLabels(before);
  return found;
}
