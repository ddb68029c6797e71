import { trajectoryRefitTask, trajectoryTask } from '../../cluster/trajectories/run.js';
import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type TrajectoriesResult, clusterTrajectories } from './cluster-trajectories.js';
import { checkModel } from './model.js';
import { trajectoriesOptions } from './options.js';

export const trajectoriesMethod: Method<TrajectoriesResult> = {
  name: 'clusterTrajectories',
  command: 'trajectories',
  title: 'Trajectory clustering',
  purpose: 'cluster subjects seen at unequal times by the trajectory of one response',
  suits: 'visits',
  censoring: 'replaced',
  options: trajectoriesOptions,
  fit: clusterTrajectories,
  checkModel,
  assign,
};

export const trajectoriesTasks: Tasks = [trajectoryTask, trajectoryRefitTask];
