// A column's one-peaked stand-in: its own values, but with every valley in their density filled level.
import { sumOf } from '../data/sum.js';
import { log } from '../runtime/elementary.js';
import { tally } from '../statistics/shape.js';

// A column is coarse if this many values make up nearly all of it. Its valleys are then those of its scale.
const COARSE_VALUES = 10;
const COARSE_SHARE = 0.85;
const MOST_BINS = 16;
const LEAST_BIN = 8;

/** The positions `from` to `to` − 1, which lie between `low` and `high`. */
interface Bin {
  from: number;
  to: number;
  low: number;
  high: number;
}

const density = ({ from, to, low, high }: Bin) => (to - from) / (high - low);

export function isCoarse(sorted: Float64Array): boolean {
  const commonest = tally(sorted)
    .counts.sort((a, b) => b - a)
    .slice(0, COARSE_VALUES);
  return sumOf(commonest) >= COARSE_SHARE * sorted.length;
}

/** Bins of about equal counts. Tied values stay together. */
function binsOf(sorted: Float64Array): Bin[] {
  const size = Math.max(LEAST_BIN, sorted.length / MOST_BINS);
  const edge = (at: number) => (sorted[Math.max(0, at - 1)] + sorted[Math.min(sorted.length - 1, at)]) / 2;
  const bins: Bin[] = [];
  for (let from = 0, to = 1; to <= sorted.length; to++) {
    const full = to - from >= size && sorted.length - to >= size / 2 && sorted[to] !== sorted[to - 1];
    if (!full && to < sorted.length) continue;
    bins.push({ from, to, low: edge(from), high: edge(to) });
    from = to;
  }
  return bins;
}

/** Pools adjacent bins until their density only rises, or only falls. */
function monotone(bins: Bin[], sign: 1 | -1): Bin[] {
  const pooled: Bin[] = [];
  for (let bin of bins) {
    for (let last = pooled.at(-1); last && sign * (density(last) - density(bin)) > 0; last = pooled.at(-1)) {
      bin = { ...last, to: bin.to, high: bin.high };
      pooled.pop();
    }
    pooled.push(bin);
  }
  return pooled;
}

/** Takes and returns ascending values. Piles at the least and the largest value are kept, as is a coarse column. */
export function onePeaked(sorted: Float64Array): Float64Array {
  if (isCoarse(sorted)) return sorted;
  const result = sorted.slice();
  const body = result.subarray(sorted.lastIndexOf(sorted[0]) + 1, sorted.indexOf(sorted[sorted.length - 1]));
  const bins = binsOf(body);
  const likelihood = (fit: Bin[]) => sumOf(fit.map((bin) => (bin.to - bin.from) * log(density(bin))));
  const fits = bins.map((_, peak) => [
    ...monotone(bins.slice(0, peak), 1),
    ...monotone(bins.slice(peak), -1),
  ]);
  const scores = fits.map(likelihood);
  for (const bin of fits[scores.indexOf(Math.max(...scores))] ?? []) {
    const { from, to, low, high } = bin;
    if (bins.includes(bin)) continue;
    for (let at = from; at < to; at++) body[at] = low + ((high - low) * (at - from + 0.5)) / (to - from);
  }
  return result;
}
