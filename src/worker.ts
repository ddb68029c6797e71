// The entry of every worker. The build embeds it in the library as text.
import { fuzzyTask } from './cluster/fuzzy-c-means.js';
import { augmentationTask } from './impute/normal/augmentation.js';
import { emTask } from './impute/normal/em.js';
import { fitTask, modularityTask, referenceTask, shapeTask } from './methods/mi-fuzzy/tasks.js';
import { platform } from './runtime/pool.js';
import { answer } from './runtime/task.js';
import { replicatesTask } from './validate/resampling.js';

const tasks = [
  augmentationTask,
  emTask,
  fitTask,
  fuzzyTask,
  modularityTask,
  referenceTask,
  replicatesTask,
  shapeTask,
];

platform().serve((request) => answer(tasks, request));
