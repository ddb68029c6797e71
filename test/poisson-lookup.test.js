import { expect, test } from 'vitest';
import { poissonSteps } from '../src/cluster/zero-inflated/poisson.js';
import { planLattice } from '../src/cluster/zero-inflated/lattice.js';
import { stepByLookup } from '../src/cluster/zero-inflated/poisson-lookup.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import { expectClose, fc } from './support/checks.js';
import * as plain from './support/plain.js';

const STRUCTURE = { family: 'poisson', zeros: 'patterns' };
const TERMS = [[0], [1], [2], [0, 1], [0, 2], [1, 2]];
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** Counts with zeros and gaps, and two clusters with every pattern. */
function example(seed, p, extraRows = []) {
  const random = new Random(seed, 'a test');
  const cell = (j) => (j > 0 && random.below(6) === 0 ? NaN : random.below(3) && random.below(9));
  const cells = [...times(41, () => times(p, cell)), ...extraRows];
  const components = times(2 << p, (at) => ({
    cluster: at >> p,
    weight: (1 + random.below(5)) / (6 << p),
    zeros: times(p, (j) => (at >> j) & 1),
    location: TERMS.map((variables) => (variables.every((j) => j < p) ? 0.05 + 3 * random.uniform() : 0)),
  }));
  const weights = Float64Array.from(cells, () => 1 + random.below(3));
  const rows = { count: cells.length, p, values: Float64Array.from(cells.flat()), weights };
  return { cells, rows, mixture: { components, covariances: [] } };
}

function plainChance(row, { weight, zeros, location }) {
  if (row.some((count, j) => count > 0 && zeros[j] === 1)) return 0;
  const seen = [...row.entries()].filter(([j, count]) => count >= 0 && zeros[j] === 0);
  const terms = TERMS.map((variables, at) => ({ variables, rate: location[at] }));
  return (
    weight *
    plain.sharedPoisson(
      Object.fromEntries(seen),
      terms.map(({ variables, rate }) => ({ variables: variables.map(String), rate })),
    )
  );
}

test('look-ups give the likelihood of plain sums', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, p) => {
      const { cells, rows, mixture } = example(seed, p);
      const chances = cells.map((row) => plain.sum(mixture.components.map((each) => plainChance(row, each))));
      const { logLikelihood } = withScope((scope) =>
        stepByLookup(scope, rows, planLattice(rows).reach)(mixture),
      );
      expectClose(
        logLikelihood,
        plain.sum(chances.map((chance, at) => rows.weights[at] * Math.log(chance))),
        1e-9,
      );
    }),
    { numRuns: 30 },
  );
});

test('they lead to the step that logs lead to, also with rows that are too far or too unlikely for them', () => {
  const far = fc.constantFrom(
    [],
    [[250, 0, 1]],
    [[2, 5000, NaN]],
    [
      [1, 3, 240],
      [900, 2, 1],
    ],
  );
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 3 }),
      far,
      fc.constantFrom('shared', 'by-pattern'),
      (seed, p, extra, parameters) => {
        const { rows, mixture } = example(
          seed,
          p,
          extra.map((row) => row.slice(0, p)),
        );
        withScope((scope) => {
          expect(stepByLookup(scope, rows, planLattice(rows).reach)(mixture)).toBeDefined();
          // The steps that are made for a single use have only the logs.
          const [quick, inLogs] = ['many', 'one']
            .map((use) => poissonSteps(scope, rows, STRUCTURE, use))
            .map((em) => [
              em.expect(mixture),
              ...em
                .maximize(mixture, { k: 2, parameters })
                .components.flatMap(({ weight, location }) => [weight, ...location]),
            ]);
          expectClose(quick, inLogs, 1e-7);
        });
      },
    ),
    { numRuns: 100 },
  );
});
