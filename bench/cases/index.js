import { fuzzyCases } from './fuzzy.js';
import { kMeansCases } from './k-means.js';
import { readingCases } from './reading.js';

export const cases = [...fuzzyCases, ...kMeansCases, ...readingCases];
