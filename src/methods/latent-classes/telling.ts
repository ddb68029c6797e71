import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { LatentClassesResult } from './latent-classes.js';
import { words } from './words.js';

export const latentClassesTelling: Telling<LatentClassesResult> = { words, figures };
