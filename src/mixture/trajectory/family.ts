// What a family of the generalized linear model gives the blocks of visits.
import type { Scope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import type { Parameter, Placed } from '../parameters.js';
import type { GrowthMixture, Response } from './model.js';
import type { TrajectoryInput } from './rows.js';

/** The arguments with which every family's kernel begins. */
export type KernelArguments = [
  cells: number,
  count: number,
  m: number,
  width: number,
  logs: number,
  terms: number,
];

/** A family's one further parameter. Its steps are given the sums of the kernel's expectations, and the visits, by copy. */
interface Dispersion {
  declare(mixture: GrowthMixture): Parameter;
  /** As the kernel reads it. */
  forKernel(value: number): number;
  mStep(parameter: Placed, expected: Float64Array, visits: Float64Array, next: Float64Array): void;
  slope(value: number, expected: number, visits: number): number;
}

export interface GlmFamily {
  /** Runs its kernel. `dispersions` points to a value per component. */
  densities(scope: Scope, common: KernelArguments, dispersions: number, response: Response): void;
  /** What the kernel leaves out of the log densities, over all visits. */
  constant?: (input: TrajectoryInput) => number;
  /** The linear predictor with which the classes start. Default: 0. */
  firstLevel?: (responses: Float64Array) => number;
  /** The longest step that a linear predictor may take, as a root mean square. */
  longestStep: number;
  dispersion?: Dispersion;
  /** Its number in assembly/quadrature.ts, if it can have random effects. */
  code?: number;
  draw(eta: number, dispersion: number, response: Response, random: Random): number;
}

/** A scoring step on the log or logit scale overshoots if it is much longer. */
export const LONGEST_LOG_STEP = 1.5;
