import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { LatentClassesResult } from './latent-classes.js';
import { words } from './words.js';

export const latentClassesPresentation: Presentation<LatentClassesResult> = { words, figures };
