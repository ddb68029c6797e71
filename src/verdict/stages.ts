// What the verdict adds to a job's forecast, in whose unit a method's own search is about 100.
import type { Stages } from '../runtime/forecast.js';
import { STRUCTURE_STAGES } from '../structure/assess.js';

export const structureStages = ({ structure }: { structure: boolean }): Stages =>
  structure ? STRUCTURE_STAGES : [];

/** `weight` is that of one refit. */
export const stabilityStages = ({ bootstraps }: { bootstraps: number }, weight: number): Stages => [
  ['stability of each cluster', bootstraps * weight],
];
