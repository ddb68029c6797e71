// The hazards at work in EM. Their M-step is one damped step of Fisher scoring. See assembly/hazards.ts.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { exp, log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { dot } from '../../statistics/symmetric.js';
import type { Block, Component, MembershipInput, Workspace } from '../block.js';
import type { FollowUps } from '../dataset.js';
import { newtonSolver } from '../logit/newton.js';
import { range } from '../parameters.js';
import { NO_ENTRY, entryLogit } from './entry.js';
import {
  type HazardParameters,
  type HazardSpec,
  isHeap,
  loadingsPerCause,
  logShapeBounds,
  workingLogTime,
} from './model.js';

export interface HazardInput {
  spec: HazardSpec;
  parameters: HazardParameters;
  followUps: FollowUps;
  membership: MembershipInput;
}

// Stands for the log of time 0, at which every cumulative hazard is 0.
const LONG_AGO = -1e30;
// About the most that one step moves a parameter.
const LONGEST_STEP = 3;
const HALVINGS = 12;
// Per subject: a gain too small to be told from rounding, which is taken without a check.
const LEAST_GAIN = 1e-13;

// The fewest events that make a heap. A class may have the shape of one for a rare cause, and still be sound.
const HEAP = 5;

/** The kernel's `data`. */
function loadColumns(scope: Scope, { spec, followUps }: HazardInput, ofShares: Float64Array[]): number {
  const { exits, entries, causes, terms } = followUps;
  const working = (times: Float64Array) =>
    times.map((time) => (time > 0 ? workingLogTime(spec, time) : LONG_AGO));
  const columns = [
    working(exits),
    working(entries),
    ...range(spec.causes).map((cause) => causes.map((each) => Number(each === cause + 1))),
    exits.map(() => 1),
    ...terms,
    ...ofShares,
  ];
  const stride = evenUp(exits.length);
  const data = scope.floats(columns.length * stride);
  columns.forEach((column, at) => data.view.set(column, at * stride));
  return data.pointer;
}

type Link = [place: number, factor: number];

/**
 * Each parameter of a component as a sum of the unknowns, which are the `d` coefficients of each class at entry and then
 * the block's own values.
 */
function componentLinks({ spec, parameters }: HazardInput, { c, nodes }: Component, d: number): Link[][] {
  const { level, logShape, effects, loadings } = parameters;
  const offset = level.copies * d - level.at[0];
  const alone = (place: number): Link[] => [[place, 1], ...nodes.map((): Link => [place, 0])];
  const each = loadingsPerCause(spec);
  const loaded = (at: number, loading: number): Link[] => [
    [offset + at, 1],
    ...nodes.map((node, f): Link => [offset + loadings.at[0] + each * f * spec.causes + loading, node]),
  ];
  return [
    ...range(d).map((j) => alone(c * d + j)),
    ...range(spec.causes).flatMap((cause) => [
      loaded(level.at[c] + cause, each * cause),
      ...range(spec.terms).map((j) => alone(offset + effects.at[0] + cause * spec.terms + j)),
      each > 1 ? loaded(logShape.at[c] + cause, each * cause + 1) : alone(offset + logShape.at[c] + cause),
    ]),
  ];
}

/** The Jacobian from the working log of time to time, at the events. */
function constantTerms({ spec, followUps: { exits, causes }, membership: { weights } }: HazardInput): number {
  return -dot(
    weights,
    exits.map((time, row) => (causes[row] > 0 ? log(time * spec.scale) : 0)),
  );
}

/** Under delayed entry it also does the work of the membership model. */
export function bindHazards(input: HazardInput, { scope, components, width, pointers }: Workspace): Block {
  const { spec, followUps, membership } = input;
  const { level, logShape, loadings } = input.parameters;
  const { kernels } = scope;
  const { weights } = membership;
  const subjects = sumOf(weights);
  const k = level.copies;
  const entry = spec.delayed ? entryLogit(membership) : NO_ENTRY;
  const d = entry.columns.length;
  const [first, end] = [level.at[0], loadings.at[0] + loadings.size];
  const size = k * d + end - first;
  const bounds = logShapeBounds(spec);
  const shapePlaces = range(k * spec.causes).map((j) => k * d + logShape.at[0] - first + j);

  const links = components.map((component) => componentLinks(input, component, d));
  const slots = links[0][0].length;
  const places = Int32Array.from(links.flat(2), ([place]) => place);
  const factors = Float64Array.from(links.flat(2), ([, factor]) => factor);
  const localSize = links[0].length;
  const logWeights = components.map(({ weight }) => log(weight));
  const local = scope.floats(components.length * (1 + localSize));
  const counts = [spec.causes, 1 + spec.terms, d, components.length] as const;
  const work = scope.floats(kernels.hazardWorkSize(...counts, size)).pointer;
  const data = loadColumns(scope, input, entry.columns);
  const model = [data, weights.length, ...counts, local.pointer, work, pointers.table, width] as const;
  const linked = [
    scope.integersFrom(places).pointer,
    scope.floatsFrom(factors).pointer,
    slots,
    size,
  ] as const;
  const [scores, information] = [scope.floats(size), scope.floats(size * size)];
  const solve = newtonSolver(scope, size, subjects);
  let isOnHeap = false;

  const unknownsOf = (values: Float64Array) =>
    Float64Array.of(...entry.read(values), ...values.subarray(first, end));

  function setComponents(unknowns: Float64Array): void {
    const view = local.view.fill(0);
    for (let column = 0, at = 0, link = 0; column < components.length; column++) {
      view[at++] = logWeights[column];
      for (let j = 0; j < localSize; j++, at++)
        for (let slot = 0; slot < slots; slot++, link++) view[at] += factors[link] * unknowns[places[link]];
    }
  }

  /** The expected log-likelihood, with so many orders of its derivatives left in `scores` and `information`. */
  function expectation(unknowns: Float64Array, order: 0 | 1 | 2): number {
    setComponents(unknowns);
    scores.view.fill(0);
    if (order > 1) information.view.fill(0);
    const out = [order > 0 ? scores.pointer : 0, order > 1 ? information.pointer : 0] as const;
    const expected = kernels.addHazardMoments(...model, pointers.weights, ...linked, ...out);
    return expected + entry.logPrior(unknowns, scores.view);
  }

  function withinBounds(unknowns: Float64Array): Float64Array {
    for (const at of shapePlaces) unknowns[at] = Math.max(bounds.least, Math.min(bounds.most, unknowns[at]));
    return unknowns;
  }

  /** The damping fades with the scores, and keeps a parameter on which there is next to no information from flying off. */
  function scoringStep(unknowns: Float64Array): { step: Float64Array; gain: number } {
    const [slopes, matrix] = [scores.read(), information.view];
    for (const at of shapePlaces) {
      const isHeld = slopes[at] > 0 ? unknowns[at] >= bounds.most : unknowns[at] <= bounds.least;
      if (!isHeld) continue;
      slopes[at] = 0;
      for (let j = 0; j < size; j++) matrix[Math.max(at, j) * size + Math.min(at, j)] = Number(j === at);
    }
    slopes.forEach((slope, at) => (matrix[at * size + at] += Math.abs(slope) / LONGEST_STEP));
    const step = solve(matrix, slopes);
    return { step, gain: dot(step, slopes) / 2 };
  }

  function improved(unknowns: Float64Array): Float64Array {
    const before = expectation(unknowns, 2);
    // The information on a level is about the number of events.
    const hasHeap = (at: number, j: number) =>
      information.view[(k * d + j) * (size + 1)] >= HEAP && isHeap(spec, unknowns[k * d + j], unknowns[at]);
    isOnHeap = k > 1 && shapePlaces.some(hasHeap);
    const { step, gain } = scoringStep(unknowns);
    for (let halving = 0, length = 1; halving < HALVINGS; halving++, length /= 2) {
      const tried = withinBounds(unknowns.map((value, at) => value + length * step[at]));
      if (Math.abs(gain) < LEAST_GAIN * subjects || expectation(tried, 0) >= before) return tried;
    }
    return unknowns;
  }

  return {
    constant: constantTerms(input),
    hasCollapsed: () => isOnHeap,
    initialize(values) {
      if (spec.delayed) for (const at of membership.parameters.share.at) values[at] = 1 / k;
      const { exits, entries, causes } = followUps;
      const cumulative = (time: number) => (time > 0 ? exp(workingLogTime(spec, time)) : 0);
      const exposure = dot(
        weights,
        exits.map((exit, row) => cumulative(exit) - cumulative(entries[row])),
      );
      for (const cause of range(spec.causes)) {
        const events = sumOf(weights.filter((_, row) => causes[row] === cause + 1));
        // A sample of the subjects may have no events.
        for (const at of level.at) values[at + cause] = log((events || 0.5) / (exposure || 1));
      }
    },
    addLogDensity(values) {
      const unknowns = unknownsOf(values);
      if (!unknowns.every(Number.isFinite)) return NaN;
      setComponents(unknowns);
      kernels.addHazardDensities(...model);
      return entry.logPrior(unknowns);
    },
    mStep(values, next) {
      const unknowns = improved(withinBounds(unknownsOf(values)));
      entry.write(unknowns, next);
      next.set(unknowns.subarray(k * d), first);
    },
    gradient(values, out) {
      expectation(unknownsOf(values), 1);
      entry.writeGradient(scores.view, values, out);
      out.set(scores.view.subarray(k * d), first);
    },
  };
}
