// The entry of every worker. The build embeds it in the library as text.
import { fuzzyTask } from './cluster/fuzzy-c-means.js';
import { kMeansTask } from './cluster/k-means/k-means.js';
import { imputationTasks } from './impute/tasks.js';
import { alternativeTask } from './longitudinal/continuous-alternative.js';
import { METHOD_TASKS } from './methods/index.js';
import { mixtureTasks } from './mixture/tasks.js';
import { foldTask } from './outcome/predictive/fold.js';
import { platform } from './runtime/pool.js';
import { answer } from './runtime/task.js';
import { equationsTask } from './short-form/equations.js';
import { selectionTask } from './short-form/selection.js';
import { referenceFitTask, tightnessTask } from './structure/tasks.js';
import { replicatesTask } from './validate/resampling.js';

const tasks = [
  ...METHOD_TASKS,
  ...imputationTasks,
  ...mixtureTasks,
  alternativeTask,
  foldTask,
  referenceFitTask,
  tightnessTask,
  selectionTask,
  equationsTask,
  // Those of the parts that are public by themselves.
  fuzzyTask,
  kMeansTask,
  replicatesTask,
];

platform().serve((request) => answer(tasks, request));
