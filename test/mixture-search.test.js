// What the search must find, and what the standard errors must not depend on.
import { expect, test } from 'vitest';
import { growthMixture, latentClasses } from '../dist/index.js';
import { FIT_ONLY, expectClose, expectError } from './support/checks.js';
import { generator, times } from './support/plain.js';

const SEEDS = [1, 2, 3];

test.each(SEEDS)('long tails do not swallow a small latent class (seed %d)', async (seed) => {
  const { normal } = generator(`small class ${seed}`);
  const rows = times(2000, (row) => ({
    x: normal() + (row < 20 ? 2 : 4 * (row % 2)),
    y: normal() + (row < 20 ? 8 : 0),
    z: normal(),
  }));
  const options = { ...FIT_ONLY, k: 3, covariance: 'EEI', farValues: 'keep' };
  const { labels, sizes } = await latentClasses(rows, options);
  expect([sizes[2], labels.slice(0, 20)]).toEqual([20, new Array(20).fill(2)]);
});

test.each(SEEDS)('nor a small class of trajectories (seed %d)', async (seed) => {
  const { normal } = generator(`small trajectory class ${seed}`);
  const visits = times(2000, (id) => {
    const level = 20 + normal();
    const curve = (time) => (id < 20 ? 6 - 3 * time : 2 * time * (id % 2));
    return times(5, (time) => ({ id, time, response: level + curve(time) + normal() }));
  }).flat();
  const { labels, sizes } = await growthMixture(visits, { ...FIT_ONLY, k: 3, standardErrors: false });
  expect([sizes[2], labels.slice(0, 20)]).toEqual([20, new Array(20).fill(2)]);
});

test.each(['VVV', 'EEE', 'VEE', 'EVV'])(
  "under %s a column's unit changes no other column's standard errors",
  async (covariance) => {
    const { normal } = generator('units');
    const rows = times(400, (row) => {
      const [shared, group] = [normal(), Number(row < 140)];
      return times(3, (j) => 5 + j + 3 * group + 0.5 * shared + normal());
    });
    const errorsWith = async (unit) => {
      const data = rows.map(([a, b, c]) => ({ a: unit * a, b, c }));
      const { parameters } = await latentClasses(data, { ...FIT_ONLY, robust: false, k: 2, covariance });
      return parameters
        .filter(({ column }) => column !== 'a')
        .flatMap(({ standardErrors }) => standardErrors);
    };
    const [plain, rescaled] = [await errorsWith(1), await errorsWith(1e7)];
    expectClose(
      rescaled.map((error, at) => error / plain[at]),
      plain.map(() => 1),
      1e-3,
    );
  },
);

test('starting labels with a range of k are refused by name', () => {
  const rows = times(30, (row) => ({ x: (row * 7) % 11, y: (row * row) / 9 }));
  const options = { start: times(30, (row) => row % 2), k: { max: 3 } };
  return expectError(() => latentClasses(rows, options), 'invalid-option', /`k` is a range/);
});
