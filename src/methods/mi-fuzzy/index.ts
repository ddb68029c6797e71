import type { Tasks } from '../../runtime/task.js';
import { replicatesTask } from '../../validate/resampling.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type MiFuzzyResult, miFuzzy } from './mi-fuzzy.js';
import { checkModel } from './model.js';
import { miFuzzyOptions } from './options.js';
import { fitTask, modularityTask, referenceTask, refitTask, momentsTask } from './tasks.js';

export const miFuzzyMethod: Method<MiFuzzyResult> = {
  name: 'miFuzzy',
  command: 'mi-fuzzy',
  title: 'Fuzzy c-means, multiply imputed',
  purpose: 'cluster an incomplete table, by multiple imputation and fuzzy c-means',
  suits: 'table',
  censoring: 'drawn',
  options: miFuzzyOptions,
  fit: miFuzzy,
  checkModel,
  assign,
};

export const miFuzzyTasks: Tasks = [
  momentsTask,
  fitTask,
  referenceTask,
  modularityTask,
  refitTask,
  replicatesTask,
];
