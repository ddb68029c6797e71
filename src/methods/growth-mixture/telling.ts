import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import { words } from './words.js';

export const growthMixtureTelling: Telling<GrowthMixtureResult> = { words, figures };
