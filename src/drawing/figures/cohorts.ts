// Two cohorts side by side: the first hollow or dashed, the second solid.
import * as Plot from '@observablehq/plot';
import { PLAIN_AXIS } from '../axes.js';
import type { LegendEntry } from '../draw.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { clusterDots, clusterLegend } from '../marks.js';
import { type Panel, namedRows } from '../panel.js';
import { GREY, INK, colorOf } from '../style.js';

type Pair<Item> = Record<'first' | 'second', Item>;
type Point = { estimate: number | null; lower?: number | null; upper?: number | null } | null;

export interface PairedRow extends Pair<Point> {
  name: string;
  /** Null for what is no cluster. */
  cluster: number | null;
}

const COHORTS = ['first', 'second'] as const;
const LABELS = { first: 'First cohort', second: 'Second cohort' };
const ROW = 26;

const dotStyle = (cohort: keyof Pair<unknown>, color: string) => ({
  stroke: color,
  fill: cohort === 'first' ? 'white' : color,
  r: 3.6,
});
const lineStyle = (cohort: keyof Pair<unknown>, stroke: string) => ({
  stroke,
  strokeWidth: 2,
  strokeDasharray: cohort === 'first' ? '5 4' : 'none',
});

function rowMarks({ cluster, ...pair }: PairedRow, at: number): Plot.Markish[] {
  const color = cluster === null ? INK : colorOf(cluster);
  return COHORTS.map((cohort) => {
    const points = pair[cohort] ? [{ ...pair[cohort], at }] : [];
    const place = { y: 'at', dy: cohort === 'first' ? -4 : 4 };
    const intervals = points.filter(
      ({ lower, upper }) => typeof lower === 'number' && typeof upper === 'number',
    );
    return [
      Plot.ruleY(intervals, { ...place, x1: 'lower', x2: 'upper', stroke: color, strokeWidth: 1.5 }),
      Plot.dot(points, { ...place, x: 'estimate', ...dotStyle(cohort, color) }),
    ];
  });
}

/** Panels of named rows, each with a point and any interval per cohort. A line stands at `origin`. */
export function pairedDots(
  words: Wording,
  groups: { heading?: string; rows: PairedRow[] }[],
  x: Plot.ScaleOptions,
  origin: number,
): Figure[] {
  const drawn = groups.filter(({ rows }) => rows.length > 0);
  const panels = drawn.map(({ heading, rows }): Panel => ({
    heading,
    ...namedRows(
      rows.map(({ name }) => name),
      { type: 'point', grid: true, padding: 0.6 },
      ROW,
    ),
    x,
    marks: [Plot.ruleX([origin], { stroke: GREY }), rows.map(rowMarks)],
  }));
  const legend = COHORTS.map((cohort): LegendEntry => ({
    label: LABELS[cohort],
    marks: [Plot.dot([0.5], { x: (middle: number) => middle, ...dotStyle(cohort, INK) })],
  }));
  return drawFigure({ ...words, panels, across: Math.min(2, panels.length), legend });
}

/** A panel per measure. Its lines run over the clusters, and then the `times`. */
export function pairedLines(
  words: Wording,
  measures: ({ y: Plot.ScaleOptions; times: number[] } & Pair<(number | null)[][]>)[],
  time: string,
  names: string[],
): Figure[] {
  const panels = measures.map(({ y, times, ...lines }): Panel => ({
    x: { ...PLAIN_AXIS, label: time },
    y: { grid: true, nice: true, ...y },
    marks: COHORTS.map((cohort) =>
      lines[cohort].map((values, c) => [
        Plot.line(values, { x: times, y: values, ...lineStyle(cohort, colorOf(c)) }),
        clusterDots(c, values, { x: times, y: values, r: 2.8 }),
      ]),
    ),
  }));
  const key = (label: string, style: Plot.RuleYOptions) => ({
    label,
    marks: [Plot.ruleY([0], { y: null, ...style })],
  });
  const legend = [
    ...COHORTS.map((cohort) => key(LABELS[cohort], lineStyle(cohort, INK))),
    ...clusterLegend(names, ['dot']),
  ];
  return drawFigure({ ...words, panels, height: 300, legend });
}
