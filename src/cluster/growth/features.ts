// A few numbers per subject, from which k-means makes starting partitions.
import type { Matrix } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import { summarize } from '../../data/variable.js';
import { dot } from '../../statistics/symmetric.js';
import { drawnIn, featureViews } from '../mixture/partitions.js';
import type { Cohort, Course } from './courses.js';
import type { Design, Response, Unit } from './design.js';
import { toWorking } from './part.js';

// In working time, which reaches 1 on one side.
const ANCHORS = [-0.75, -0.25, 0.25, 0.75];
const WIDTH = 0.35;
// A subject who was not seen near an anchor is taken to be average there.
const PRIOR_WEIGHT = 0.1;

/** Per anchor, how far each subject lies above the others around that time. */
function levelsOf({ starts, times, values }: Course, response: Response, time: Unit): Float64Array[] {
  const isCount = response.family.endsWith('poisson');
  const working = values.map((value) => (isCount ? Math.sqrt(value) : toWorking(response, value)));
  const nearness = ANCHORS.map((anchor) =>
    times.map((each) => {
      const distance = ((each - time.center) / time.scale - anchor) / WIDTH;
      const flat = 1 / (1 + distance * distance);
      return flat * flat * flat;
    }),
  );
  const means = nearness.map((near) => dot(near, working) / sumOf(near));
  const residuals = working.map((value, visit) => {
    let sum = 0;
    let weight = 0;
    for (let at = 0; at < means.length; at++) {
      sum += nearness[at][visit] * means[at];
      weight += nearness[at][visit];
    }
    return value - sum / weight;
  });
  return nearness.map((near) =>
    new Float64Array(starts.length - 1).map((_, subject) => {
      let sum = 0;
      let weight = PRIOR_WEIGHT;
      for (let visit = starts[subject]; visit < starts[subject + 1]; visit++) {
        sum += near[visit] * residuals[visit];
        weight += near[visit];
      }
      return sum / weight;
    }),
  );
}

export function courseViews({ courses }: Cohort, { responses, time }: Design): Matrix[] {
  const features = courses.flatMap((course, r) => {
    const levels = levelsOf(course, responses[r], time);
    const unit = Math.max(...levels.map((each) => summarize(each).sd)) || 1;
    return levels.map((each) => each.map((value) => drawnIn(value / unit)));
  });
  return featureViews(features, true);
}
