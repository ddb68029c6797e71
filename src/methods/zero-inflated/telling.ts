import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { ZeroInflatedResult } from './zero-inflated.js';
import { words } from './words.js';

export const zeroInflatedTelling: Telling<ZeroInflatedResult> = { words, figures };
