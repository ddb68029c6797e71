// A few numbers per subject, from which k-means makes starting partitions.
import { transformAll } from '../../data/transform.js';
import { summarize } from '../../data/variable.js';
import { withScope } from '../../runtime/memory.js';
import { range } from '../parameters.js';
import { clipScore } from '../partitions.js';
import type { TrajectoryInput } from './rows.js';

// As in assembly/anchors.ts.
const ANCHORS = 4;

/** At each of four times, how far each subject lies above the others around it. */
export function levelFeatures({
  indicators,
  spec: { response },
  mixture: { time },
}: TrajectoryInput): Float64Array[] {
  const [{ starts, times, values }] = indicators;
  const subjects = starts.length - 1;
  // Levels are compared only among themselves, so their unit does not matter.
  const working = response.family.endsWith('poisson')
    ? values.map(Math.sqrt)
    : transformAll(response.transform ?? undefined, values);
  const levels = withScope((scope) => {
    const found = scope.floats(ANCHORS * subjects);
    scope.kernels.anchoredLevels(
      scope.integersFrom(starts).pointer,
      subjects,
      scope.floatsFrom(times).pointer,
      time.center,
      time.scale,
      scope.floatsFrom(working).pointer,
      found.pointer,
    );
    return range(ANCHORS).map((at) => found.view.slice(at * subjects, (at + 1) * subjects));
  });
  const unit = Math.max(...levels.map((each) => summarize(each).sd)) || 1;
  return levels.map((each) => each.map((value) => clipScore(value / unit)));
}
