import { summarize } from '../../data/variable.js';
import type { Visits } from '../../data/visits.js';
import type { Warning } from '../../runtime/errors.js';
import { counted } from '../../runtime/words.js';
import { type Basis, DEFAULT_MAXDF, buildBasis, locate } from '../spline/basis.js';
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

export const visitCount = ({ starts }: Slotted, subject: number) => starts[subject + 1] - starts[subject];

/** These subjects' visits, with the same basis. A subject may be named more than once. */
export function pickSubjects(panel: Panel, subjects: Int32Array): Panel {
  const starts = new Int32Array(subjects.length + 1);
  subjects.forEach((subject, at) => (starts[at + 1] = starts[at] + visitCount(panel, subject)));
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

const STEPS_PER_FUNCTION = 3;
// With more visits than this per knot, most time goes into the visits, and fewer knots would spare little.
const MOST_VISITS_PER_KNOT = 50;

/**
 * The same subjects and basis, with each visit moved to the nearest of a few knots: a curve then costs a fraction, and
 * subjects are told apart nearly as well. Undefined where that would spare little. On cohorts of 500 to 1,500 subjects
 * with continuous times, it saves 40% to 65% of a command.
 */
export function coarsened(panel: Panel): Panel | undefined {
  const { knots, size, pieces, span } = panel.basis;
  const steps = STEPS_PER_FUNCTION * Math.max(size, DEFAULT_MAXDF);
  const kept = [0];
  for (let knot = 1, last = 0; knot < knots.length; knot++) {
    const isFar = steps * (knots[knot] - knots[last]) >= span || steps * (knot - last) >= knots.length;
    if (!isFar && knot < knots.length - 1) continue;
    kept.push(knot);
    last = knot;
  }
  if (2 * kept.length > knots.length || panel.slots.length > MOST_VISITS_PER_KNOT * knots.length)
    return undefined;

  const few = { knots: Float64Array.from(kept, (knot) => knots[knot]), size, span };
  const rows = new Float64Array(4 * size * kept.length);
  kept.forEach((knot, at) =>
    rows.set(pieces.subarray(4 * size * knot, 4 * size * (knot + 1)), 4 * size * at),
  );
  const halfways = few.knots.map((knot, at) => (at > 0 ? few.knots[at - 1] / 2 + knot / 2 : knot));
  const times = new Float64Array(panel.slots.length);
  for (let visit = 0; visit < times.length; visit++)
    times[visit] = knots[panel.slots[visit]] + (panel.offsets ? span * panel.offsets[visit] : 0);
  return {
    ...panel,
    basis: { ...few, pieces: rows },
    ...locate({ knots: halfways, span }, times, false),
  };
}
