// Marks and panels that several figures share.
import * as Plot from '@observablehq/plot';
import type { Quartiles } from '../statistics/quantiles.js';
import type { FigureLayout, LegendEntry } from './draw.js';
import { namedRows } from './panel.js';
import { ACCENT, INK, blend, colorOf, dashOf, symbolOf } from './style.js';

export function swatch(label: string, fill: string): LegendEntry {
  return { label, marks: [Plot.frame({ fill, insetLeft: 18, insetTop: 1, insetBottom: 1 })] };
}

/** Lines of text that begin at `x`, with their middle at `y`. */
export function textBlock(
  lines: readonly string[],
  x: number,
  y: number,
  style?: Plot.TextOptions,
): Plot.Markish {
  return Plot.text([lines.join('\n')], { x, y, textAnchor: 'start', lineHeight: 1.1, ...style });
}

export function clusterDots<Item>(cluster: number, items: Item[], options: Plot.DotOptions): Plot.Markish {
  return Plot.dot(items, { fill: colorOf(cluster), symbol: symbolOf(cluster), r: 3.6, ...options });
}

export function clusterStroke(cluster: number) {
  return { stroke: colorOf(cluster), strokeDasharray: dashOf(cluster), strokeWidth: 2 };
}

/** For individual trajectories: so many per cluster, faint enough to show where they crowd. */
export const MOST_LINES = 60;
export const SUBJECT_LINE = { stroke: INK, strokeOpacity: 0.2, strokeWidth: 0.7 };

/** The pale area between `y1` and `y2`, as of an interval around a line. */
export function clusterBand(cluster: number, items: Plot.Data, options: Plot.AreaYOptions): Plot.Markish {
  return Plot.areaY(items, { fill: colorOf(cluster), fillOpacity: 0.15, ...options });
}

export function clusterLegend(names: readonly string[], shown: readonly ('line' | 'dot')[]): LegendEntry[] {
  return names.map((label, cluster) => ({
    label,
    marks: [
      shown.includes('line') ? Plot.ruleY([0], { y: null, ...clusterStroke(cluster) }) : null,
      shown.includes('dot') ? clusterDots(cluster, [0.5], { x: (x: number) => x }) : null,
    ],
  }));
}

/** Box plots whose whiskers reach the extremes. */
export function boxes(items: (Quartiles & { x: number; fill: string })[]): Plot.Markish[] {
  return [
    Plot.ruleX(items, { x: 'x', y1: 'min', y2: 'max', stroke: INK }),
    Plot.barY(items, { x: 'x', y1: 'lowerQuartile', y2: 'upperQuartile', fill: 'fill', stroke: INK }),
    Plot.tickY(items, { x: 'x', y: 'median', stroke: INK, strokeWidth: 2 }),
  ];
}

/** Horizontal bars, each with its figure at its end. */
export function barChart(
  bars: { name: string; value: number; text: string; fill: string }[],
  x: Plot.ScaleOptions,
): FigureLayout {
  const place = { x: 'value', y: (_: unknown, at: number) => at };
  const marks = [
    Plot.barX(bars, { ...place, fill: 'fill' }),
    Plot.text(bars, { ...place, text: 'text', textAnchor: 'start', dx: 5 }),
  ];
  const rows = namedRows(bars.map(({ name }) => name));
  return { panels: [{ ...rows, marginRight: 120, x, marks }] };
}

export interface HeatCell {
  x: number;
  y: number;
  /** From 0, white, to 1. */
  shade: number;
  text?: string;
}

export function heatColor(shade: number): string {
  return `rgb(${blend(['#ffffff', ACCENT], shade).join()})`;
}

export function heatMap(cells: HeatCell[]): Plot.Markish[] {
  return [
    Plot.cell(cells, { x: 'x', y: 'y', fill: ({ shade }: HeatCell) => heatColor(shade) }),
    Plot.text(
      cells.filter(({ text }) => text),
      { x: 'x', y: 'y', text: 'text', fill: ({ shade }: HeatCell) => (shade > 0.7 ? 'white' : INK) },
    ),
  ];
}
