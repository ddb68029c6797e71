import { chainedTask } from './chained/chain.js';
import { mixtureChainTask, pilotTask } from './mixture/tasks.js';
import { augmentationTask } from './normal/chain.js';
import { emTask } from './normal/em.js';

export const imputationTasks = [augmentationTask, chainedTask, emTask, mixtureChainTask, pilotTask];
