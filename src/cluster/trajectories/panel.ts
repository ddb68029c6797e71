import { summarize } from '../../data/variable.js';
import type { Visits } from '../../data/visits.js';
import type { Warning } from '../../runtime/errors.js';
import { counted } from '../../runtime/words.js';
import { type Basis, buildBasis, locate } from '../spline/basis.js';
import { chooseKnots } from '../spline/knots.js';

/** Visits as assembly/trajectories.ts reads them. */
export interface Slotted {
  starts: Int32Array;
  slots: Int32Array;
  /** Undefined when every time is a knot. */
  offsets: Float64Array | undefined;
  responses: Float64Array;
  /** Whether each subject has a level of their own, which no loss counts. */
  centered: boolean;
}

/** Visits with the one basis that serves all clusters. Responses are (value − center) / scale. */
export interface Panel extends Slotted {
  basis: Basis;
  center: number;
  scale: number;
}

/** Takes over the visits' responses, which it standardizes in place. */
export function toPanel({ starts, times, responses, centered }: Visits, maxdf: number): Panel {
  const { knots, sampled } = chooseKnots(times);
  const basis = buildBasis(knots, maxdf);
  const { mean: center, sd } = summarize(responses);
  const scale = sd || 1;
  for (let visit = 0; visit < responses.length; visit++)
    responses[visit] = (responses[visit] - center) / scale;
  return { starts, responses, centered, basis, center, scale, ...locate(basis, times, sampled) };
}

export function cappedBasisWarning({ basis: { size, knots }, slots }: Panel, wanted: number): Warning[] {
  const cause =
    size === knots.length
      ? counted(size, 'distinct time')
      : `${counted(slots.length, 'visit')} at these times`;
  const message = `The data have only ${cause}, so \`maxdf\` was lowered from ${wanted} to ${size}.`;
  return size < wanted ? [{ code: 'basis-capped', message }] : [];
}

/** These subjects' visits, with the same basis. A subject may be named more than once. */
export function pickSubjects(panel: Panel, subjects: Int32Array): Panel {
  const starts = new Int32Array(subjects.length + 1);
  subjects.forEach(
    (subject, at) => (starts[at + 1] = starts[at] + panel.starts[subject + 1] - panel.starts[subject]),
  );
  const pick = <Values extends Int32Array | Float64Array>(from: Values, to: Values) => {
    subjects.forEach((subject, at) =>
      to.set(from.subarray(panel.starts[subject], panel.starts[subject + 1]), starts[at]),
    );
    return to;
  };
  const visits = starts[subjects.length];
  return {
    ...panel,
    starts,
    slots: pick<Int32Array>(panel.slots, new Int32Array(visits)),
    offsets: panel.offsets && pick<Float64Array>(panel.offsets, new Float64Array(visits)),
    responses: pick<Float64Array>(panel.responses, new Float64Array(visits)),
  };
}
