import { Z_95 } from '../../statistics/distributions.js';
import { type Smooth, effectiveDf, evaluate } from '../spline/smoother.js';
import type { Totals } from './curve-set.js';
import type { Panel } from './panel.js';

/** A curve in the data's units, at `times`. Errors assume independent residuals with one variance. */
export function curveAt({ basis, center, scale }: Panel, cluster: Smooth & Totals, times: Float64Array) {
  const edf = effectiveDf(cluster);
  const { fitted, errors } = evaluate(basis, cluster, times);
  const residualSd = scale * Math.sqrt(cluster.loss / Math.max(1, cluster.freedom - edf));
  return {
    edf,
    deviance: scale * scale * cluster.loss,
    residualSd,
    time: Array.from(times, (time) => time + 0),
    fitted: Array.from(fitted, (value) => center + scale * value),
    standardError: Array.from(errors, (error) => residualSd * error),
  };
}

export const panelSpan = ({ basis: { knots } }: Panel): [number, number] => [
  knots[0],
  knots[knots.length - 1],
];

export interface Curve {
  time: number[];
  fitted: number[];
  standardError: number[];
  /** A pointwise 95% band. */
  lower: number[];
  upper: number[];
  edf: number;
  deviance: number;
  residualSd: number;
  /** Of the subjects. */
  share: number;
}

export function withBand(curve: ReturnType<typeof curveAt>, share: number): Curve {
  const band = (sign: number) =>
    curve.fitted.map((value, at) => value + sign * Z_95 * curve.standardError[at]);
  return { ...curve, lower: band(-1), upper: band(1), share };
}
