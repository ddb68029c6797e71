// One population of grades is one class, and two are two, with every choice left to growthMixture.
import { expect, test } from 'vitest';
import { growthMixture } from '../../dist/index.js';
import { fault } from '../../test/support/data.js';

test.each([
  ['ordinal-one', 'response', 1],
  ['ordinal-time', 'frailty', 2],
])('%s has its number of classes', async (name, response, classes) => {
  const { k, families } = await growthMixture(fault(name), { response });
  expect([k, families]).toEqual([classes, ['ordinal']]);
});
