// Every kind of block. A new kind is one file, its kernel, and a row here.
import type { BlockKind } from '../block.js';
import { binaryTrajectory } from './binary-trajectory.js';
import { boundedTrajectory } from './bounded-trajectory.js';
import { categorical } from './categorical.js';
import { censoredTrajectory } from './censored-trajectory.js';
import { censored } from './censored.js';
import { poissonTrajectory, inflatedPoissonTrajectory } from './count-trajectory.js';
import { count } from './count.js';
import { logLinear } from './log-linear.js';
import { mixedModel } from './mixed-model.js';
import { normal } from './normal.js';
import { ordinalTrajectory } from './ordinal-trajectory.js';

export const BLOCKS: Record<string, BlockKind> = {
  categorical,
  'log-linear': logLinear,
  count,
  censored,
  normal,
  'normal-trajectory': mixedModel,
  'censored-normal-trajectory': censoredTrajectory,
  'bounded-trajectory': boundedTrajectory,
  'ordinal-trajectory': ordinalTrajectory,
  'binary-trajectory': binaryTrajectory,
  'poisson-trajectory': poissonTrajectory,
  'zero-inflated-poisson-trajectory': inflatedPoissonTrajectory,
};
