// The solutions of a mixture at every k: their profiles side by side, and the tree of how their classes split.
import * as Plot from '@observablehq/plot';
import type { SolutionSizes } from '../../mixture/solutions.js';
import { percent } from '../../runtime/words.js';
import { summarize } from '../../data/variable.js';
import { type Context, foremost } from '../context.js';
import { type Panel, namedAxis, namedRows } from '../draw.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { lineageColors, lineagePlaces } from '../lineage.js';
import { clusterDots, clusterLegend, clusterStroke } from '../marks.js';
import { GREY, INK, PALE, colorOf } from '../style.js';

const MOST_ROWS = 40;
const MOST_ACROSS = 4;
const ROW_HEIGHT = 13;
const TREE = { width: 600, levelHeight: 66, radius: 24, edge: 26 };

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

const headingsOf = ({ k: chosen, solutions = [] }: Solved) =>
  solutions.map(({ k }) => `k = ${k}${k === chosen ? ', chosen' : ''}`);

/** By k, the numbers of its classes' colours. */
export function solutionColors({ k, solutions = [] }: Solved): Map<number, number[]> {
  return new Map(lineageColors(solutions, k).map((colors, at) => [solutions[at].k, colors]));
}

function reach({ values }: ProfileRow): number {
  return Math.max(...values.map((ofClasses) => Math.max(...ofClasses) - Math.min(...ofClasses)));
}

/** A panel per solution, with a line per class down the `rows`. */
export function solutionProfiles(
  { x, ...words }: Wording & { x: Plot.ScaleOptions },
  result: Solved,
  rows: ProfileRow[],
  context: Context,
): Figure[] {
  const { solutions = [] } = result;
  if (solutions.length < 2 || rows.length === 0) return [];
  const { shown, note } = foremost(rows, MOST_ROWS, reach, 'rows on which the classes differ most');
  const colors = lineageColors(solutions, result.k);
  const headings = headingsOf(result);
  const { min, max } = summarize(shown.flatMap(({ values }) => values.flat()));
  const profile = (at: number, c: number, fx: number) => {
    const points = shown.map(({ values }, y) => ({ x: values[at][c], y, fx }));
    const place = { x: 'x', y: 'y', fx: 'fx' };
    const strokeWidth = 0.7 + 2.5 * solutions[at].shares[c];
    return [
      Plot.line(points, { ...place, ...clusterStroke(colors[at][c]), strokeWidth, strokeOpacity: 0.75 }),
      clusterDots(colors[at][c], points, { ...place, r: 2.2 }),
    ];
  };

  // The panels of a band share the names of the rows.
  const bands = Math.ceil(solutions.length / MOST_ACROSS);
  const across = Math.ceil(solutions.length / bands);
  const panels = Array.from({ length: bands }, (_, band): Panel => {
    const members = [...solutions.keys()].slice(band * across, (band + 1) * across);
    const slots = Array.from({ length: across }, (__, fx) => headings[band * across + fx] ?? '');
    const names = shown.map(({ name }) => name);
    return {
      ...namedRows(names, { type: 'point', grid: true, tickSize: 0 }),
      marginTop: 26,
      fx: { ...namedAxis(slots), axis: 'top', padding: 0.12 },
      x: { domain: [min, max], ticks: 3, inset: 6, ...x },
      marks: [
        Plot.frame({ stroke: GREY }),
        members.map((at, fx) => solutions[at].sizes.map((__, c) => profile(at, c, fx))),
      ],
    };
  });
  return drawFigure({
    ...words,
    caption: `${words.caption} A line's width shows its class's share. The legend is that of the chosen k, and the tree shows the classes of the others in the same colours.${note}`,
    panels,
    across: 1,
    height: 72 + Math.max(60, ROW_HEIGHT * shown.length),
    legend: clusterLegend(context.groups, ['line', 'dot']),
  });
}

/** After clustree (Zappia and Oshlack 2018). */
export function solutionTree(result: Solved): Figure[] {
  const { solutions = [] } = result;
  if (solutions.length < 2) return [];
  const colors = lineageColors(solutions, result.k);
  const places = lineagePlaces(solutions);
  const widest = Math.max(4, ...solutions.map(({ k }) => k));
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
  const panel: Panel = {
    ...namedRows(headingsOf(result), { type: 'point', tickSize: 0, padding: 0.5 }),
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
    height: 14 + TREE.levelHeight * solutions.length,
  });
}
