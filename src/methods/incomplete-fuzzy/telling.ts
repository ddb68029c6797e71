import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { IncompleteFuzzyResult } from './incomplete-fuzzy.js';
import { words } from './words.js';

export const incompleteFuzzyTelling: Telling<IncompleteFuzzyResult> = { words, figures };
