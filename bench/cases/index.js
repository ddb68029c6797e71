import { fuzzyCases } from './fuzzy.js';
import { readingCases } from './reading.js';

export const cases = [...fuzzyCases, ...readingCases];
