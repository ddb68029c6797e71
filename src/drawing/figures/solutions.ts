// The solutions of a mixture at every k: their profiles side by side, and the tree of how their classes split.
import * as Plot from '@observablehq/plot';
import type { SolutionSizes } from '../../mixture/solutions.js';
import { percent } from '../../runtime/words.js';
import { foremost } from '../context.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { lineageColors, lineagePlaces } from '../lineage.js';
import { type Panel, namedRows } from '../panel.js';
import { INK, PALE, colorOf } from '../style.js';

const MOST_ROWS = 40;
// In columns of one class: the width of a band, the gap between two solutions, and the part that a bar may fill.
const MOST_ACROSS = 24;
const GAP = 0.6;
const CELL = 0.92;
const ROW_HEIGHT = 13;
const TREE = { width: 600, height: 800, levelHeight: 66, radius: 24, edge: 26 };

/** A result saved by 0.2.0 has no solutions. */
interface Solved {
  k: number;
  solutions?: readonly SolutionSizes[];
}

export interface ProfileRow {
  name: string;
  /** By solution and class. */
  values: number[][];
}

/** By k, the numbers of its classes' colours. */
export function solutionColors({ k, solutions = [] }: Solved): Map<number, number[]> {
  return new Map(lineageColors(solutions, k).map((colors, at) => [solutions[at].k, colors]));
}

function reach({ values }: ProfileRow): number {
  return Math.max(...values.map((ofClasses) => Math.max(...ofClasses) - Math.min(...ofClasses)));
}

/** The solutions, by position, in bands that fit across the page. Each begins at a `start`, counted in classes. */
function inBands(solutions: readonly SolutionSizes[]): { at: number; start: number }[][] {
  const bands: { at: number; start: number }[][] = [];
  let start = Infinity;
  solutions.forEach(({ k }, at) => {
    if (start + k > MOST_ACROSS) {
      bands.push([]);
      start = 0;
    }
    bands[bands.length - 1].push({ at, start });
    start += k + GAP;
  });
  return bands;
}

/** A column of bars for each class of each solution. A bar runs from 0, and its cell spans the `extent`. */
export function solutionProfiles(
  { extent: [low, high], ...words }: Wording & { extent: [number, number] },
  result: Solved,
  rows: ProfileRow[],
): Figure[] {
  const { solutions = [] } = result;
  if (solutions.length < 2 || rows.length === 0) return [];
  const { shown, note } = foremost(
    rows,
    MOST_ROWS,
    reach,
    'rows on which the classes differ most',
    'solutions',
  );
  const colors = lineageColors(solutions, result.k);
  const places = lineagePlaces(solutions);
  const y = (_: unknown, row: number) => row;
  const column = (at: number, c: number, left: number) => {
    const x = (value: number) => left + (CELL * (value - low)) / (high - low);
    const bars = shown.map(({ values }) => x(values[at][c]));
    return [
      Plot.barX(shown, { y, x1: x(low), x2: x(high), fill: PALE }),
      Plot.barX(bars, { y, x1: x(0), x2: (end: number) => end, fill: colorOf(colors[at][c]) }),
      Plot.text([String(c)], { x: left + CELL / 2, frameAnchor: 'top', dy: -12 }),
    ];
  };
  const block = ({ at, start }: { at: number; start: number }) => {
    const { k, sizes } = solutions[at];
    const heading = `k = ${k}${k === result.k ? ' *' : ''}`;
    return [
      Plot.text([heading], {
        x: start + (k - 1 + CELL) / 2,
        frameAnchor: 'top',
        dy: -27,
        fontWeight: 'bold',
      }),
      sizes.map((_, c) => column(at, c, start + places[at][c] + (k - 1) / 2)),
    ];
  };

  const bands = inBands(solutions);
  const width = Math.max(...bands.flat().map(({ at, start }) => start + solutions[at].k));
  const names = shown.map(({ name }) => name);
  return drawFigure({
    ...words,
    caption: `${words.caption} Each class is a column, with the number, the colour and the place that it has in the tree. The star marks the chosen k.${note}`,
    panels: bands.map((band) => ({
      ...namedRows(names, { tickSize: 0, padding: 0.15 }, ROW_HEIGHT),
      marginTop: 36,
      marginBottom: 8,
      marginRight: 4,
      x: { domain: [0, width], axis: null },
      marks: band.map(block),
    })),
    across: 1,
  });
}

/** After clustree (Zappia and Oshlack 2018). */
export function solutionTree(result: Solved): Figure[] {
  const { solutions = [] } = result;
  if (solutions.length < 2) return [];
  const colors = lineageColors(solutions, result.k);
  const widest = Math.max(4, ...solutions.map(({ k }) => k));
  // Fewer classes have larger nodes, and stand further apart.
  const places = lineagePlaces(solutions).map((level) =>
    level.map((place) => place * Math.min(2, widest / level.length)),
  );
  const headings = solutions.map(({ k }) => `k = ${k}${k === result.k ? ', chosen' : ''}`);
  const zoom = Math.min(1, TREE.width / widest / (3 * TREE.radius));
  const nodes = solutions.flatMap(({ shares }, y) =>
    shares.map((share, c) => ({
      x: places[y][c],
      y,
      r: Math.max(2, zoom * TREE.radius * Math.sqrt(share)),
      fill: colorOf(colors[y][c]),
      text: `${c}: ${percent(share)}`,
    })),
  );
  const edges = solutions.flatMap(({ crossShares }, y) =>
    (crossShares ?? []).flatMap((row, parent) =>
      row.map((share, c) => ({
        x1: places[y - 1][parent],
        y1: y - 1,
        x2: places[y][c],
        y2: y,
        share,
        stroke: colorOf(colors[y - 1][parent]),
      })),
    ),
  );
  const label = ({ x, y, r, text }: (typeof nodes)[0]) =>
    Plot.text([text], {
      x,
      y,
      dx: r + 3,
      textAnchor: 'start',
      fill: INK,
      stroke: 'white',
      fontSize: Math.max(6, 11 * zoom),
    });
  // The tree stays on one page, since its edges join the rows.
  const panel: Panel = {
    ...namedRows(
      headings,
      { type: 'point', tickSize: 0, padding: 0.5 },
      Math.min(TREE.levelHeight, TREE.height / solutions.length),
    ),
    marginBottom: 4,
    x: { domain: [-widest / 2, widest / 2 + 0.3], axis: null },
    r: { type: 'identity' },
    marks: [
      Plot.ruleY([solutions.findIndex(({ k }) => k === result.k)], { stroke: PALE, strokeWidth: 50 }),
      Plot.link(
        edges.filter(({ share }) => share > 0),
        {
          x1: 'x1',
          y1: 'y1',
          x2: 'x2',
          y2: 'y2',
          stroke: 'stroke',
          strokeOpacity: 0.45,
          strokeWidth: ({ share }: (typeof edges)[0]) =>
            Math.max(0.25, Math.round(100 * zoom * TREE.edge * share) / 100),
          curve: 'bump-y',
        },
      ),
      Plot.dot(nodes, { x: 'x', y: 'y', r: 'r', fill: 'fill', stroke: 'white' }),
      nodes.map(label),
    ],
  };
  return drawFigure({
    name: 'solution-tree',
    title: 'How the classes split',
    caption:
      "Each class with its number and its share of the subjects, which is also its area. An edge's width shows the subjects who pass from one class to the other. A class that runs down the tree unchanged does not depend on k; one that draws on several parents does.",
    panels: [panel],
  });
}
