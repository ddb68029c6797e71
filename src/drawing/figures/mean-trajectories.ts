// Each cluster's mean over time, where columns are repeated measures.
import * as Plot from '@observablehq/plot';
import { findColumn } from '../../data/find-column.js';
import type { Clustering } from '../../result/clustering.js';
import type { ColumnDescription } from '../../synthesize/describe.js';
import { type Context, foremost } from '../context.js';
import { type Panel, WHOLE_AXIS } from '../draw.js';
import { type Figure, drawFigure } from '../figure.js';
import { clusterDots, clusterLegend, clusterStroke } from '../marks.js';

// A bare "X1" or "item3" is no sign of time.
const REPEATED =
  /^(?:(.+?)[_. -](month|week|day|year|visit|wave|time|wk|[mwdytv])?|(.*?)(month|week|day|year|visit|wave|time))[_. -]?(\d+)$/i;
const FEWEST_TIMES = 3;

interface Measure {
  name: string;
  clock: string;
  points: { time: number; column: ColumnDescription }[];
}

function findMeasures(columns: ColumnDescription[]): Measure[] {
  const measures = new Map<string, Measure>();
  for (const column of columns) {
    const match: (string | undefined)[] | null = REPEATED.exec(column.column.slice(0, 200));
    if (!match) continue;
    const name = match[1] ?? match[3] ?? '';
    const word = match[2] ?? match[4] ?? '';
    const key = JSON.stringify([name, word]);
    const clock = word.length > 2 ? word[0].toUpperCase() + word.slice(1) : 'Time point';
    const measure = measures.get(key) ?? { name: name || 'value', clock, points: [] };
    measure.points.push({ time: Number(match[5]), column });
    measures.set(key, measure);
  }
  return [...measures.values()].filter(({ points }) => points.length >= FEWEST_TIMES);
}

/** A number with two values is described by its shares, from which its mean follows. */
function clusterMean({ levels, raw, imputed }: ColumnDescription, cluster: number): number | null {
  const { means, shares } = imputed ?? raw;
  if (means) return means[cluster];
  if (!shares || !levels || shares[0][cluster] === null) return null;
  return shares.reduce((sum, share, at) => sum + (share[cluster] ?? 0) * Number(levels[at]), 0);
}

export function meanTrajectories(result: Clustering, context: Context): Figure[] {
  const numeric = result.description.columns.filter(
    ({ levels }) => !levels?.some((level) => typeof level !== 'number'),
  );
  const named = numeric.map((column) => ({ name: column.column, column }));
  const measures = context.repeated
    ? Object.entries(context.repeated).map(([name, columns]) => ({
        name,
        clock: 'Time point',
        points: columns.map((each, at) => ({
          time: at + 1,
          column: findColumn(named, each, 'repeated').column,
        })),
      }))
    : findMeasures(numeric.filter(({ clustered }) => clustered));
  const timeCount = ({ points }: Measure) => points.length;
  const { shown, note } = foremost(measures, 12, timeCount, 'measures with the most times');
  const panels = shown.map(({ name, clock, points }): Panel => {
    const unit = context.unitOf(name) ?? context.unitOf(points.at(0)?.column.column ?? name);
    const inOrder = [...points].sort((a, b) => a.time - b.time);
    return {
      heading: name,
      x: {
        label: clock,
        ...WHOLE_AXIS,
        inset: 6,
        ...(points.length <= 8 && { ticks: points.map(({ time }) => time) }),
      },
      y: { label: unit ? `Mean (${unit})` : 'Mean', grid: true, nice: true },
      marks: result.sizes.map((_, c) => {
        const place = { x: 'time', y: ({ column }: Measure['points'][0]) => clusterMean(column, c) };
        return [
          Plot.line(inOrder, { ...place, ...clusterStroke(c) }),
          clusterDots(c, inOrder, { ...place, r: 2.8 }),
        ];
      }),
    };
  });
  return drawFigure({
    name: 'courses',
    title: 'Course over time',
    caption: `The mean of each repeated measure, by cluster.${note}`,
    panels,
    height: 210,
    legend: clusterLegend(context.groups, ['line', 'dot']),
  });
}
