// The profile plot: variables along one axis, and a line for each cluster.
import * as Plot from '@observablehq/plot';
import { namedAxis } from '../axes.js';
import { WIDTH } from '../draw.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { clusterDots, clusterLegend, clusterStroke } from '../marks.js';
import { evenParts } from '../pages.js';
import { type Panel, namedRows } from '../panel.js';
import { GREY, colorOf } from '../style.js';
import { LINE_HEIGHT, widest, wrapped } from '../wrap.js';

const AXIS_LENGTH = WIDTH - 80;
const PLOT_HEIGHT = 260;
const MOST_LEVEL_LINES = 4;
// Slanted names take little room along the axis, but long ones are hard to read.
const SLANT = { degrees: -60, sine: 0.87, widest: 110, mostNames: 48 };
/** Between the intervals of neighbouring clusters. */
const DODGE = 4;
const MOST_INTERVALS = 80;

type Values = readonly (number | null)[];

/** Each list is by cluster. */
export interface ProfilePoint {
  name: string;
  values: Values;
  lower?: Values | null;
  upper?: Values | null;
}

/** The names over a few lines each, if they fit side by side with no word broken. */
function levelNames(names: string[]): string[][] | undefined {
  const room = AXIS_LENGTH / names.length - 6;
  if (widest(names.flatMap((name) => name.split(' '))) > room) return undefined;
  const lines = names.map((name) => wrapped(name, room));
  return lines.every(({ length }) => length <= MOST_LEVEL_LINES) ? lines : undefined;
}

/** Panels with the names along the bottom, or none if the names are too long for that. */
function uprightFrames(names: string[]): Panel[] {
  const frame = (x: Plot.ScaleOptions, below: number): Panel => ({
    x: { ...x, type: 'point' },
    marginBottom: Math.ceil(below) + 20,
    height: PLOT_HEIGHT + Math.ceil(below) + 30,
  });
  const level = levelNames(names);
  if (level) {
    const axis = namedAxis(level.map((lines) => lines.join('\n')));
    return [frame(axis, LINE_HEIGHT * Math.max(...level.map(({ length }) => length)))];
  }
  if (widest(names) > SLANT.widest) return [];
  const axis = { ...namedAxis(names.flatMap((name) => wrapped(name, Infinity))), tickRotate: SLANT.degrees };
  return evenParts([...names.keys()], SLANT.mostNames).map((domain) =>
    frame({ ...axis, domain }, SLANT.sine * widest(names) + 4),
  );
}

/** `scale` is that of the values, and needs a domain. A line stands at any `origin`. */
export function profileLines(
  words: Wording,
  points: ProfilePoint[],
  clusters: string[],
  { origin, ...scale }: Plot.ScaleOptions & { origin?: number },
): Figure[] {
  if (points.length === 0) return [];
  const names = points.map(({ name }) => name);
  const frames = uprightFrames(names);
  const isUpright = frames.length > 0;
  const [along, across] = isUpright ? ['x', 'y'] : ['y', 'x'];
  const [interval, baseline] = isUpright ? [Plot.ruleX, Plot.ruleY] : [Plot.ruleY, Plot.ruleX];
  const hasIntervals =
    points.length * clusters.length <= MOST_INTERVALS &&
    points.some(({ lower }) => lower?.some((end) => end !== null));
  const byCluster = clusters.map((_, c) => {
    const shift = hasIntervals ? DODGE * (c - (clusters.length - 1) / 2) : 0;
    const position = { [along]: [...points.keys()], [`d${along}`]: shift };
    const place = { ...position, [across]: points.map(({ values }) => values[c]) };
    const ends = {
      [`${across}1`]: points.map(({ lower }) => lower?.[c]),
      [`${across}2`]: points.map(({ upper }) => upper?.[c]),
    };
    return [
      hasIntervals ? interval(points, { ...position, ...ends, stroke: colorOf(c) }) : null,
      Plot.line(points, { ...place, ...clusterStroke(c), strokeWidth: 1.5 }),
      clusterDots(c, points, { ...place, r: points.length > 24 ? 2.8 : 3.6 }),
    ];
  });
  const marks = [origin === undefined ? null : baseline([origin], { stroke: GREY }), byCluster];
  const rowHeight = Math.max(19, hasIntervals ? DODGE * clusters.length + 10 : 0);
  const values = { ...scale, grid: true };
  return drawFigure({
    ...words,
    caption: words.caption + (hasIntervals ? ' Bars are 95% confidence intervals.' : ''),
    panels: isUpright
      ? frames.map((frame) => ({ ...frame, y: values, marks }))
      : [{ ...namedRows(names, { type: 'point' }, rowHeight), x: values, marks }],
    across: 1,
    legend: clusterLegend(clusters, ['line', 'dot']),
  });
}
