import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { MiKMeansResult } from './mi-kmeans.js';
import { words } from './words.js';

export const miKMeansTelling: Telling<MiKMeansResult> = { words, figures };
