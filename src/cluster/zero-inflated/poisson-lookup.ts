// The E-step for patterns of zeros as look-ups in lattices, with one logarithm for a row. Layouts are those of
// assembly/poisson-lookup.ts. Beside the E-step in logs, it halves a command on 12,000 or 20,000 rows of Poisson
// counts, with or without gaps. On heavily overdispersed counts it saves nothing.
import { evenUp } from '../../data/tiles.js';
import { exp } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { isReached, loadLattice, planLattice } from './lattice.js';
import {
  type PatternComponent,
  type ZeroMixture,
  type Rows,
  masksOf,
  patternOf,
  pickRows,
} from './mixture.js';
import { type Expected, stepInLogs } from './poisson-logs.js';
import { LEAST_RATE, PATTERN_STATISTICS, TERMS } from './poisson-terms.js';

// Beyond these the logs are quicker, or the chances leave a double's range.
const MOST_COUNT = 255;
const MOST_SHARE_LEFT = 0.05;
const MOST_TOTAL_RATE = 450;

/** The rows that a pattern can explain, and that observe the same `active` variables of it. */
interface View {
  active: number;
  size: number;
  /** Where each of the six terms goes in its lattice, whose last axes are the active variables; −1 for nowhere. */
  places: number[];
  fill(rates: number, factor: number, entries: number, totals: number): void;
  sum(entries: number, inverses: number, counts: number, sums: number): void;
}

function loadView(scope: Scope, { p, values }: Rows, active: number, members: number[]): View {
  const variables = [0, 1, 2].filter((j) => (active >> j) & 1);
  const skipped = 3 - variables.length;
  const size = members.length;
  const counts = new Float64Array(3 * size);
  const reach = [0, 0, 0];
  variables.forEach((j, at) => {
    for (let i = 0, axis = skipped + at; i < size; i++) {
      counts[3 * i + axis] = values[members[i] * p + j];
      reach[axis] = Math.max(reach[axis], counts[3 * i + axis]);
    }
  });
  const { stride, lattice } = loadLattice(scope, { count: size, p: 3, values: counts }, reach);
  // A counting sort by plane, after which `next` holds the planes' ends.
  const next = new Int32Array(reach[0] + 2);
  for (let i = 0; i < size; i++) next[counts[3 * i] + 1]++;
  for (let plane = 1; plane < next.length; plane++) next[plane] += next[plane - 1];
  const sorted = new Int32Array(2 * size);
  for (let i = 0; i < size; i++) {
    const at = next[counts[3 * i]]++;
    sorted[2 * at] = members[i];
    sorted[2 * at + 1] = counts[3 * i + 1] * stride + counts[3 * i + 2];
  }
  const [list, ends] = [sorted, next].map((each) => scope.integersFrom(each).pointer);
  const onAxes = (mask: number) =>
    variables.reduce((axes, j, at) => axes | (((mask >> j) & 1) << (skipped + at)), 0);
  return {
    active,
    size,
    places: TERMS.map((mask) => TERMS.indexOf(onAxes(mask))),
    fill: (rates, factor, entries, totals) =>
      scope.kernels.lookUpChances(list, ends, ...lattice, rates, factor, entries, totals),
    sum: (entries, inverses, all, sums) => scope.kernels.sumChances(list, size, entries, inverses, all, sums),
  };
}

/** Per pattern. Undefined if too many rows lie in no lattice. */
function loadViews(scope: Scope, rows: Rows, reach: number[]): View[][] | undefined {
  const { count, p, values } = rows;
  const { positive, missing } = masksOf(rows);
  const members = Array.from({ length: 1 << p }, () => Array.from({ length: 8 }, (): number[] => []));
  let beyond = 0;
  for (let row = 0; row < count; row++) {
    const observed = (1 << p) - 1 - missing[row];
    const isBeyond =
      observed === 7
        ? !isReached(reach, values, 3 * row)
        : values.subarray(row * p, (row + 1) * p).some((value) => value > MOST_COUNT);
    if (isBeyond) beyond++;
    else
      for (let pattern = 0; pattern < members.length; pattern++)
        if ((positive[row] & ~pattern) === 0) members[pattern][pattern & observed].push(row);
  }
  if (beyond > MOST_SHARE_LEFT * count) return undefined;
  return members.map((byActive) =>
    byActive.flatMap((group, active) => (group.length > 0 ? [loadView(scope, rows, active, group)] : [])),
  );
}

/** Writes the rates of a view's lattice, in which a term shared with a variable outside it joins the own term. Returns their sum. */
function placeRates(
  { location }: PatternComponent,
  { places }: View,
  rates: Float64Array,
  first: number,
): number {
  let total = 0;
  for (let term = 0; term < TERMS.length; term++) {
    if (places[term] < 0) continue;
    const rate = term < 3 ? Math.max(location[term], LEAST_RATE) : location[term];
    rates[first + places[term]] += rate;
    total += rate;
  }
  return total;
}

/**
 * Returns the E-step, or undefined if too many rows lie beyond the lattices. The step passes a few such rows on to
 * `stepInLogs`, and gives undefined for a mixture that needs the logs for more.
 */
export function stepByLookup(
  scope: Scope,
  rows: Rows,
  reach: number[],
): ((mixture: ZeroMixture) => Expected | undefined) | undefined {
  const views = loadViews(scope, rows, reach);
  if (!views) return undefined;
  const { count, p, values } = rows;
  const n = evenUp(count);
  const counts = scope.floats(4 * n);
  const weights = scope.floats(n);
  const left = scope.integers(n + 1);
  weights.view.set(rows.weights);
  for (let row = 0, { view } = counts; row < count; row++) {
    view[4 * row] = 1;
    for (let j = 0; j < p; j++) view[4 * row + 1 + j] = values[row * p + j] || 0;
  }

  const lookUp = (inner: Scope, { components }: ZeroMixture): Expected | undefined => {
    const pieces: { at: number; view: View; offset: number; factor: number }[] = [];
    let size = 0;
    components.forEach((component, at) => {
      for (const view of views[patternOf(component)]) {
        pieces.push({ at, view, offset: 32 * size, factor: 0 });
        size += view.size;
      }
    });
    const rates = inner.floats(6 * pieces.length);
    const totals = inner.floats(n);
    const sums = inner.scratch(8);
    const entries = inner.scratch(4 * size).pointer;
    for (const [index, piece] of pieces.entries()) {
      const total = placeRates(components[piece.at], piece.view, rates.view, 6 * index);
      piece.factor = components[piece.at].weight * exp(-total / 2);
      if (!(total < MOST_TOTAL_RATE && piece.factor > 0)) return undefined;
      piece.view.fill(rates.pointer + 48 * index, piece.factor, entries + piece.offset, totals.pointer);
    }
    const logLikelihood = inner.kernels.invertTotals(totals.pointer, weights.pointer, n, left.pointer);
    const statistics = new Float64Array(components.length * PATTERN_STATISTICS);
    pieces.forEach(({ at, view, offset, factor }, index) => {
      view.sum(entries + offset, totals.pointer, counts.pointer, sums.pointer);
      const first = at * PATTERN_STATISTICS + 7 * view.active;
      for (let j = 0; j < 4; j++) statistics[first + j] = factor * sums.view[j];
      for (let term = 3; term < TERMS.length; term++) {
        const place = view.places[term];
        if (place >= 3)
          statistics[first + 1 + term] = factor * rates.view[6 * index + place] * sums.view[2 + place];
      }
    });
    return { logLikelihood, statistics };
  };

  return (mixture) =>
    withScope((inner) => {
      const found = lookUp(inner, mixture);
      const few = left.view[0];
      if (!found || few === 0) return found;
      if (few > MOST_SHARE_LEFT * count) return undefined;
      const far = pickRows(rows, left.read(1 + few).subarray(1));
      const rest = stepInLogs(inner, far, planLattice(far).reach)(mixture);
      return {
        logLikelihood: found.logLikelihood + rest.logLikelihood,
        statistics: found.statistics.map((sum, at) => sum + rest.statistics[at]),
      };
    });
}
