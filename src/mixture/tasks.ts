import type { Tasks } from '../runtime/task.js';
import { informationTask, sandwichTask } from './inference.js';
import { ratioTask } from './likelihood-ratio.js';
import { fitTask } from './search.js';
import { stabilityTask } from './stability.js';

export const mixtureTasks: Tasks = [fitTask, informationTask, sandwichTask, ratioTask, stabilityTask];
