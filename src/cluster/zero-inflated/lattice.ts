// How far the lattice of trivariate probabilities should reach. Rows beyond it are summed directly.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import type { Scope } from '../../runtime/memory.js';
import type { Rows } from './mixture.js';

export interface Lattice {
  /** The largest count that it holds, per variable. */
  reach: number[];
  /** The work of one component's E-step, in lattice cells. */
  cost: number;
}

const CAPS = [0, 15, 31, 47, 63, 95, 127, 191, 255, 383, 511, 1023];

/** About what the direct sum costs: an inner loop for each pair of terms shared with the third count. */
export function directCost(x1: number, x2: number, x3: number): number {
  return (Math.min(x1, x3) + 1) * (Math.min(x2, x3) + 1) * (500 + 5 * Math.min(x1, x2));
}

export function planLattice({ count, p, values }: Rows): Lattice {
  // Rows are gathered under the least cap that holds them; the last is for those that none does.
  const bands = [...CAPS, Infinity].map((cap) => ({ cap, reach: [0, 0, 0], direct: 0 }));
  const counts = [0, 0, 0];
  let pairs = 0;
  for (let row = 0; row < count; row++) {
    let complete = p === 3;
    for (let j = 0; j < p; j++) {
      counts[j] = values[row * p + j] || 0;
      complete &&= values[row * p + j] >= 0;
    }
    const largest = Math.max(counts[0], counts[1], counts[2]);
    // In logs, patterns of two variables are summed directly, up to the second largest count.
    pairs += 6 * (counts[0] + counts[1] + counts[2] - largest - Math.min(counts[0], counts[1], counts[2]));
    if (!complete) continue;
    let band = 0;
    while (largest > bands[band].cap) band++;
    bands[band].direct += directCost(counts[0], counts[1], counts[2]);
    for (let j = 0; j < 3; j++) bands[band].reach[j] = Math.max(bands[band].reach[j], counts[j]);
  }
  const plans = CAPS.map((_, at) => ({
    reach: counts.map((__, j) => Math.max(...bands.slice(0, at + 1).map(({ reach }) => reach[j]))),
    cost: pairs + sumOf(bands.slice(at + 1).map(({ direct }) => direct)),
  }));
  for (const plan of plans) plan.cost += (plan.reach[0] + 1) * (plan.reach[1] + 1) * (plan.reach[2] + 2);
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best));
}

export function isReached(reach: readonly number[], values: Float64Array, first: number): boolean {
  return values[first] <= reach[0] && values[first + 1] <= reach[1] && values[first + 2] <= reach[2];
}

/** The cells that the recursion passes on its way to the rows within reach, as `latticePlane` takes them. */
function neededSpans({ count, p, values }: Omit<Rows, 'weights'>, reach: readonly number[]): Int32Array {
  const lines = reach[1] + 1;
  const spans = new Int32Array(2 * lines * (reach[0] + 1));
  const cover = (at: number, from: number, to: number) => {
    if (to === 0) return;
    spans[at] = spans[at + 1] === 0 ? from : Math.min(spans[at], from);
    spans[at + 1] = Math.max(spans[at + 1], to);
  };
  for (let at = 0; at < 3 * count && p === 3; at += 3) {
    if (!isReached(reach, values, at)) continue;
    const line = 2 * (values[at] * lines + values[at + 1]);
    const x3 = values[at + 2];
    cover(line, x3, x3 + 1);
    // For the expected term that the last two counts share.
    if (values[at + 1] > 0) cover(line - 2, x3 - 1, x3);
  }
  for (let at = spans.length - 2 * lines - 2; at >= 0; at -= 2) {
    const next = at + 2 * lines;
    cover(at, Math.max(0, spans[next] - 1), spans[next + 1]);
    if ((at / 2 + 1) % lines > 0) cover(at, spans[next + 2], spans[next + 3]);
  }
  // The first plane is built line by line, from its corner.
  for (let at = 2 * lines - 2; at >= 0; at -= 2) {
    spans[at] = 0;
    if (at > 0) spans[at - 1] = Math.max(spans[at - 1], spans[at + 1]);
  }
  return spans;
}

/** Makes room for a lattice in WASM memory. `lattice` has the three arguments by which kernels take it. */
export function loadLattice(scope: Scope, rows: Omit<Rows, 'weights'>, reach: readonly number[]) {
  const stride = evenUp(reach[2] + 1) + 4;
  const shape = scope.integersFrom([...reach, stride]).pointer;
  const spans = scope.integersFrom(neededSpans(rows, reach)).pointer;
  const planes = scope.floats(2 * (reach[1] + 2) * stride + 2).pointer;
  return { stride, lattice: [shape, spans, planes] as const };
}

/** Past this, an E-step takes some hundredths of a second per cluster, and a fit minutes. */
export const MOST_LATTICE_COST = 2e7;
