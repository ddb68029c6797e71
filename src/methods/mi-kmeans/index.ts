import { kMeansTask } from '../../cluster/k-means/k-means.js';
import type { Tasks } from '../../runtime/task.js';
import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type MiKMeansResult, miKMeans } from './mi-kmeans.js';
import { checkModel } from './model.js';
import { miKMeansOptions } from './options.js';
import { kMeansRefitTask, searchTask } from './search.js';

export const miKMeansMethod: Method<MiKMeansResult> = {
  name: 'miKMeans',
  command: 'mi-kmeans',
  title: 'k-means, multiply imputed',
  purpose: 'cluster an incomplete table by multiple imputation and k-means, selecting the variables',
  suits: 'table',
  censoring: 'drawn',
  options: miKMeansOptions,
  fit: miKMeans,
  checkModel,
  assign,
};

export const miKMeansTasks: Tasks = [searchTask, kMeansTask, kMeansRefitTask];
