// Curves at round times. A curve's own times begin, end or step at those of single subjects.
import { naturalPieces } from '../cluster/spline/interpolate.js';
import type { CurveEstimates } from '../outcome/curve-estimates.js';
import { type Survival, type SurvivalCurve, roundTimes } from '../outcome/survival-curves.js';
import { gridOver } from '../statistics/bins.js';

export interface MeanCurve {
  response: string;
  cluster: number;
  time: number[];
  fitted: number[];
}

/** The cumulative incidence of the event, by label. Lists run over the clusters, and then the times; null past a cluster's follow-up. */
export interface RisksByTime {
  time: string;
  status: string;
  times: number[];
  risks: (number | null)[][];
}

const GRID_KNOTS = 401;

/** The last place among the rising `times` that is not after `time`, or −1. */
const placeAmong = (times: readonly number[], time: number) => times.findLastIndex((each) => each <= time);

/** By linear interpolation; null outside the curve. */
export function curveAt({ time: times, fitted }: Pick<MeanCurve, 'time' | 'fitted'>, time: number) {
  const at = placeAmong(times, time);
  if (at >= 0 && times[at] === time) return fitted[at];
  if (at < 0 || at === times.length - 1) return null;
  const part = (time - times[at]) / (times[at + 1] - times[at]);
  return fitted[at] + part * (fitted[at + 1] - fitted[at]);
}

export function spanOf(curves: readonly MeanCurve[]): [number, number] {
  const times = curves.flatMap(({ time }) => time);
  return [Math.min(...times), Math.max(...times)];
}

export function atRoundTimes(curves: MeanCurve[]): MeanCurve[] {
  const times = roundTimes(...spanOf(curves));
  return curves.map(({ response, cluster, ...curve }) => {
    const time = times.filter((each) => curveAt(curve, each) !== null);
    return { response, cluster, time, fitted: time.map((each) => Number(curveAt(curve, each))) };
  });
}

export function risksAt(survival: Survival, times: number[]): RisksByTime {
  const risks = survival.curves.map((curve) => {
    // A result saved by 0.2.0 has no incidence, and no competing causes.
    const byLabel = (curve as Partial<SurvivalCurve>).uncorrected ?? curve;
    const { incidence = byLabel.survival.map((share) => 1 - share) }: Partial<CurveEstimates> = byLabel;
    return times.map((time) =>
      curve.end === null || time > curve.end ? null : (incidence[placeAmong(curve.time, time)] ?? 0),
    );
  });
  return { time: survival.time, status: survival.status, times, risks };
}

/** Widened to the second digit of its length. */
export function roundSpan([first, last]: readonly number[]): [number, number] {
  const step = Number(`1e${Number((last - first || 1).toExponential().split('e')[1]) - 1}`);
  const ends = [Math.floor(first / step + 1e-9), Math.ceil(last / step - 1e-9)];
  const [from, to] = ends.map((steps) => Number((steps * step).toPrecision(12)) + 0);
  return [from, to];
}

/** The same natural splines through evenly spaced knots. */
export function onEvenKnots<Spline extends { values: number[] }>(knots: number[], splines: Spline[]) {
  const [from, to] = roundSpan([knots[0], knots[knots.length - 1]]);
  const grid = Array.from(gridOver([from, to], GRID_KNOTS));
  const clusters = splines.map((spline) => {
    const pieces = naturalPieces(knots, spline.values);
    const values = grid.map((time) => {
      const at = Math.max(0, placeAmong(knots, time));
      const step = time - knots[at];
      // Before the first knot the spline goes on straight.
      const terms = step < 0 ? pieces[at].slice(0, 2) : pieces[at];
      return terms.reduceRight((sum, term) => term + sum * step, 0);
    });
    return { ...spline, values };
  });
  return { knots: grid, clusters };
}
