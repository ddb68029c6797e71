import { MAX_ITERATIONS } from '../../cluster/centers.js';
import { DEFAULT_MAXDF, maxdfRule } from '../../cluster/spline/basis.js';
import { LOSSES } from '../../cluster/trajectories/losses.js';
import { isLabels } from '../../data/labels.js';
import { CATEGORICAL } from '../../data/roles.js';
import { SUBJECT_ID } from '../../data/subjects.js';
import { isList } from '../../data/to-table.js';
import { seriesOptions, timesOptions, visitOptions } from '../../data/visits.js';
import { cellOptions } from '../../prepare/options.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import {
  type ValueOf,
  anyNumber,
  either,
  listOf,
  numberRule,
  oneOf,
  rule,
  wholeNumber,
} from '../../runtime/rules.js';
import { kOption } from '../../cluster/k-range.js';
import { outcomeOptions } from '../../outcome/options.js';
import { verdictOptions } from '../../verdict/options.js';

const KINDS_OF_START = oneOf(['random', 'distant']);
export type TrajectoryStart = ValueOf<typeof KINDS_OF_START>;

export const DEFAULT_RANGE = { min: 2, max: 8 };

const isKind = (value: unknown) => KINDS_OF_START.holds(value);

export const trajectoriesOptions = {
  ...optionGroup('Columns', { id: SUBJECT_ID }),
  ...seriesOptions,
  ...timesOptions,
  ...optionGroup('Columns', { categorical: CATEGORICAL }),
  ...visitOptions,
  ...optionGroup('Clustering', {
    k: kOption(DEFAULT_RANGE),
    select: {
      rule: oneOf(['combined', 'bic', 'silhouette', 'stability']),
      default: 'combined',
      help: 'What chooses k',
    },
    mode: {
      rule: oneOf(['k-means', 'mixture']),
      default: 'k-means',
      help: 'A mixture goes on by EM, with a variance and a share per cluster and a probability per subject',
    },
    loss: {
      rule: oneOf(LOSSES),
      default: 'mean-squared',
      help: 'How far a subject lies from a curve. Curves are always fitted by least squares',
    },
    maxdf: {
      rule: maxdfRule,
      help: "The size of each curve's basis",
      otherwise: `${DEFAULT_MAXDF}, or what the data can bear`,
    },
    start: {
      rule: rule<TrajectoryStart | readonly TrajectoryStart[] | ArrayLike<number>>(
        '"random", "distant", a list of both, or a list of labels',
        (value) =>
          isList(value)
            ? value.length > 0 && (isLabels(value) || Array.from(value).every(isKind))
            : isKind(value),
        listOf(either('a kind of start or a label', KINDS_OF_START, anyNumber)).syntax,
      ),
      default: ['random', 'distant'],
      help: 'One or both kinds of start, or a label from 0 per subject in order of first appearance',
    },
    starts: {
      rule: wholeNumber(1, 100),
      default: 4,
      help: 'Runs of each kind of start, of which the best is kept',
    },
    maxIterations: { ...MAX_ITERATIONS, default: 200 },
    percentChanged: {
      rule: numberRule('a number from 0 to 100', (value) => value >= 0 && value <= 100),
      default: 0,
      help: 'Stop once no more than this percentage of the subjects change cluster',
    },
  }),
  ...cellOptions,
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
export type TrajectoriesOptions = OptionsOf<typeof trajectoriesOptions>;
