import type { Presentation } from '../../summary/presentation.js';
import { figures } from './figures.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';
import { words } from './words.js';

export const trajectoriesPresentation: Presentation<TrajectoriesResult> = { words, figures };
