// The mixture imputer's two kinds of chain: a short one that judges a number of components, and those that impute.
import { type LloydSettings, fitKMeans } from '../../cluster/k-means/k-means.js';
import { pickMatrixColumns } from '../../data/matrix.js';
import { log } from '../../runtime/elementary.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { type ChainInput, augment } from '../normal/augmentation.js';
import type { NormalData } from '../normal/layout.js';
import { type MixtureParameters, mixtureSampler } from './sampler.js';

export interface PilotInput {
  data: NormalData;
  components: number;
  ridge: number;
  seed: number;
}

export const PILOT_ITERATIONS = 60;
const SCORED_ITERATIONS = 30;
const K_MEANS: LloydSettings = {
  distance: 'euclidean',
  center: 'mean',
  start: ['k-means++'],
  starts: 5,
  maxIterations: 30,
};

/** The model that k-means implies, with the column's mean in each gap. Null if too few rows differ. */
function kMeansStart({ n, d, rows }: NormalData, count: number, random: Random): MixtureParameters | null {
  const width = d + 1;
  const matrix = pickMatrixColumns({ rows: n, columns: width, values: rows }, [...Array(d).keys()]);
  const fit = fitKMeans(matrix, count, K_MEANS, random);
  if (!fit) return null;
  const [means, precision] = [new Float64Array(count * width), new Float64Array(width * width)];
  fit.centers.forEach((value, at) => (means[at + Math.floor(at / d)] = value));
  for (let j = 0; j < d; j++) precision[j * (width + 1)] = (n * d) / (fit.objective + d);
  return { shares: new Array<number>(count).fill(1 / count), means, precision };
}

/** Over the posterior, the log-likelihood averages half a unit per parameter below its maximum, which gives the BIC. */
function runPilot({ data, components, ridge, seed }: PilotInput) {
  const { n, d } = data;
  const random = new Random(seed, 'mixture pilot', components);
  const start = kMeansStart(data, components, random);
  if (!start) return null;
  return withScope((scope) => {
    const sampler = mixtureSampler(scope, data, start, ridge, random);
    let sum = 0;
    for (let left = PILOT_ITERATIONS; left > 0; left--) {
      if (!sampler.imputationStep()) return null;
      if (left <= SCORED_ITERATIONS) sum += sampler.logLikelihood();
      if (!sampler.posteriorStep()) return null;
    }
    const parameterCount = components * (d + 1) - 1 + (d * (d + 1)) / 2;
    const bic = parameterCount * (log(n) - 1) - (2 * sum) / SCORED_ITERATIONS;
    return { components, bic, end: sampler.parameters() };
  });
}

export const pilotTask = { name: 'mixture pilot', run: runPilot };

export const mixtureChainTask = {
  name: 'mixture data augmentation',
  run: (input: ChainInput<MixtureParameters>) =>
    withScope((scope) => {
      const random = new Random(input.seed, 'mixture data augmentation', input.imputation);
      return augment(input, mixtureSampler(scope, input.data, input.start, input.ridge, random));
    }),
};
