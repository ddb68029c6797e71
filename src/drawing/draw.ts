// Panels as small multiples under a legend, on as many pages as they need.
import type * as Plot from '@observablehq/plot';
import { type Markup, markup } from './markup.js';
import { paged } from './pages.js';
import { type FittedPanel, type Panel, drawPanel, fitPanels } from './panel.js';
import { INK } from './style.js';
import { placed, plotted, textLines } from './svg.js';
import { FONT_SIZE, LINE_HEIGHT, widest, wrapped } from './wrap.js';

export const WIDTH = 720;
/** A higher figure would be shrunk to fit a printed page. */
const PAGE_HEIGHT = 830;
const LEAST_ROOM = 300;
const SAMPLE = { width: 34, height: 16, margin: 1, axis: null, x: { domain: [0, 1] } };

export interface LegendEntry {
  label: string;
  marks: Plot.Markish[];
}

export interface FigureLayout {
  panels: readonly Panel[];
  /** Panels per row. By default up to three, so that few are left over. */
  across?: number;
  /** Of each panel that has neither a height nor named rows. */
  height?: number;
  legend?: LegendEntry[];
}

/** Where the entries of a legend stand, each after a sample that is `indent` wide. */
export function legendPlaces(labels: readonly string[], indent: number) {
  const entries = labels.map((label) => {
    const lines = wrapped(label, WIDTH - indent - 16);
    return { lines, width: Math.ceil(indent + widest(lines) + 14) };
  });
  let height = 0;
  const places = paged(entries, WIDTH, ({ width }) => width).flatMap((row) => {
    const y = height;
    let x = 0;
    height += 7 + LINE_HEIGHT * Math.max(...row.map(({ lines }) => lines.length));
    return row.map(({ lines, width }) => {
      x += width;
      return { lines, x: x - width, y };
    });
  });
  return { places, height: labels.length > 0 ? height + 5 : 0 };
}

const placesOf = (legend: readonly LegendEntry[]) =>
  legendPlaces(
    legend.map(({ label }) => label),
    SAMPLE.width + 4,
  );

/** The height that a page has left for panels. */
export function roomUnder(legend: readonly LegendEntry[]): number {
  return Math.max(LEAST_ROOM, PAGE_HEIGHT - placesOf(legend).height);
}

function drawLegend(legend: readonly LegendEntry[]): Markup[] {
  return placesOf(legend).places.map(({ lines, x, y }, at) => {
    const sample = placed(plotted({ ...SAMPLE, marks: legend[at].marks }), x, y);
    return markup`${sample}${textLines(lines, x + SAMPLE.width + 4, y + 12, markup`text-anchor="start"`)}`;
  });
}

const heightOf = (row: FittedPanel[]) => Math.max(...row.map(({ top, options }) => top + options.height));

/** An SVG document for each page. Each panel has its own scales. */
export function draw(title: string, layout: FigureLayout): string[] {
  const { panels, height = 260, legend = [] } = layout;
  const across = layout.across ?? (panels.length === 4 ? 2 : Math.min(3, panels.length));
  const width = WIDTH / across;
  const room = roomUnder(legend);
  const rows = paged(panels, across, () => 1).flatMap((row) => fitPanels(row, { width, height }, room));
  const key = drawLegend(legend);
  return paged(rows, room, heightOf).map((page) => {
    let total = placesOf(legend).height;
    const parts = page.map((row) => {
      const y = total;
      total += heightOf(row);
      return row.map((panel, at) => drawPanel(panel, at * width, y));
    });
    return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 ${WIDTH} ${total}" width="${WIDTH}" height="${total}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-anchor="middle" color="${INK}" fill="currentColor"><title>${title}</title><rect width="100%" height="100%" fill="white"/>${key}${parts}</svg>`
      .text;
  });
}
