// The figures of long data that have time on their axis.
import * as Plot from '@observablehq/plot';
import { type Clock, onCalendar } from '../../data/clock.js';
import { type Subjects, readSubjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { summarize } from '../../data/variable.js';
import type { Clustering } from '../../result/clustering.js';
import { CAPS } from '../../runtime/caps.js';
import { DEFAULT_SEED, Random } from '../../runtime/random.js';
import { counted } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { SHARE_AXIS } from '../axes.js';
import { type Context, SHARES_NOTE, otherData, withShares } from '../context.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { MOST_LINES, SUBJECT_LINE, clusterBand, clusterLegend, clusterStroke } from '../marks.js';
import type { Panel } from '../panel.js';
import { INK, colorOf } from '../style.js';

const MOST_POINTS = CAPS.visitPoints.rows;
const MOST_POINTS_EACH = 150;
const MOST_SUBJECTS = 36;
const PERIODS = 12;

export interface DrawnTrajectory {
  cluster: number;
  certainty: number;
  /** Any sampling weight. */
  weight?: number;
  times: Float64Array;
  responses: Float64Array;
}

type Band = number[] | null;
type Curve = Record<'time' | 'fitted', number[]>;

/** One response over time. */
export interface DrawnResponse {
  clock: Clock;
  label: string;
  /** Keeps the figures' names apart where there are several responses. */
  suffix: string;
  curves: (Curve & { lower: Band; upper: Band })[];
  /** Empty without the data. */
  trajectories: DrawnTrajectory[];
}

export function subjectsOf({ settings, ids }: Clustering, table: Table): Subjects {
  const { id, time } = settings as { id?: string; time?: string };
  const subjects = readSubjects(table, id, time);
  if (subjects.ids.length !== ids.length || subjects.ids.some((each, at) => each !== ids[at]))
    throw otherData('its subjects or their order differ');
  return subjects;
}

/** The visits of the subjects at these `positions`, in a seeded random order. */
export function shuffledTrajectories(
  { settings, labels, certainty, samplingWeights }: Clustering,
  positions: Int32Array,
  { starts, times, values }: { starts: Int32Array; times: Float64Array; values: Float64Array },
): DrawnTrajectory[] {
  const { seed = DEFAULT_SEED } = settings as { seed?: number };
  return Array.from(new Random(seed, 'report').permutation(positions.length), (at) => ({
    cluster: labels[positions[at]],
    certainty: certainty[positions[at]] ?? 0,
    weight: samplingWeights?.[positions[at]],
    times: times.subarray(starts[at], starts[at + 1]),
    responses: values.subarray(starts[at], starts[at + 1]),
  })).filter((trajectory) => trajectory.cluster >= 0 && trajectory.times.length > 0);
}

function visitPoints({ times, responses, cluster }: DrawnTrajectory) {
  return evenlySpaced(times.length, MOST_POINTS_EACH).map((at) => ({
    time: times[at],
    y: responses[at],
    cluster,
  }));
}

function timeAxis(model: Clock, context: Context) {
  const calendar = onCalendar(model);
  const label = !model.sinceFirstVisit
    ? context.labelOf(model.time)
    : `${model.dates ? 'Days' : context.labelOf(model.time)} since the first visit`;
  const scale: Plot.ScaleOptions = calendar
    ? { label, type: 'utc', labelOffset: 40, transform: (days: number) => new Date(days * DAY_MILLISECONDS) }
    : { label };
  return { x: scale, marginBottom: calendar ? 48 : 42 };
}

const curveLine = ({ time, fitted }: Curve, c: number, style?: Plot.LineOptions) =>
  Plot.line(time, { x: time, y: fitted, ...clusterStroke(c), ...style });

const byCluster = ({ curves, trajectories }: DrawnResponse) =>
  curves.map((_, c) => trajectories.filter(({ cluster }) => cluster === c));

/** Scales that hold these subjects and all the curves, for panels that are to be compared. */
function commonScales(
  { clock, label }: DrawnResponse,
  curves: Curve[],
  shown: DrawnTrajectory[],
  context: Context,
): Panel {
  const points = shown.flatMap(visitPoints);
  const { min, max } = summarize([...points.map(({ y }) => y), ...curves.flatMap(({ fitted }) => fitted)]);
  const times = summarize([...points.map(({ time }) => time), ...curves.flatMap(({ time }) => time)]);
  const axis = timeAxis(clock, context);
  const domain = [times.min, times.max].map((time) => (onCalendar(clock) ? time * DAY_MILLISECONDS : time));
  return { ...axis, x: { ...axis.x, domain }, y: { label, domain: [min, max], nice: true } };
}

/** `bands` is a sentence on what the bands allow for. Any `shares` go in the legend. */
export function clusterCurves(
  drawn: DrawnResponse,
  context: Context,
  bands: string,
  shares?: number[],
): Figure[] {
  const { curves, trajectories } = drawn;
  const points: ReturnType<typeof visitPoints> = [];
  for (let at = 0; at < trajectories.length && points.length < MOST_POINTS; at++)
    points.push(...visitPoints(trajectories[at]));
  const panel: Panel = {
    ...timeAxis(drawn.clock, context),
    y: { label: drawn.label, grid: true, nice: true },
    marks: [
      Plot.dot(points, {
        x: 'time',
        y: 'y',
        r: 1.3,
        fillOpacity: 0.35,
        fill: ({ cluster }: DrawnTrajectory) => colorOf(cluster),
      }),
      curves.map(
        ({ time, lower, upper }, c) =>
          lower && upper && clusterBand(c, time, { x: time, y1: lower, y2: upper, fillOpacity: 0.25 }),
      ),
      curves.map((curve, c) => curveLine(curve, c)),
    ],
  };
  const over =
    points.length > 0 ? `, over ${counted(points.length, 'visit')} of subjects drawn at random` : '';
  const caption = curves[0].lower
    ? `Each fitted curve with its pointwise 95% confidence band${over}. ${bands}`
    : `Each fitted curve${over}.`;
  return drawFigure({
    name: `curves${drawn.suffix}`,
    title: `Mean trajectories by ${context.noun.one}`,
    caption: shares ? `${caption} ${SHARES_NOTE}` : caption,
    panels: [panel],
    height: 360,
    legend: clusterLegend(shares ? withShares(context.groups, shares) : context.groups, ['line']),
  });
}

export function sampledSubjects(drawn: DrawnResponse, context: Context): Figure[] {
  const { curves } = drawn;
  const each = curves.length <= 2 ? 6 : 3;
  const sampled = byCluster(drawn)
    .flatMap((members) => members.slice(0, curves.length <= 6 ? each : 1))
    .slice(0, MOST_SUBJECTS);
  const scales = commonScales(drawn, curves, sampled, context);
  return drawFigure({
    name: 'subjects',
    title: 'Sampled subjects',
    caption: "Subjects drawn at random from each cluster, each with their cluster's curve.",
    panels: sampled.map((subject) => ({
      ...scales,
      heading: context.groups[subject.cluster],
      marks: [
        curveLine(curves[subject.cluster], subject.cluster),
        Plot.dot(visitPoints(subject), { x: 'time', y: 'y', r: 1.8, fill: INK }),
      ],
    })),
    across: 3,
    height: 165,
  });
}

export function individualTrajectories(drawn: DrawnResponse, context: Context): Figure[] {
  if (drawn.trajectories.length === 0) return [];
  const shown = byCluster(drawn)
    .slice(0, MOST_SUBJECTS)
    .map((members) => members.slice(0, MOST_LINES));
  const scales = commonScales(drawn, drawn.curves, shown.flat(), context);
  return drawFigure({
    name: `own-courses${drawn.suffix}`,
    title: 'Individual trajectories by class',
    caption: `Up to ${MOST_LINES} subjects of each class, drawn at random, behind its curve. Classes whose lines overlap widely are less distinct than their curves suggest.`,
    panels: shown.map((members, c) => ({
      ...scales,
      heading: context.groups[c],
      marks: [
        Plot.line(
          members.flatMap((subject, z) => visitPoints(subject).map((point) => ({ ...point, z }))),
          { x: 'time', y: 'y', z: 'z', ...SUBJECT_LINE },
        ),
        curveLine(drawn.curves[c], c, { strokeDasharray: undefined, strokeWidth: 3 }),
      ],
    })),
    height: 220,
  });
}

/** `colors` has the number of each class's colour, where the classes have been traced from k to k. */
export function curvesByK(
  drawn: DrawnResponse,
  fits: { k: number; chosen: boolean; colors?: number[]; curves: (Curve & { share: number })[] }[],
  context: Context,
): Figure[] {
  if (fits.length < 2) return [];
  const all = fits.flatMap(({ curves }) => curves);
  const scales = commonScales(drawn, all, [], context);
  return drawFigure({
    name: `curves-by-k${drawn.suffix}`,
    title: 'The curves for every k',
    caption: `A line's width shows its class's share. ${fits[0].colors ? 'The colours are those of the tree.' : 'Colours follow size, so they do not match from panel to panel.'}`,
    panels: fits.map(({ k, chosen, colors, curves }) => ({
      ...scales,
      heading: `k = ${k}${chosen ? ', chosen' : ''}`,
      marks: curves.map((curve, c) =>
        curveLine(curve, colors?.[c] ?? c, {
          strokeDasharray: undefined,
          strokeWidth: 0.8 + 4 * curve.share,
        }),
      ),
    })),
    height: 190,
  });
}

function sharesOverTime(
  figure: Wording & { label: string; lines: Curve[] },
  clock: Clock,
  context: Context,
): Figure[] {
  const { label, lines, ...words } = figure;
  if (lines.length === 0) return [];
  const panel = {
    ...timeAxis(clock, context),
    y: { ...SHARE_AXIS, label, domain: [0, 1], grid: true },
    marks: lines.map((curve, c) => curveLine(curve, c)),
  };
  return drawFigure({
    ...words,
    panels: [panel],
    height: 210,
    legend: clusterLegend(context.groups, ['line']),
  });
}

export function dropout(
  classes: { time: number[]; remaining: number[] }[],
  clock: Clock,
  context: Context,
): Figure[] {
  const figure = {
    name: 'dropout',
    title: 'Dropout by class',
    caption:
      'The share of each class whose last visit is still to come. A curve rests on few subjects where its line is low.',
    label: 'Still in follow-up',
    lines: classes.map(({ time, remaining }) => ({ time, fitted: remaining })),
  };
  return sharesOverTime(figure, clock, context);
}

export function attendance(drawn: DrawnResponse, context: Context): Figure[] {
  if (drawn.trajectories.length === 0) return [];
  const { min, max } = summarize(drawn.curves.flatMap(({ time }) => time));
  const width = (max - min) / PERIODS;
  const middles = Array.from({ length: PERIODS }, (_, at) => min + (at + 0.5) * width);
  const lines = byCluster(drawn).map((members) => {
    const seen = middles.map(() => 0);
    for (const { times } of members) {
      const periods = new Set(
        times.map((time) => Math.max(0, Math.min(PERIODS - 1, Math.floor((time - min) / width)))),
      );
      for (const period of periods) seen[period]++;
    }
    return { time: middles, fitted: seen.map((count) => count / members.length) };
  });
  const caption = `The share of each cluster seen in each of ${PERIODS} equal periods. A curve rests on few subjects where its line is low.`;
  const words = { name: 'missingness', title: 'Pattern of follow-up', caption };
  return sharesOverTime({ ...words, label: 'Subjects with a visit', lines }, drawn.clock, context);
}
