import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { MiFuzzyResult } from './mi-fuzzy.js';
import { words } from './words.js';

export const miFuzzyTelling: Telling<MiFuzzyResult> = { words, figures };
