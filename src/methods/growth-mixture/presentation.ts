import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import { words } from './words.js';

export const growthMixturePresentation: Presentation<GrowthMixtureResult> = { words, figures };
