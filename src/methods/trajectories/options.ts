import { maxIterationsRule } from '../../cluster/centers.js';
import { maxdfRule } from '../../cluster/spline/basis.js';
import { LOSSES, type Loss } from '../../cluster/trajectories/losses.js';
import { isLabels } from '../../data/labels.js';
import { isList } from '../../data/to-table.js';
import { type SeriesOptions, type VisitOptions, seriesRules, visitRules } from '../../data/visits.js';
import { type RunOptions, runRules } from '../../runtime/job.js';
import { type Rules, numberRule, oneOf, rule, text, wholeNumber } from '../../runtime/options.js';
import { type KOption, kOptionRule } from '../k-range.js';

export type TrajectoryStart = 'random' | 'distant';

export interface TrajectoriesOptions extends SeriesOptions, VisitOptions, RunOptions {
  /** The subject's column. Default `'id'`. */
  id?: string;
  /** Default 2 to 8. */
  k?: KOption;
  /** `'mixture'` gives each cluster a variance and a share, and each subject a probability. Default `'k-means'`. */
  mode?: 'k-means' | 'mixture';
  /** How far a subject lies from a curve. Default `'mean-squared'`. */
  loss?: Loss;
  /** The size of each curve's basis. Default 30, or what the data can bear. */
  maxdf?: number;
  /** One or both kinds of start (default both), or a label from 0 per subject, in order of first appearance. */
  start?: TrajectoryStart | readonly TrajectoryStart[] | ArrayLike<number>;
  /** Runs of each kind of start, of which the best is kept. Default 4. */
  starts?: number;
  /** Default 200. */
  maxIterations?: number;
  /** Stop once no more than this percentage of the subjects change cluster. Default 0. */
  percentChanged?: number;
  /** What chooses k. Default `'combined'`. */
  select?: 'combined' | 'bic' | 'silhouette' | 'stability';
}

const isKind = (value: unknown) => value === 'random' || value === 'distant';

export const rules: Rules<TrajectoriesOptions> = {
  ...seriesRules,
  ...visitRules,
  ...runRules,
  id: text,
  k: kOptionRule,
  mode: oneOf(['k-means', 'mixture']),
  loss: oneOf(LOSSES),
  maxdf: maxdfRule,
  start: rule('"random", "distant", a list of both, or a list of labels', (value) =>
    isList(value) ? value.length > 0 && (isLabels(value) || Array.from(value).every(isKind)) : isKind(value),
  ),
  starts: wholeNumber(1, 100),
  maxIterations: maxIterationsRule,
  percentChanged: numberRule('a number from 0 to 100', (value) => value >= 0 && value <= 100),
  select: oneOf(['combined', 'bic', 'silhouette', 'stability']),
};
