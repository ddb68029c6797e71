import { fuzzyCases } from './fuzzy.js';
import { kMeansCases } from './k-means.js';
import { mixtureCases } from './mixtures.js';
import { readingCases } from './reading.js';
import { trajectoryCases } from './trajectories.js';

export const cases = [...fuzzyCases, ...kMeansCases, ...trajectoryCases, ...mixtureCases, ...readingCases];
