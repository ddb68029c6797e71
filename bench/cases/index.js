import { commandCases } from './commands.js';
import { fuzzyCases } from './fuzzy.js';
import { growthCases } from './growth.js';
import { jointCases } from './joint.js';
import { kernelCases } from './kernels.js';
import { kMeansCases } from './k-means.js';
import { latentClassCases } from './latent-classes.js';
import { mixtureCases } from './mixtures.js';
import { predictiveCases } from './predictive-value.js';
import { readingCases } from './reading.js';
import { replicationCases } from './replication.js';
import { scaleCases } from './scale.js';
import { shortFormCases } from './short-form.js';
import { trajectoryCases } from './trajectories.js';

export const cases = [
  ...commandCases,
  ...fuzzyCases,
  ...kMeansCases,
  ...trajectoryCases,
  ...mixtureCases,
  ...latentClassCases,
  ...growthCases,
  ...jointCases,
  ...predictiveCases,
  ...replicationCases,
  ...shortFormCases,
  ...readingCases,
  ...kernelCases,
  ...scaleCases,
];
