import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { MiKMeansResult } from './mi-kmeans.js';
import { words } from './words.js';

export const miKMeansPresentation: Presentation<MiKMeansResult> = { words, figures };
