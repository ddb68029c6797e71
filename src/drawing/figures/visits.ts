// The figures of long data that have time on their axis.
import * as Plot from '@observablehq/plot';
import type { Curve } from '../../cluster/trajectories/bands.js';
import { type Clock, onCalendar } from '../../data/clock.js';
import { readSubjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import type { DateOptions } from '../../data/times.js';
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { readSeries, sortVisits } from '../../data/visits.js';
import type { Clustering } from '../../result/clustering.js';
import { DEFAULT_SEED, Random } from '../../runtime/random.js';
import { counted } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { type Context, otherData } from '../context.js';
import { type Panel, SHARE_AXIS } from '../draw.js';
import { type Figure, figureOf } from '../figure.js';
import { clusterLegend, clusterStroke } from '../marks.js';
import { INK, colorOf } from '../style.js';

const MOST_POINTS = 3000;
const MOST_POINTS_EACH = 150;
const MOST_SUBJECTS = 36;
const PERIODS = 12;

export interface CurveFit extends Clustering {
  curves: Pick<Curve, 'time' | 'fitted' | 'lower' | 'upper'>[];
  model: Clustering['model'] & Clock & { response: string; centerSubjects?: boolean };
}

interface Course {
  cluster: number;
  times: Float64Array;
  responses: Float64Array;
}

/** The subjects' visits as they were clustered, in a seeded random order. */
function coursesOf({ model, settings, ids, labels }: CurveFit, table: Table): Course[] {
  const { id, dateOrder, seed = DEFAULT_SEED } = settings as DateOptions & { id?: string; seed?: number };
  const subjects = readSubjects(table, id);
  if (subjects.ids.length !== ids.length || subjects.ids.some((each, at) => each !== ids[at]))
    throw otherData('its subjects or their order differ');
  const series = readSeries(table, {
    time: model.time,
    response: model.response,
    dateOrder: dateOrder ?? undefined,
  });
  const { subjects: positions, starts, times, responses } = sortVisits(series, subjects, model);
  return Array.from(new Random(seed, 'report').permutation(positions.length), (at) => ({
    cluster: labels[positions[at]],
    times: times.subarray(starts[at], starts[at + 1]),
    responses: responses.subarray(starts[at], starts[at + 1]),
  })).filter(({ cluster }) => cluster >= 0);
}

function pointsOf({ times, responses, cluster }: Course) {
  return evenlySpaced(times.length, MOST_POINTS_EACH).map((at) => ({
    time: times[at],
    y: responses[at],
    cluster,
  }));
}

function timeAxis({ model }: CurveFit, context: Context) {
  const calendar = onCalendar(model);
  const label = !model.sinceFirstVisit
    ? context.labelOf(model.time)
    : `${model.dates ? 'Days' : context.labelOf(model.time)} since the first visit`;
  const scale: Plot.ScaleOptions = calendar
    ? { label, type: 'utc', labelOffset: 40, transform: (days: number) => new Date(days * DAY_MILLISECONDS) }
    : { label };
  return { x: scale, marginBottom: calendar ? 48 : 42 };
}

/** `bands` is a sentence on what the bands allow for. */
export function visitFigures(result: CurveFit, context: Context, bands: string): Figure[] {
  const { curves, model } = result;
  const names = context.groups;
  const legend = clusterLegend(names, ['line']);
  const all = context.table ? coursesOf(result, context.table) : [];
  const axis = timeAxis(result, context);
  const response = context.labelOf(model.response) + (model.centerSubjects ? ', centered' : '');
  const lineOf = (c: number) =>
    Plot.line(curves[c].time, { x: curves[c].time, y: curves[c].fitted, ...clusterStroke(c) });

  const points: ReturnType<typeof pointsOf> = [];
  for (let at = 0; at < all.length && points.length < MOST_POINTS; at++) points.push(...pointsOf(all[at]));
  const overview: Panel = {
    ...axis,
    y: { label: response, grid: true, nice: true },
    marks: [
      Plot.dot(points, {
        x: 'time',
        y: 'y',
        r: 1.3,
        fillOpacity: 0.35,
        fill: ({ cluster }: Course) => colorOf(cluster),
      }),
      curves.map(({ time, lower, upper }, c) =>
        Plot.areaY(time, { x: time, y1: lower, y2: upper, fill: colorOf(c), fillOpacity: 0.25 }),
      ),
      curves.map((_, c) => lineOf(c)),
    ],
  };

  const members = curves.map((_, c) => all.filter(({ cluster }) => cluster === c));
  const sampled = members
    .flatMap((own) => own.slice(0, curves.length <= 2 ? 6 : curves.length <= 6 ? 3 : 1))
    .slice(0, MOST_SUBJECTS);
  const levels = [...sampled.flatMap(pointsOf).map(({ y }) => y), ...curves.flatMap(({ fitted }) => fitted)];
  const multiples = sampled.map((course): Panel => ({
    ...axis,
    heading: names[course.cluster],
    y: { label: response, domain: [Math.min(...levels), Math.max(...levels)], nice: true },
    marks: [lineOf(course.cluster), Plot.dot(pointsOf(course), { x: 'time', y: 'y', r: 1.8, fill: INK })],
  }));

  const grid = curves[0].time;
  const width = (grid[grid.length - 1] - grid[0]) / PERIODS;
  const middles = Array.from({ length: PERIODS }, (_, at) => grid[0] + (at + 0.5) * width);
  const attendance: Panel = {
    ...axis,
    y: { ...SHARE_AXIS, label: 'Subjects with a visit', domain: [0, 1], grid: true },
    marks: members.map((own, c) => {
      const seen = middles.map(() => 0);
      for (const { times } of own) {
        const periods = new Set(
          times.map((time) => Math.max(0, Math.min(PERIODS - 1, Math.floor((time - grid[0]) / width)))),
        );
        for (const period of periods) seen[period]++;
      }
      return Plot.line(middles, {
        x: middles,
        y: seen.map((count) => count / own.length),
        ...clusterStroke(c),
      });
    }),
  };

  const over =
    points.length > 0 ? `, over ${counted(points.length, 'visit')} of subjects drawn at random` : '';
  return [
    ...figureOf(
      {
        name: 'curves',
        title: 'Cluster curves',
        caption: `Each curve with its pointwise 95% band${over}. ${bands}`,
      },
      [overview],
      { height: 360, legend },
    ),
    ...figureOf(
      {
        name: 'subjects',
        title: 'Sampled subjects',
        caption: "Subjects drawn at random from each cluster, each with their cluster's curve.",
      },
      multiples,
      { across: 3, height: 165 },
    ),
    ...figureOf(
      {
        name: 'missingness',
        title: 'Pattern of follow-up',
        caption: `The share of each cluster seen in each of ${PERIODS} equal periods. A curve rests on few subjects where its line is low.`,
      },
      all.length > 0 ? [attendance] : [],
      { height: 210, legend },
    ),
  ];
}
