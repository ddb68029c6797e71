import { type Data, isList, toTable } from '../../data/to-table.js';
import { type SeriesOptions, readSeries, seriesOptions, sortVisits } from '../../data/visits.js';
import type { Warning } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { type Rules, checkOptions } from '../../runtime/options.js';
import { rule } from '../../runtime/rules.js';
import { gridOver } from '../../statistics/bins.js';
import { DEFAULT_MAXDF, maxdfRule } from '../spline/basis.js';
import { curveAt, panelSpan } from './bands.js';
import { CurveSet } from './curve-set.js';
import { cappedBasisWarning, toPanel } from './panel.js';

export interface SplineOptions extends SeriesOptions {
  /**
   * The size of the basis, mgcv's `k`.
   * @default 30
   */
  maxdf?: number;
  /**
   * Where to evaluate the curve. Beyond the data it goes on straight.
   * @default 101 times across the data
   */
  at?: ArrayLike<number>;
}

export interface Spline {
  time: number[];
  fitted: number[];
  standardError: number[];
  /** Effective degrees of freedom, the constant included. */
  edf: number;
  /** The residual sum of squares. */
  deviance: number;
  residualSd: number;
  /** The size of the basis that was used. */
  maxdf: number;
  warnings: Warning[];
}

const rules: Rules<SplineOptions> = {
  ...seriesOptions,
  maxdf: maxdfRule,
  at: rule(
    'a list of finite numbers',
    (value) =>
      isList(value) && Array.from(value).every((time) => typeof time === 'number' && Math.abs(time) <= 1e60),
  ),
};

/**
 * A smooth curve through a response over time: a thin plate regression spline (Wood 2003) with its smoothing chosen
 * by REML, as mgcv's `gam(response ~ s(time, k = maxdf), method = "REML")`.
 *
 * @example
 * const { fitted, standardError, edf } = thinPlateSpline(rows, { time: 'day', response: 'weight', at: [0, 7, 14] });
 */
export function thinPlateSpline(data: Data, options?: SplineOptions): Spline {
  const given = checkOptions(options, rules);
  const { maxdf = DEFAULT_MAXDF } = given;
  const table = toTable(data);
  const series = readSeries(table, given);
  const panel = toPanel(sortVisits(series, { ids: [0], ofRow: new Int32Array(table.rowCount) }, {}), maxdf);
  const cluster = withScope((scope) => {
    const set = new CurveSet(scope, panel, 1);
    set.setLabels([0]);
    set.fit();
    set.score('mean-squared');
    return { ...set.smooths[0], ...set.totals()[0] };
  });
  const curve = curveAt(panel, cluster, given.at ? Float64Array.from(given.at) : gridOver(panelSpan(panel)));
  return {
    ...curve,
    maxdf: panel.basis.size,
    warnings: [...series.warnings, ...cappedBasisWarning(panel, maxdf)],
  };
}
