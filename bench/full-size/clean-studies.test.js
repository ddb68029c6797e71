// How often the warnings of test/faults-roles.test.js are false alarms.
import { expect, test } from 'vitest';
import { warningsOnStudy } from '../accuracy/clean-studies.js';
import { times } from '../accuracy/draws.js';

test('at most 5% of clean studies get a warning about the role of a column', async () => {
  const fired = [];
  for (const seed of times(60, (at) => 500 + at)) fired.push(await warningsOnStudy(seed));
  expect(fired.filter(({ length }) => length > 0).length).toBeLessThanOrEqual(3);
});
