// The registry. The command line, predict, the report, the worker and the page know the methods only from here.
import type { Method } from './method.js';
import { growthMixtureMethod } from './growth-mixture/index.js';
import { incompleteFuzzyMethod, incompleteFuzzyTasks } from './incomplete-fuzzy/index.js';
import { latentClassesMethod, latentClassesTasks } from './latent-classes/index.js';
import { miFuzzyMethod, miFuzzyTasks } from './mi-fuzzy/index.js';
import { miKMeansMethod, miKMeansTasks } from './mi-kmeans/index.js';
import { trajectoriesMethod, trajectoriesTasks } from './trajectories/index.js';
import { zeroInflatedMethod, zeroInflatedTasks } from './zero-inflated/index.js';

const registry = [
  latentClassesMethod,
  miFuzzyMethod,
  miKMeansMethod,
  incompleteFuzzyMethod,
  growthMixtureMethod,
  trajectoriesMethod,
  zeroInflatedMethod,
];

/** In the order in which they are offered. */
export const METHODS: readonly Method[] = registry;

/** What the methods send to workers. They are listed apart, so that a worker is built without the rest. */
export const METHOD_TASKS = [
  ...latentClassesTasks,
  ...miFuzzyTasks,
  ...miKMeansTasks,
  ...incompleteFuzzyTasks,
  ...trajectoriesTasks,
  ...zeroInflatedTasks,
];

export type MethodResult = Awaited<ReturnType<(typeof registry)[number]['fit']>>;
export type Model = MethodResult['model'];

export function methodNamed(name: unknown): Method | undefined {
  return METHODS.find((method) => method.name === name);
}
