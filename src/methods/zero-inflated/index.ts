import { variantsTask, polishTask } from '../../cluster/zero-inflated/fit-variants.js';
import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { checkModel } from './model.js';
import { zeroInflatedOptions } from './options.js';
import { refitTask } from './refit.js';
import { type ZeroInflatedResult, zeroInflated } from './zero-inflated.js';

export const zeroInflatedMethod: Method<ZeroInflatedResult> = {
  name: 'zeroInflated',
  command: 'zero-inflated',
  title: 'Zero-inflated mixture',
  purpose: 'cluster amounts or counts with piles of zeros, by log-normal or Poisson mixtures',
  suits: 'zeros',
  censoring: 'replaced',
  options: zeroInflatedOptions,
  fit: zeroInflated,
  checkModel,
  assign,
};

export const zeroInflatedTasks: Tasks = [variantsTask, polishTask, refitTask];
