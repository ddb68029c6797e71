// Each cluster's mean and its subjects over time, where columns are repeated measures.
import * as Plot from '@observablehq/plot';
import { findColumn } from '../../data/find-column.js';
import { extremesOf, toVariable } from '../../data/variable.js';
import type { Clustering } from '../../result/clustering.js';
import { DEFAULT_SEED, Random } from '../../runtime/random.js';
import { capitalized } from '../../runtime/words.js';
import type { ColumnDescription } from '../../synthesize/describe.js';
import { WHOLE_AXIS } from '../axes.js';
import { type Context, byGroup, foremost, tableOfFit } from '../context.js';
import { type Figure, drawFigure } from '../figure.js';
import { MOST_LINES, SUBJECT_LINE, clusterDots, clusterLegend, clusterStroke } from '../marks.js';
import type { Panel } from '../panel.js';
import { colorOf } from '../style.js';

// A bare "X1" or "item3" is no sign of time.
const REPEATED =
  /^(?:(.+?)[_. -](month|week|day|year|visit|wave|time|wk|[mwdytv])?|(.*?)(month|week|day|year|visit|wave|time))[_. -]?(\d+)$/i;
const FEWEST_TIMES = 3;
const MOST_PANELS = 18;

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
    const clock = word.length > 2 ? capitalized(word) : 'Time point';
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

/** The measures that the caller names, or else those that the names of the clustered columns show. */
function repeatedMeasures(result: Clustering, context: Context): Measure[] {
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
  for (const { points } of measures) points.sort((a, b) => a.time - b.time);
  return measures;
}

const withMostTimes = (measures: Measure[], most: number) =>
  foremost(measures, most, ({ points }) => points.length, 'measures with the most times', 'description');

function timeAxis({ clock, points }: Measure): Plot.ScaleOptions {
  const ticks = points.map(({ time }) => time);
  return { label: clock, ...WHOLE_AXIS, inset: 6, ...(ticks.length <= 8 && { ticks }) };
}

function withUnit(label: string, { name, points }: Measure, context: Context): string {
  const unit = context.unitOf(name) ?? context.unitOf(points.at(0)?.column.column ?? name);
  return unit ? `${label} (${unit})` : label;
}

const meanPlace = (c: number) => ({
  x: 'time',
  y: ({ column }: Measure['points'][0]) => clusterMean(column, c),
});

function meansByCluster(result: Clustering, measures: Measure[], context: Context): Figure[] {
  const { shown, note } = withMostTimes(measures, 12);
  const panels = shown.map((measure): Panel => ({
    heading: measure.name,
    x: timeAxis(measure),
    y: { label: withUnit('Mean', measure, context), grid: true, nice: true },
    marks: result.sizes.map((_, c) => [
      Plot.line(measure.points, { ...meanPlace(c), ...clusterStroke(c) }),
      clusterDots(c, measure.points, { ...meanPlace(c), r: 2.8 }),
    ]),
  }));
  return drawFigure({
    name: 'courses',
    title: 'Mean trajectories',
    caption: `The mean of each repeated measure, by cluster.${note}`,
    panels,
    height: 210,
    legend: clusterLegend(context.groups, ['line', 'dot']),
  });
}

/** Per cluster, some of its subjects at random. */
function drawnSubjects(result: Clustering): number[][] {
  const members = byGroup(result, [...result.labels.keys()]);
  const random = new Random(DEFAULT_SEED, 'individual trajectories');
  return members.map((all) => random.subset(all.length, MOST_LINES).map((at) => all[at]));
}

/** Figure 4 of Zhang, Fang and Wang (2016), with a panel for each of its layers. */
function individualsByCluster(result: Clustering, measures: Measure[], context: Context): Figure[] {
  const table = tableOfFit(result, context);
  if (!table || measures.length === 0) return [];
  const members = drawnSubjects(result).slice(0, MOST_PANELS);
  const { shown, note } = withMostTimes(measures, Math.floor(MOST_PANELS / members.length));
  const panels = shown.flatMap((measure) => {
    const waves = measure.points.map(({ time, column }) => ({
      time,
      values: toVariable(table, findColumn(table.columns, column.column, 'data')).values,
    }));
    const visitsOf = (subject: number) =>
      waves.flatMap(({ time, values }) =>
        Number.isNaN(values[subject]) ? [] : { subject, time, y: values[subject] },
      );
    const visits = members.map((subjects) => subjects.flatMap(visitsOf));
    const means = members.flatMap((_, c) =>
      measure.points.flatMap(({ column }) => clusterMean(column, c) ?? []),
    );
    const { min, max } = extremesOf(Float64Array.from([...visits.flat().map(({ y }) => y), ...means]));
    return visits.map((own, c): Panel => ({
      heading: context.groups[c],
      x: timeAxis(measure),
      y: { label: withUnit(measure.name, measure, context), domain: [min, max], grid: true, nice: true },
      marks: [
        Plot.line(own, { x: 'time', y: 'y', z: 'subject', ...SUBJECT_LINE }),
        Plot.line(measure.points, { ...meanPlace(c), stroke: colorOf(c), strokeWidth: 3 }),
      ],
    }));
  });
  return drawFigure({
    name: 'individual-trajectories',
    title: 'Individual trajectories by cluster',
    caption: `The observed values of up to ${MOST_LINES} subjects of each cluster, drawn at random, behind its mean. A line passes over a missing value.${note}`,
    panels,
    across: members.length <= 4 ? members.length : 3,
    height: 170,
  });
}

export function repeatedMeasureFigures(result: Clustering, context: Context): Figure[] {
  const measures = repeatedMeasures(result, context);
  return [...meansByCluster(result, measures, context), ...individualsByCluster(result, measures, context)];
}
