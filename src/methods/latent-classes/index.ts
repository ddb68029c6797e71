import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type LatentClassesResult, latentClasses } from './latent-classes.js';
import { checkModel } from './model.js';
import { latentClassesOptions } from './options.js';
import { pairSearchTask } from './pair-search.js';

export const latentClassesTasks: Tasks = [pairSearchTask];

export const latentClassesMethod: Method<LatentClassesResult> = {
  name: 'latentClasses',
  command: 'latent-classes',
  title: 'Latent class and profile analysis',
  purpose: 'latent class and profile analysis of numbers, counts and categories together',
  suits: 'mixed',
  hasClasses: true,
  censoring: 'modelled',
  options: latentClassesOptions,
  fit: latentClasses,
  checkModel,
  assign,
};
