// What becomes of the clusters.
import * as Plot from '@observablehq/plot';
import { summarize } from '../../data/variable.js';
import { withCommas } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { LOG_AXIS, PLAIN_AXIS, SHARE_AXIS } from '../axes.js';
import type { Context } from '../context.js';
import { WIDTH } from '../draw.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { clusterBand, clusterLegend, clusterStroke } from '../marks.js';
import { type Panel, namedRows, titleLines } from '../panel.js';
import { GREY, INK, colorOf } from '../style.js';
import { LINE_HEIGHT, widest, wrapped } from '../wrap.js';

const MOST_STEPS = 400;
const MOST_ROWS = 45;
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

type Effect = Record<'estimate' | 'lower' | 'upper', number | null>;

export interface EffectAxis {
  label: string;
  ratio: boolean;
}

const isDrawn = ({ lower, upper }: Effect, { ratio }: EffectAxis) =>
  lower !== null && upper !== null && (!ratio || lower > 0);

/** The ticks within a power of ten. The wider the axis, as the ratio of its ends, the fewer. */
const TICK_DIGITS = [
  { belowRatio: 2.5, digits: [1, 1.1, 1.2, 1.4, 1.6, 2, 2.5, 3, 4, 5, 6, 7, 8, 9] },
  { belowRatio: 10, digits: [1, 1.5, 2, 3, 5, 7] },
  { belowRatio: 1000, digits: [1, 2, 5] },
];

/** A scale that holds every interval, and the value that means no effect. */
function effectScale(effects: Effect[], { label, ratio }: EffectAxis): Plot.ScaleOptions {
  const { min, max } = summarize([
    Number(ratio),
    ...effects.flatMap(({ lower, upper }) => [Number(lower), Number(upper)]),
  ]);
  if (!ratio) return { label, domain: [min, max], nice: true };
  const digits = TICK_DIGITS.find(({ belowRatio }) => max < belowRatio * min)?.digits ?? [1];
  const ticks = Array.from({ length: 25 }, (_, at) => digits.map((digit) => Number(`${digit}e${at - 12}`)))
    .flat()
    .filter((tick) => tick >= min / 1.05 && tick <= max * 1.05);
  return {
    ...LOG_AXIS,
    label,
    domain: [min / 1.05, max * 1.05],
    ticks: evenlySpaced(ticks.length, 12).map((at) => ticks[at]),
  };
}

export function forest(
  words: Wording,
  all: { name: string; cluster: number; effect: Effect; uncorrected: Effect | null }[],
  axis: EffectAxis,
): Figure[] {
  const rows = all.filter(({ effect }) => isDrawn(effect, axis)).slice(0, MOST_ROWS);
  const names = rows.map(({ name }) => name);
  const drawn = (part: 'effect' | 'uncorrected') =>
    rows.flatMap((row, y) => {
      const effect = row[part];
      return effect && isDrawn(effect, axis) ? { ...effect, y, color: colorOf(row.cluster) } : [];
    });
  const effects = drawn('effect');
  const others = drawn('uncorrected');
  const dy = others.length > 0 ? 4 : 0;
  const hollow = { stroke: GREY, fill: 'white', r: 3 };
  const panel: Panel = {
    ...namedRows(names, { type: 'point' }, 28),
    x: effectScale([...effects, ...others], axis),
    color: { type: 'identity' },
    marks: [
      Plot.ruleX([Number(axis.ratio)], { stroke: INK, strokeDasharray: '3 3' }),
      Plot.ruleY(others, { y: 'y', x1: 'lower', x2: 'upper', stroke: GREY, dy }),
      Plot.dot(others, { y: 'y', x: 'estimate', ...hollow, dy }),
      Plot.ruleY(effects, { y: 'y', x1: 'lower', x2: 'upper', stroke: 'color', strokeWidth: 2, dy: -dy }),
      Plot.dot(effects, { y: 'y', x: 'estimate', fill: 'color', r: 4, dy: -dy }),
    ],
  };
  const key = (label: string, style: Plot.DotOptions) => ({
    label,
    marks: [Plot.dot([0.5], { x: (x: number) => x, ...style })],
  });
  const cut = rows.length < all.length ? ` Shown are ${rows.length} of ${all.length} terms.` : '';
  return drawFigure({
    ...words,
    caption: words.caption + cut,
    panels: rows.length > 0 ? [panel] : [],
    legend: others.length > 0 ? [key('Corrected', { fill: INK, r: 4 }), key('Uncorrected', hollow)] : [],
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
      y: effectScale(points, axis),
      marks: [
        Plot.ruleY([Number(axis.ratio)], { stroke: INK, strokeDasharray: '3 3' }),
        byCluster.map((line, c) => clusterBand(c, line, { x: 'delta', y1: 'lower', y2: 'upper' })),
        byCluster.map((line, c) => Plot.line(line, { x: 'delta', y: 'estimate', ...clusterStroke(c) })),
      ],
    });
  }
  const tipping =
    panels.length > 1 ? ' A conclusion tips where a band, which holds 95%, crosses the dashed line.' : '';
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
