import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { IncompleteFuzzyResult } from './incomplete-fuzzy.js';
import { words } from './words.js';

export const incompleteFuzzyPresentation: Presentation<IncompleteFuzzyResult> = { words, figures };
