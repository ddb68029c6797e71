import { classFinishTask, classFitTask } from '../../cluster/latent-classes/fit.js';
import { classRatioTask, classRefitTask } from '../../cluster/latent-classes/resample.js';
import { classVarianceTask } from '../../cluster/latent-classes/standard-errors.js';
import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type LatentClassesResult, latentClasses } from './latent-classes.js';
import { checkModel } from './model.js';
import { latentClassesOptions } from './options.js';

export const latentClassesMethod: Method<LatentClassesResult> = {
  name: 'latentClasses',
  command: 'latent-classes',
  purpose: 'latent class and profile analysis of numbers, counts and categories together',
  suits: 'mixed',
  censoring: 'modelled',
  options: latentClassesOptions,
  fit: latentClasses,
  checkModel,
  assign,
};

export const latentClassesTasks: Tasks = [
  classFitTask,
  classFinishTask,
  classVarianceTask,
  classRatioTask,
  classRefitTask,
];
