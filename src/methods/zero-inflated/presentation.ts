import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { ZeroInflatedResult } from './zero-inflated.js';
import { words } from './words.js';

export const zeroInflatedPresentation: Presentation<ZeroInflatedResult> = { words, figures };
