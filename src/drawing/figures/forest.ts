// The forest plot: names at the left, intervals in the middle, and the same in figures at the right.
import * as Plot from '@observablehq/plot';
import { sumOf } from '../../data/sum.js';
import { type LegendEntry, WIDTH, roomUnder } from '../draw.js';
import { type Effect, type EffectAxis, effectScale, isDrawn } from '../effect-axis.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { textBlock } from '../marks.js';
import { paged } from '../pages.js';
import { type Panel, titleLines } from '../panel.js';
import { GREY, INK, colorOf } from '../style.js';
import { LINE_HEIGHT, widest, wrapped } from '../wrap.js';

const NAME_WIDTH = 260;
const TEXT_WIDTH = 170;
const INDENT = 10;
const GAP = 16;
const TOP = 24;
const BOTTOM = 42;
const SOLID = { symbol: 'square', r: 3.8 } as const;
const HOLLOW = { stroke: GREY, fill: 'white', r: 2.6 };

export interface ForestRow {
  /** Those that it stands under, from the outermost. */
  headings: string[];
  name: string;
  /** For its colour. */
  cluster: number;
  /** Null for a reference. */
  effect: Effect | null;
  uncorrected?: Effect | null;
}

/** The column of figures. */
export interface ForestColumn {
  head: string;
  cell: (effect: Effect) => string;
}

/** Its headings that the row above does not have, and then its own name. */
function labelsOf({ headings, name }: ForestRow, above: ForestRow | undefined) {
  const firstNew = headings.findIndex((heading, depth) => heading !== above?.headings[depth]);
  const labels = [...headings, name].map((text, depth) => {
    const isHeading = depth < headings.length;
    const x = 2 + INDENT * depth;
    const lines = wrapped(text, NAME_WIDTH - x, isHeading);
    const end = x + widest(lines, isHeading);
    return { lines, x, end, isHeading, height: LINE_HEIGHT * lines.length + (isHeading ? 6 : 10) };
  });
  return labels.slice(firstNew < 0 ? headings.length : firstNew);
}

const heightOf = (row: ForestRow, above: ForestRow | undefined) =>
  sumOf(labelsOf(row, above).map(({ height }) => height));

function key(label: string, style: Plot.DotOptions): LegendEntry {
  return { label, marks: [Plot.dot([0.8], { x: (x: number) => x, ...style })] };
}

/** An effect without an interval keeps its row and its text. */
export function forest(words: Wording, rows: ForestRow[], axis: EffectAxis, column: ForestColumn): Figure[] {
  const drawable = (effect: Effect | null | undefined) => (effect && isDrawn(effect, axis) ? [effect] : []);
  const effects = rows.flatMap(({ effect }) => drawable(effect));
  const others = rows.flatMap(({ uncorrected }) => drawable(uncorrected));
  if (effects.length === 0) return [];
  const textOf = ({ effect }: ForestRow) => wrapped(effect ? column.cell(effect) : 'Reference', TEXT_WIDTH);
  const ends = rows.flatMap((row) => labelsOf(row, undefined).map(({ end }) => end));
  const marginLeft = Math.ceil(Math.max(...ends)) + GAP;
  const marginRight =
    Math.ceil(Math.max(widest(rows.flatMap(textOf)), widest([column.head], true))) + GAP + 2;
  const x = effectScale([...effects, ...others], axis, WIDTH - marginLeft - marginRight);
  const origin = Number(axis.ratio);
  const shift = others.length > 0 ? 3 : 0;
  const atLeft = (indent: number) => ({ x: null, frameAnchor: 'left', dx: indent - marginLeft }) as const;
  const atRight = { x: null, frameAnchor: 'right', dx: GAP } as const;

  const interval = (effect: Effect[], y: number, line: Plot.RuleYOptions, dot: Plot.DotOptions) => [
    Plot.ruleY(effect, { y, x1: 'lower', x2: 'upper', ...line }),
    Plot.dot(effect, { y, x: 'estimate', ...dot }),
  ];
  const rowMarks = (row: ForestRow, y: number): Plot.Markish[] => {
    const color = colorOf(row.cluster);
    return [
      interval(drawable(row.uncorrected), y + 5, { stroke: GREY }, HOLLOW),
      interval(
        drawable(row.effect),
        y - shift,
        { stroke: color, strokeWidth: 1.8 },
        { ...SOLID, fill: color },
      ),
      row.effect ? null : Plot.dot([origin], { x: origin, y, ...SOLID, r: 2.4, fill: INK }),
      textBlock(textOf(row), 0, y, atRight),
    ];
  };
  const panelOf = (page: ForestRow[]): Panel => {
    let bottom = TOP;
    const marks = page.map((row, at) =>
      labelsOf(row, at > 0 ? page[at - 1] : undefined).map(({ lines, x: indent, isHeading, height }) => {
        const y = bottom + height / 2;
        bottom += height;
        const label = textBlock(lines, 0, y, {
          ...atLeft(indent),
          fontWeight: isHeading ? 'bold' : undefined,
        });
        return [label, isHeading ? null : rowMarks(row, y)];
      }),
    );
    return {
      height: bottom + 4 + BOTTOM,
      marginTop: TOP,
      marginBottom: BOTTOM,
      marginLeft,
      marginRight,
      x: { ...x, line: true },
      y: { type: 'identity', axis: null },
      marks: [
        Plot.ruleX([origin], { stroke: INK, strokeDasharray: '3 3' }),
        textBlock([column.head], 0, TOP / 2, { ...atRight, fontWeight: 'bold' }),
        marks,
      ],
    };
  };
  const legend =
    others.length > 0
      ? [key('Corrected for classification error', { ...SOLID, fill: INK }), key('Uncorrected', HOLLOW)]
      : [];
  const titleHeight = LINE_HEIGHT * titleLines(axis.label, WIDTH, [marginLeft, marginRight]).length;
  const pages = paged(rows, roomUnder(legend) - TOP - BOTTOM - titleHeight, heightOf);
  return drawFigure({ ...words, panels: pages.map(panelOf), across: 1, legend });
}
