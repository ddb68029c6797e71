// Items with several levels: a row for each item, a column for each class, and in each cell a bar divided by level.
import * as Plot from '@observablehq/plot';
import { grouped } from '../../runtime/grouped.js';
import { WIDTH, legendPlaces, roomUnder } from '../draw.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { textBlock } from '../marks.js';
import { evenParts, paged } from '../pages.js';
import { IN_PIXELS, type Panel } from '../panel.js';
import { INK, type Shade, levelShades } from '../style.js';
import { LINE_HEIGHT, widest, widthOf, wrapped } from '../wrap.js';

const MOST_COLUMNS = 8;
const BAR_HEIGHT = 16;
const GAP = 10;
const SWATCH = 12;
const AXIS_HEIGHT = 40;

export interface StackedItem {
  name: string;
  levels: string[];
  isOrdered: boolean;
  /** By level and class. */
  shares: number[][];
}

interface Row extends StackedItem {
  lines: string[];
  /** The same for items that share a legend. */
  scale: string;
}

interface Column {
  cluster: number;
  lines: string[];
  left: number;
  width: number;
}

const rowHeight = ({ lines }: Row) => Math.max(BAR_HEIGHT, LINE_HEIGHT * lines.length) + 6;
const keyPlaces = ({ levels }: Row) => legendPlaces(levels, SWATCH + 6);
const headingHeight = (columns: Column[]) =>
  6 + LINE_HEIGHT * Math.max(...columns.map(({ lines }) => lines.length));

/** The first row of a scale on a page has the legend above it. */
function keyHeight(row: Row, above: Row | undefined): number {
  return row.scale === above?.scale ? 0 : keyPlaces(row).height + 6;
}

type Box = Record<'x1' | 'x2' | 'y1' | 'y2', number> & Shade;

const boxMarks = (boxes: Box[]) =>
  Plot.rect(boxes, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: 'fill', stroke: INK, strokeWidth: 0.3 });

/** It begins where the bars do, if there is room. */
function keyMarks(row: Row, top: number, barsLeft: number): Plot.Markish[] {
  const shades = levelShades(row.levels.length, row.isOrdered);
  const { places } = keyPlaces(row);
  const end = Math.max(...places.map(({ x, lines }) => x + SWATCH + 8 + widest(lines)));
  const left = Math.max(1, Math.min(barsLeft, WIDTH - end));
  return places.map(({ lines, x, y }, at) => [
    boxMarks([{ x1: left + x, x2: left + x + SWATCH, y1: top + y, y2: top + y + SWATCH, ...shades[at] }]),
    textBlock(lines, left + x + SWATCH + 4, top + y + (LINE_HEIGHT * lines.length) / 2),
  ]);
}

function segments(row: Row, { cluster, left, width }: Column, middle: number) {
  const shades = levelShades(row.levels.length, row.isOrdered);
  let x2 = left;
  return row.shares.map((byClass, at) => {
    const x1 = x2;
    x2 += width * byClass[cluster];
    const text = String(Math.round(100 * byClass[cluster]));
    const box = { x1, x2, y1: middle - BAR_HEIGHT / 2, y2: middle + BAR_HEIGHT / 2, ...shades[at] };
    return { ...box, x: (x1 + x2) / 2, y: middle, text: widthOf(text) + 2 <= x2 - x1 ? text : '' };
  });
}

function axisMarks({ left, width }: Column, y: number): Plot.Markish[] {
  return [
    Plot.ruleY([y], { x1: left, x2: left + width }),
    Plot.ruleX([left, left + width / 2, left + width], { y1: y, y2: y + 4 }),
    textBlock(['0'], left, y + 12),
    width > 90 ? textBlock(['50'], left + width / 2, y + 12, { textAnchor: 'middle' }) : null,
    textBlock(['100'], left + width, y + 12, { textAnchor: 'end' }),
  ];
}

function pagePanel(rows: Row[], columns: Column[]): Panel {
  const [{ left }] = columns;
  const marks: Plot.Markish[] = [];
  const bars: ReturnType<typeof segments> = [];
  let y = headingHeight(columns);
  const heading = { textAnchor: 'middle', fontWeight: 'bold' } as const;
  marks.push(columns.map((each) => textBlock(each.lines, each.left + each.width / 2, y / 2, heading)));
  rows.forEach((row, at) => {
    const above = keyHeight(row, at > 0 ? rows[at - 1] : undefined);
    if (above > 0) marks.push(keyMarks(row, y + 10, left));
    const middle = y + above + rowHeight(row) / 2;
    marks.push(textBlock(row.lines, left - GAP, middle, { textAnchor: 'end' }));
    bars.push(...columns.flatMap((column) => segments(row, column, middle)));
    y += above + rowHeight(row);
  });
  const numbered = bars.filter(({ text }) => text);
  marks.push(
    boxMarks(bars),
    Plot.text(numbered, { x: 'x', y: 'y', text: 'text', fill: 'ink', fontSize: 10 }),
    columns.map((column) => axisMarks(column, y + 2)),
    textBlock(['Probability of the answer (%)'], (left + WIDTH) / 2, y + 31, { textAnchor: 'middle' }),
  );
  return { ...IN_PIXELS, height: y + AXIS_HEIGHT, marks };
}

/** Items that have the same levels stand together, under one legend. */
export function stackedBars(words: Wording, items: StackedItem[], classes: string[]): Figure[] {
  const nameRoom = classes.length > 5 ? 190 : 260;
  const all = items.map((item): Row => {
    const scale = JSON.stringify([item.isOrdered, item.levels]);
    return { ...item, scale, lines: wrapped(item.name, nameRoom) };
  });
  const rows = grouped(all, ({ scale }) => scale).flat();
  const start = Math.ceil(widest(rows.flatMap(({ lines }) => lines))) + GAP + 4;
  const blocks = evenParts([...classes.keys()], MOST_COLUMNS);
  const step = (WIDTH - start) / blocks[0].length;
  const panels = blocks.flatMap((block) => {
    const columns = block.map((cluster, at) => ({
      cluster,
      lines: wrapped(classes[cluster], step - GAP + 4, true),
      left: start + at * step,
      width: step - GAP,
    }));
    const room = roomUnder([]) - headingHeight(columns) - AXIS_HEIGHT;
    const pages = paged(rows, room, (row, above) => keyHeight(row, above) + rowHeight(row));
    return pages.map((page) => pagePanel(page, columns));
  });
  return drawFigure({ ...words, panels, across: 1 });
}
