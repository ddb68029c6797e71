import type { Method } from '../method.js';
import { assign } from './assign.js';
import { type GrowthMixtureResult, growthMixture } from './growth-mixture.js';
import { checkModel } from './model.js';
import { growthMixtureOptions } from './options.js';

export const growthMixtureMethod: Method<GrowthMixtureResult> = {
  name: 'growthMixture',
  command: 'growth-mixture',
  title: 'Growth mixture model',
  purpose: 'growth mixture and group-based trajectory models of one response or several',
  suits: 'visits',
  hasClasses: true,
  censoring: 'replaced',
  options: growthMixtureOptions,
  fit: growthMixture,
  checkModel,
  assign,
};
