import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { MiFuzzyResult } from './mi-fuzzy.js';
import { words } from './words.js';

export const miFuzzyPresentation: Presentation<MiFuzzyResult> = { words, figures };
