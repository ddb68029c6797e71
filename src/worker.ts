// The entry of every worker. The build embeds it in the library as text.
import { fuzzyTask } from './cluster/fuzzy-c-means.js';
import { kMeansTask } from './cluster/k-means/k-means.js';
import { mixtureTask, polishTask } from './cluster/mixture/fit-variants.js';
import { trajectoryTask } from './cluster/trajectories/run.js';
import { chainedTask } from './impute/chained/chain.js';
import { mixtureChainTask, pilotTask } from './impute/mixture/tasks.js';
import { augmentationTask } from './impute/normal/chain.js';
import { emTask } from './impute/normal/em.js';
import { fitTask, modularityTask, referenceTask, shapeTask } from './methods/mi-fuzzy/tasks.js';
import { incompleteTask } from './methods/incomplete-fuzzy/task.js';
import { searchTask } from './methods/mi-kmeans/search.js';
import { platform } from './runtime/pool.js';
import { answer } from './runtime/task.js';
import { replicatesTask } from './validate/resampling.js';

const tasks = [
  augmentationTask,
  chainedTask,
  emTask,
  fitTask,
  fuzzyTask,
  incompleteTask,
  kMeansTask,
  mixtureChainTask,
  mixtureTask,
  modularityTask,
  pilotTask,
  polishTask,
  referenceTask,
  replicatesTask,
  searchTask,
  shapeTask,
  trajectoryTask,
];

platform().serve((request) => answer(tasks, request));
