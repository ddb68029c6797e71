import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type IncompleteFuzzyResult, incompleteFuzzy } from './incomplete-fuzzy.js';
import { checkModel } from './model.js';
import { incompleteFuzzyOptions } from './options.js';
import { incompleteRefitTask, incompleteTask, withoutEmptyTask } from './task.js';

export const incompleteFuzzyMethod: Method<IncompleteFuzzyResult> = {
  name: 'incompleteFuzzy',
  command: 'incomplete-fuzzy',
  title: 'Fuzzy c-means of incomplete data',
  purpose: 'cluster an incomplete table in one pass, repairing each missing value for each cluster',
  suits: 'table',
  censoring: 'replaced',
  options: incompleteFuzzyOptions,
  fit: incompleteFuzzy,
  checkModel,
  assign,
};

export const incompleteFuzzyTasks: Tasks = [incompleteTask, withoutEmptyTask, incompleteRefitTask];
