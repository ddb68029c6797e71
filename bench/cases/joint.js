import { growthMixture } from '../../dist/index.js';
import { JOINT, jointCohort } from '../accuracy/joint-cohorts.js';
import { timeOnce, timeOver } from '../support.js';

const FIXED = {
  robust: false,
  degree: 2,
  random: 'slope',
  k: 3,
  structure: false,
  bootstraps: 0,
  workers: 0,
};

async function fixedK(options) {
  const { data } = jointCohort(1, { subjects: 2000, visits: 8 });
  const { id, time, response } = data;
  const work = () => growthMixture(options.joint ? data : { id, time, response }, { ...FIXED, ...options });
  for (let run = 0; run < 3; run++) await work();
  return timeOnce(work);
}

function search(subjects) {
  const { data } = jointCohort(2, { subjects, visits: 8 });
  return timeOnce(
    () => growthMixture(data, { ...JOINT, k: { min: 1, max: 5 } }),
    ({ k }) => ({ note: `k = ${k}` }),
  );
}

export const jointCases = [
  {
    name: 'joint-fit',
    title:
      'growthMixture with and without `joint` and `entry`: 2,000 subjects with 8 visits, k = 3, 20 starts, one thread',
    contenders: [
      { name: 'normal', run: () => fixedK({}) },
      { name: 'joint', run: () => fixedK(JOINT) },
    ],
    ratios: [timeOver('joint', 'normal', 2.3)],
  },
  {
    name: 'joint-search',
    title: 'default joint searches over k = 1..5, with delayed entry and 8 visits',
    contenders: [
      { name: '10,000 subjects', run: () => search(10_000) },
      { name: '100,000 subjects', run: () => search(100_000) },
    ],
    ratios: [timeOver('100,000 subjects', '10,000 subjects')],
  },
];
