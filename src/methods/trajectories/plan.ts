// Which runs to make.
import { DEFAULT_MAXDF } from '../../cluster/spline/basis.js';
import type { PlannedRun } from '../../cluster/trajectories/run.js';
import { clusterCount } from '../../data/labels.js';
import type { Visits } from '../../data/visits.js';
import { LacunaError } from '../../runtime/errors.js';
import type { WithDefaults } from '../../runtime/options.js';
import { counted } from '../../runtime/words.js';
import { eachK, resolveRange } from '../../cluster/k-range.js';
import { DEFAULT_RANGE, type TrajectoryStart, type trajectoriesOptions } from './options.js';

const MOST_RUNS = 500;
const VISITS_PER_FUNCTION = 3;

export function planRuns(
  given: WithDefaults<typeof trajectoriesOptions>,
  visits: Visits,
  subjectCount: number,
) {
  const { start, starts } = given;
  const list = typeof start === 'string' ? [start] : Array.from<TrajectoryStart | number>(start);
  const kinds = [...new Set(list.filter((each) => typeof each === 'string'))];
  const labels = kinds.length === 0 ? list.map(Number) : undefined;
  const labelled = labels && clusterCount(labels);
  const range = resolveRange(given.k ?? labelled, DEFAULT_RANGE, visits.subjects.length, 'observed subject');
  if (
    labels &&
    (labels.length !== subjectCount ||
      labelled !== range.min ||
      labelled !== range.max ||
      visits.subjects.every((subject) => labels[subject] < 0))
  ) {
    throw new LacunaError(
      'invalid-option',
      `\`start\` has ${counted(labels.length, 'label')} for ${labelled} clusters. It needs one for each of the ` +
        `${counted(subjectCount, 'subject')}, from 0 to \`k\` − 1.`,
    );
  }

  const runs = eachK(range).flatMap((k): PlannedRun[] => {
    if (labels) return [{ k, start: visits.subjects.map((subject) => labels[subject]), replicate: 0 }];
    if (k === 1) return [{ k, start: 'random', replicate: 0 }];
    // k-means is blind to variances, and a full search leads most starts to the same few partitions. So only a
    // mixture's first start of each kind gets one.
    return kinds.flatMap((kind) =>
      Array.from({ length: starts }, (_, replicate) => ({
        k,
        start: kind,
        replicate,
        brief: given.mode === 'mixture' && replicate > 0,
      })),
    );
  });
  if (runs.length > MOST_RUNS) {
    throw new LacunaError(
      'too-large',
      `${counted(runs.length, 'run')} pass the limit of ${MOST_RUNS}, since all pairs are compared. Lower \`starts\`, or narrow \`k\`.`,
    );
  }
  // A default basis that left an average cluster too few visits would only get it dissolved.
  const bearable = Math.max(3, Math.floor(visits.times.length / range.max / VISITS_PER_FUNCTION));
  return {
    range,
    runs,
    maxdf: given.maxdf ?? Math.min(DEFAULT_MAXDF, bearable),
    settings: { k: range, start: labels ?? kinds, starts },
  };
}
