import { existsSync } from 'node:fs';
import alea from 'seedrandom/lib/alea.js';
import { clusterTrajectories } from '../../dist/index.js';
import { inShared, loadTable, speedup, timeOnce, timeOver } from '../support.js';

const BP10K = inShared('data/bp10k.csv.gz');
const inTurn = (subjects) => Int32Array.from({ length: subjects }, (_, subject) => subject % 5);
const describe = ({ iterations }) => ({ iterations, note: `${iterations} iterations` });

async function fromClustraStart(warm, options) {
  const table = await loadTable(BP10K);
  const work = () => clusterTrajectories(table, { start: inTurn(10_000), workers: 0, ...options });
  if (warm) for (let run = 0; run < 5; run++) await work();
  return timeOnce(work, describe);
}

/** Five overlapping trajectories, 17 visits each, written straight into typed arrays so that the peak is the method's. */
function panel(subjects, continuous) {
  const uniform = alea('panel');
  const [id, time, response] = [0, 0, 0].map(() => new Float64Array(17 * subjects));
  for (let row = 0, group = 0; row < id.length; row++) {
    if (row % 17 === 0) group = Math.floor(5 * uniform());
    const day = 1095 * (uniform() + uniform() / 2 ** 32) - 365;
    [id[row], time[row]] = [Math.floor(row / 17), continuous ? day : Math.floor(day)];
    response[row] =
      120 + 6 * group + 8 * Math.sin(day / 150 + group) + 28 * (uniform() + uniform() + uniform() - 1.5);
  }
  return { id, time, response };
}

const ITERATIONS = 10;
const scaled = (name, subjects, continuous = false) => ({
  name,
  async run() {
    const data = panel(subjects, continuous);
    const result = await timeOnce(
      () => clusterTrajectories(data, { start: inTurn(subjects), maxIterations: ITERATIONS, workers: 0 }),
      describe,
    );
    return { ...result, visits: data.id.length };
  },
});
const bytesPerVisit = (name) => ({
  name: `${name}, peak bytes per visit, Node and the input included`,
  value: (figures) => (1e6 * figures(name).megabytes) / figures(name).visits,
});

export const trajectoryCases = [
  {
    name: 'trajectories-bp10k',
    title: "clusterTrajectories from clustra's start, 167,277 visits, k = 5, one thread, parsing aside",
    absent: !existsSync(BP10K) && 'its data may not be copied into this project',
    contenders: [
      { name: 'a whole call, warm', run: () => fromClustraStart(true) },
      { name: 'a whole call, cold', run: () => fromClustraStart(false) },
      { name: 'the fit alone, warm', run: () => fromClustraStart(true, { bootstraps: 0, structure: false }) },
      { name: 'trajectories.R', r: { script: 'trajectories.R', args: () => [BP10K, 5], packages: ['mgcv'] } },
    ],
    ratios: [
      speedup('a whole call, warm', 'trajectories.R', 13),
      speedup('a whole call, cold', 'trajectories.R', 9),
      speedup('the fit alone, warm', 'trajectories.R', 133),
    ],
  },
  {
    name: 'trajectories-scale',
    title: `clusterTrajectories, 17 visits per subject, k = 5, up to ${ITERATIONS} iterations, one thread`,
    contenders: [
      scaled('80,000 subjects', 80_000),
      scaled('800,000 subjects', 800_000),
      scaled('80,000, continuous', 80_000, true),
      scaled('10,000 subjects', 10_000),
      scaled('10,000, continuous', 10_000, true),
    ],
    ratios: [
      timeOver('800,000 subjects', '80,000 subjects', 3.8),
      bytesPerVisit('80,000 subjects'),
      bytesPerVisit('800,000 subjects'),
      timeOver('80,000, continuous', '80,000 subjects', 1.1),
      timeOver('10,000, continuous', '10,000 subjects'),
    ],
  },
];
