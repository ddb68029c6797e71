// Zero-inflated Poisson mixtures, by exact EM on the latent counts. Layouts are those of assembly/poisson-mixture.ts.
import type { Scope } from '../../runtime/memory.js';
import { planLattice } from './lattice.js';
import {
  type PatternComponent,
  EMPTY,
  type EmSteps,
  type ZeroMixture,
  type Rows,
  type Distribution,
  type Variant,
  weightsFrom,
} from './mixture.js';
import { type Expected, stepInLogs } from './poisson-logs.js';
import { stepByLookup } from './poisson-lookup.js';
import { LEAST_RATE, PATTERN_STATISTICS, chanceOfZero } from './poisson-terms.js';

type Maximize = (
  components: PatternComponent[],
  statistics: Float64Array,
  variant: Variant,
) => PatternComponent[];

function byPatterns(scope: Scope): Maximize {
  const sums = scope.floats(PATTERN_STATISTICS);
  const rates = scope.floats(6);
  const events = scope.floats(12);
  const ratesFor = (location: number[]): number[] => {
    rates.view.set(location);
    events.view.fill(0);
    scope.kernels.patternEvents(sums.pointer, rates.pointer, events.pointer);
    const { view } = events;
    const updated = location.slice();
    for (let term = 0; term < 6; term++)
      if (location[term] > 0 && view[6 + term] > EMPTY)
        updated[term] = Math.max(LEAST_RATE, view[term] / view[6 + term]);
    return updated;
  };
  return (components, statistics, { parameters }) => {
    const sizes = new Array<number>(components.length).fill(0);
    const locations: number[][] = [];
    // The components of a cluster stand together.
    for (let first = 0, end = 0; first < components.length; first = end) {
      const { cluster, location } = components[first];
      const pooled = sums.view.fill(0);
      do {
        for (let offset = 0; offset < PATTERN_STATISTICS; offset++)
          pooled[offset] += statistics[end * PATTERN_STATISTICS + offset];
        for (let active = 0; active < 8; active++)
          sizes[end] += statistics[end * PATTERN_STATISTICS + 7 * active];
      } while (++end < components.length && parameters === 'shared' && components[end].cluster === cluster);
      const updated = cluster < 0 ? location : ratesFor(location);
      while (locations.length < end) locations.push(updated);
    }
    const weights = weightsFrom(sizes);
    return components.map(({ cluster, zeros }, at) => ({
      cluster,
      weight: weights[at],
      zeros,
      location: locations[at],
    }));
  };
}

const independently: Maximize = (components, statistics) => {
  const size = statistics.length / components.length;
  const weights = weightsFrom(components.map((_, at) => statistics[at * size]));
  return components.map(({ cluster, zeros, location }, at) => {
    if (cluster < 0) return { cluster, weight: weights[at], zeros, location };
    const p = zeros.length;
    const sums = statistics.subarray(at * size + 1);
    const structural = zeros.map((zero, j) =>
      zero > 0 ? (sums[j] * zero) / chanceOfZero(zero, location[j]) : 0,
    );
    const observed = zeros.map((_, j) => sums[j] + sums[p + j]);
    return {
      cluster,
      weight: weights[at],
      zeros: zeros.map((zero, j) => (observed[j] > EMPTY ? Math.min(1, structural[j] / observed[j]) : zero)),
      location: location.map((rate, j) => {
        const exposure = observed[j] - structural[j];
        return exposure > EMPTY ? Math.max(LEAST_RATE, sums[2 * p + j] / exposure) : rate;
      }),
    };
  });
};

/** For a single step the lattices of `stepByLookup` are not worth building. */
export function poissonSteps(
  scope: Scope,
  rows: Rows,
  { zeros }: Distribution,
  steps: 'one' | 'many',
): EmSteps {
  const reach = zeros === 'patterns' ? planLattice(rows).reach : undefined;
  const inLogs = stepInLogs(scope, rows, reach);
  const byLookup = reach && steps === 'many' ? stepByLookup(scope, rows, reach) : undefined;
  const update = zeros === 'patterns' ? byPatterns(scope) : independently;
  let latest: Expected;
  return {
    expect(mixture, start) {
      latest = (start ? undefined : byLookup?.(mixture)) ?? inLogs(mixture, { start });
      return latest.logLikelihood;
    },
    maximize: ({ components }: ZeroMixture, variant) => ({
      components: update(components, latest.statistics, variant),
      covariances: [],
    }),
    posterior: (mixture) => inLogs(mixture, { keepPosterior: true }).posterior ?? new Float64Array(),
  };
}
