// A few numbers per subject, from which k-means makes starting partitions.
import type { Matrix } from '../../data/matrix.js';
import { transformAll } from '../../data/transform.js';
import { summarize } from '../../data/variable.js';
import { withScope } from '../../runtime/memory.js';
import { clipScore, featureViews } from '../partitions.js';
import type { Cohort, Trajectories } from './cohort.js';
import type { Design, Response, Unit } from './model.js';

// As in assembly/anchors.ts.
const ANCHORS = 4;

/** Per anchor, how far each subject lies above the others around that time. */
function levelsOf({ starts, times, values }: Trajectories, response: Response, time: Unit): Float64Array[] {
  const subjects = starts.length - 1;
  // Levels are compared only among themselves, so their unit does not matter.
  const working = response.family.endsWith('poisson')
    ? values.map(Math.sqrt)
    : transformAll(response.transform ?? undefined, values);
  return withScope((scope) => {
    const levels = scope.floats(ANCHORS * subjects);
    const [own, when, what] = [
      scope.integersFrom(starts),
      scope.floatsFrom(times),
      scope.floatsFrom(working),
    ];
    scope.kernels.anchoredLevels(
      own.pointer,
      subjects,
      when.pointer,
      time.center,
      time.scale,
      what.pointer,
      levels.pointer,
    );
    return Array.from({ length: ANCHORS }, (_, at) => levels.view.slice(at * subjects, (at + 1) * subjects));
  });
}

export function courseViews({ courses }: Cohort, { responses, time }: Design, sphered: boolean): Matrix[] {
  const features = courses.flatMap((course, r) => {
    const levels = levelsOf(course, responses[r], time);
    const unit = Math.max(...levels.map((each) => summarize(each).sd)) || 1;
    return levels.map((each) => each.map((value) => clipScore(value / unit)));
  });
  return featureViews(features, sphered);
}
