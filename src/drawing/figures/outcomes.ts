// What becomes of the clusters.
import * as Plot from '@observablehq/plot';
import { withCommas } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { PLAIN_AXIS, SHARE_AXIS } from '../axes.js';
import type { Context } from '../context.js';
import { WIDTH } from '../draw.js';
import { type Effect, type EffectAxis, effectScale, isDrawn } from '../effect-axis.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { clusterBand, clusterLegend, clusterStroke } from '../marks.js';
import { type Panel, titleLines } from '../panel.js';
import { INK, colorOf } from '../style.js';
import { LINE_HEIGHT, widest, wrapped } from '../wrap.js';

const MOST_STEPS = 400;
const RISK_NAME_WIDTH = 220;

export interface Steps {
  time: number[];
  estimate: number[];
  lower: (number | null)[];
  upper: (number | null)[];
  end: number | null;
  numbersAtRisk: number[];
}

/** Curves that begin at the height `from`, over a table of the numbers at risk. */
export function stepCurves(
  words: Wording,
  { time, start, riskTimes, curves }: { time: string; start: number; riskTimes: number[]; curves: Steps[] },
  { label: measure, from, top }: { label: string; from: number; top: number },
  context: Context,
): Figure[] {
  const lines = curves.map((curve) => {
    const steps = evenlySpaced(curve.time.length, MOST_STEPS).map((at) => ({
      x: curve.time[at],
      y: curve.estimate[at],
      y1: curve.lower[at] ?? curve.estimate[at],
      y2: curve.upper[at] ?? curve.estimate[at],
    }));
    const all = [{ x: start, y: from, y1: from, y2: from }, ...steps];
    return curve.end === null ? [] : [...all, { ...all[all.length - 1], x: curve.end }];
  });
  const names = ['Number at risk', ...context.groups].map((name) => wrapped(name, RISK_NAME_WIDTH, true));
  const timeLabel = context.labelOf(time);
  const marginLeft = Math.ceil(widest(names.flat(), true)) + 30;
  const axisHeight = 40 + LINE_HEIGHT * titleLines(timeLabel, WIDTH, [marginLeft, 28]).length;
  const depth = (row: number) => 3 * row + LINE_HEIGHT * names.slice(0, row).flat().length;
  const below = (row: number) =>
    ({ frameAnchor: 'bottom', lineAnchor: 'top', dy: axisHeight + depth(row) }) as const;
  const label = (row: number, fill: string) =>
    Plot.text([names[row].join('\n')], {
      ...below(row),
      frameAnchor: 'bottom-left',
      textAnchor: 'end',
      dx: -24,
      fill,
      fontWeight: 'bold',
    });
  const table = 60 + depth(names.length);
  const panel: Panel = {
    marginLeft,
    marginBottom: table,
    marginRight: 28,
    x: { ...PLAIN_AXIS, label: timeLabel, labelOffset: 36, ticks: riskTimes },
    y: {
      ...SHARE_AXIS,
      label: measure,
      labelOffset: 50,
      domain: [0, top],
      nice: true,
      grid: true,
    },
    marks: [
      lines.map((line, c) => clusterBand(c, line, { x: 'x', y1: 'y1', y2: 'y2', curve: 'step-after' })),
      lines.map((line, c) => Plot.line(line, { x: 'x', y: 'y', curve: 'step-after', ...clusterStroke(c) })),
      label(0, INK),
      curves.map(({ numbersAtRisk }, c) => [
        label(c + 1, colorOf(c)),
        Plot.text(numbersAtRisk, { x: riskTimes, text: withCommas, ...below(c + 1) }),
      ]),
    ],
  };
  return drawFigure({
    ...words,
    panels: [panel],
    height: 280 + table,
    legend: clusterLegend(context.groups, ['line']),
  });
}

export function byShift(
  words: Omit<Wording, 'caption'>,
  rows: { delta: number; moved: number; effects: (Effect & { cluster: number })[] }[],
  axis: EffectAxis | undefined,
  context: Context,
): Figure[] {
  const x = { label: 'Shift of the imputed values (standard deviations)' };
  const moved = { x: 'delta', y: 'moved' };
  const points = rows.flatMap(({ delta, effects }) =>
    effects.filter((effect) => axis && isDrawn(effect, axis)).map((effect) => ({ ...effect, delta })),
  );
  const domain = [0, Math.max(0.1, ...rows.map((row) => row.moved))];
  const y = { ...SHARE_AXIS, label: 'Labels that change', domain, nice: true, grid: true };
  const marks = [Plot.line(rows, { ...moved, stroke: INK }), Plot.dot(rows, { ...moved, fill: INK, r: 2.5 })];
  const panels: Panel[] = [{ x, y, marks }];
  if (axis && points.length > 0) {
    const byCluster = context.groups.map((_, c) => points.filter(({ cluster }) => cluster === c));
    panels.push({
      x,
      y: effectScale(points, axis, 190),
      marks: [
        Plot.ruleY([Number(axis.ratio)], { stroke: INK, strokeDasharray: '3 3' }),
        byCluster.map((line, c) => clusterBand(c, line, { x: 'delta', y1: 'lower', y2: 'upper' })),
        byCluster.map((line, c) => Plot.line(line, { x: 'delta', y: 'estimate', ...clusterStroke(c) })),
      ],
    });
  }
  const tipping =
    panels.length > 1
      ? ' A conclusion tips where a 95% confidence band crosses the horizontal line of no effect.'
      : '';
  return drawFigure({
    ...words,
    caption: `If the missing values lie above or below what was imputed.${tipping}`,
    panels,
    height: 240,
    legend: clusterLegend(context.groups, ['line']).filter((_, c) =>
      points.some(({ cluster }) => cluster === c),
    ),
  });
}
