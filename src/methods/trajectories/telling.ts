import type { Telling } from '../contract/telling.js';
import { figures } from './figures.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';
import { words } from './words.js';

export const trajectoriesTelling: Telling<TrajectoriesResult> = { words, figures };
