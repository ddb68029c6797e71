// One plot of a figure, with margins and a height that hold all of its text.
import type * as Plot from '@observablehq/plot';
import { namedAxis } from './axes.js';
import { type Markup, markup } from './markup.js';
import { evenParts } from './pages.js';
import { placed, plotted, textLines } from './svg.js';
import { LINE_HEIGHT, widest, wrapped } from './wrap.js';

const MARGINS = { marginTop: 10, marginRight: 18, marginBottom: 42, marginLeft: 60 };
const AXIS = { labelAnchor: 'center', labelArrow: false } as const;
const MOST_UPRIGHT_LINES = 3;
/** The part of a panel's width that the names of its rows may take. */
const NAME_SHARE = 0.42;
/** From an axis to its labels. */
const TICK_ROOM = 10;

export interface Panel extends Plot.PlotOptions {
  heading?: string;
  /** They are the y axis, by position, and decide the panel's height. */
  rows?: { names: readonly string[]; leastHeight: number };
}

type Size = Record<'width' | 'height', number>;
type Sized = Plot.PlotOptions & Size & typeof MARGINS;

export interface FittedPanel {
  options: Sized;
  heading: string[];
  /** The title of the y axis, if it is too long to stand along it. */
  overline: string[];
  /** The height of these two. */
  top: number;
}

/** The options of a panel that has a row for each of these names. */
export function namedRows(names: readonly string[], scale: Plot.ScaleOptions = {}, leastHeight = 19): Panel {
  return { rows: { names, leastHeight }, y: scale };
}

/** A panel's drawing is placed in pixels, from its top left corner. */
export const IN_PIXELS: Panel = {
  marginTop: 0,
  marginRight: 0,
  marginBottom: 0,
  marginLeft: 0,
  x: { type: 'identity', axis: null },
  y: { type: 'identity', axis: null },
  color: { type: 'identity' },
};

/** Plot centres a title on its axis, so the nearer edge of the panel limits it. */
export function titleLines(title: string | null | undefined, length: number, margins: number[]): string[] {
  const room = length - Math.abs(margins[0] - margins[1]) - 6;
  return title ? wrapped(title, room) : [];
}

function withTitles(options: Sized, headingText: string | undefined): FittedPanel {
  const { width, height, marginTop, marginRight, marginBottom } = options;
  const yTitle = titleLines(options.y?.label, height, [marginTop, marginBottom]);
  const upright = yTitle.length <= MOST_UPRIGHT_LINES ? yTitle : [];
  const overline = upright === yTitle ? [] : wrapped(String(options.y?.label), width - 12);
  const marginLeft = options.marginLeft + LINE_HEIGHT * Math.max(0, upright.length - 1);
  const xTitle = titleLines(options.x?.label, width, [marginLeft, marginRight]);
  const below = LINE_HEIGHT * Math.max(0, xTitle.length - 1);
  const heading = headingText ? wrapped(headingText, width - 16, true) : [];
  const titled = (scale: Plot.ScaleOptions | undefined, lines: string[], added: number) => ({
    ...AXIS,
    ...scale,
    label: lines.join('\n') || null,
    labelOffset: scale?.labelOffset && scale.labelOffset + added,
  });
  const lineCount = heading.length + overline.length;
  return {
    options: {
      ...options,
      height: height + below,
      marginBottom: marginBottom + below,
      marginLeft,
      x: { tickSpacing: 55, ...titled(options.x, xTitle, below) },
      y: { tickSpacing: 36, ...titled(options.y, upright, marginLeft - options.marginLeft) },
    },
    heading,
    overline,
    top: lineCount > 0 ? 14 + LINE_HEIGHT * lineCount : 0,
  };
}

/** The panel, or its parts from top to bottom if its rows need more than `room`. */
function fitPanel({ heading, rows, ...given }: Panel, size: Size, room: number): FittedPanel[] {
  const options = { ...size, ...MARGINS, ...given };
  if (!rows) return [withTitles(options, heading)];
  const names = rows.names.map((name) => wrapped(name, NAME_SHARE * size.width));
  const rowHeight = names.reduce((most, { length }) => Math.max(most, LINE_HEIGHT * length + 2), 0);
  const step = Math.max(rows.leastHeight, rowHeight + (rowHeight > 2 * LINE_HEIGHT ? 4 : 0));
  const axis = { ...namedAxis(names.map((lines) => lines.join('\n'))), ...options.y };
  const marginLeft = Math.ceil(Math.max(30, widest(names.flat()))) + TICK_ROOM + (axis.label ? 24 : 6);
  const part = (domain: number[]) => {
    const height = options.marginTop + options.marginBottom + step * domain.length + 4;
    return withTitles({ ...options, marginLeft, height, y: { ...axis, domain } }, heading);
  };
  const empty = part([]);
  return evenParts([...names.keys()], (room - empty.top - empty.options.height) / step).map(part);
}

/** Panels that stand side by side, as one such row or several. Their plots begin at one height. */
export function fitPanels(panels: readonly Panel[], size: Size, room: number): FittedPanel[][] {
  const parts = panels.map((panel) => fitPanel(panel, size, room));
  const top = Math.max(...parts.flat().map((part) => part.top));
  return Array.from({ length: Math.max(...parts.map(({ length }) => length)) }, (_, at) =>
    parts.flatMap((each) => each.slice(at, at + 1)).map((part) => ({ ...part, top })),
  );
}

function tickLabels(plot: Element, axis: 'x' | 'y'): string[] {
  const texts = plot.querySelectorAll(`[aria-label="${axis}-axis tick label"] text:not(:has(tspan))`);
  return [...texts].map(({ textContent }) => String(textContent));
}

/** Plot chooses the ticks, so the room that long numbers need is known only once it has drawn them. */
function withRoomForTicks(options: Sized): Element {
  const plot = plotted(options);
  const titleHeight = options.y?.label ? 4 + LINE_HEIGHT * options.y.label.split('\n').length : 0;
  const left = Math.ceil(widest(tickLabels(plot, 'y')) + TICK_ROOM + titleHeight);
  const isContinuous = options.x?.type !== 'point' && options.x?.type !== 'band';
  const right = isContinuous ? Math.ceil(widest(tickLabels(plot, 'x').slice(-1)) / 2) : 0;
  if (left <= options.marginLeft && right <= options.marginRight) return plot;
  return plotted({
    ...options,
    marginLeft: Math.max(left, options.marginLeft),
    marginRight: Math.max(right, options.marginRight),
  });
}

export function drawPanel({ options, heading, overline, top }: FittedPanel, x: number, y: number): Markup {
  const { width, marginLeft, marginRight } = options;
  const overAxis = (width + marginLeft - marginRight) / 2;
  const middle = Math.round(Math.min(overAxis, width - 4 - widest(heading, true) / 2));
  const baseline = (linesBelow: number) => y + top + 7 - LINE_HEIGHT * linesBelow;
  return markup`${[
    heading.length > 0 &&
      textLines(heading, x + middle, baseline(heading.length + overline.length), markup`font-weight="bold"`),
    overline.length > 0 && textLines(overline, x + 6, baseline(overline.length), markup`text-anchor="start"`),
    placed(withRoomForTicks(options), x, y + top),
  ]}`;
}
