// What the parts of a joint model's description share.
import type { Uncertainty } from '../../../mixture/coefficients.js';
import type { FollowUps } from '../../../mixture/dataset.js';
import type { HazardParameters, HazardSpec } from '../../../mixture/hazards/model.js';
import type { JointModel } from './model.js';

export interface FittedHazards extends Uncertainty {
  model: JointModel;
  spec: HazardSpec;
  parameters: HazardParameters;
  k: number;
  followUps: FollowUps;
  /** Per row of the cohort: its class, the subjects that it stands for, and their sum of any sampling weights. */
  labels: Int32Array;
  counts: Float64Array;
  weights: Float64Array;
}
