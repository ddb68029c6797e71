import { expect, test } from 'vitest';
import { growthMixture } from '../../dist/index.js';
import { CLASSES, JOINT, jointCohort } from '../accuracy/joint-cohorts.js';

const SEARCH = {
  ...JOINT,
  degree: 1,
  k: { min: 1, max: 4 },
  starts: 6,
  bootstraps: 0,
  standardErrors: false,
};

test('one population whose level predicts the event is no groups, though BIC finds classes', async () => {
  const { data } = jointCohort(1, { subjects: 500, classes: [CLASSES[1]], frailty: 1 });
  const { k, selection } = await growthMixture(data, SEARCH);
  expect([k, selection[1].bic > selection[0].bic]).toEqual([1, true]);
}, 120_000);

test('three classes are found, with the same bits on any number of workers', async () => {
  const { data } = jointCohort(1, { subjects: 800 });
  const [alone, shared] = [
    await growthMixture(data, { ...SEARCH, workers: 0 }),
    await growthMixture(data, { ...SEARCH, workers: 2 }),
  ];
  expect(alone.k).toBe(3);
  expect(shared.model).toEqual(alone.model);
}, 120_000);
