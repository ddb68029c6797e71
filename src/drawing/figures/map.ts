// The subjects in two dimensions, by cluster and certainty.
import { encode } from '../../data/encoding.js';
import { findColumn } from '../../data/find-column.js';
import { covarianceOf } from '../../data/moments.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { atLimits, keepRows, summarize, toVariable } from '../../data/variable.js';
import { clipScore, featureViews } from '../../mixture/partitions.js';
import { type Clustering, labelledSubjects } from '../../result/clustering.js';
import { CAPS } from '../../runtime/caps.js';
import { DEFAULT_SEED, Random } from '../../runtime/random.js';
import { counted, percent } from '../../runtime/words.js';
import { componentScores, leadingAxes } from '../../statistics/components.js';
import { median } from '../../statistics/quantiles.js';
import { diagonalOf, dot } from '../../statistics/symmetric.js';
import { PLAIN_AXIS } from '../axes.js';
import { type Context, tableOfFit } from '../context.js';
import { type Figure, drawFigure } from '../figure.js';
import { clusterDots, clusterLegend } from '../marks.js';
import type { Panel } from '../panel.js';
import { colorOf } from '../style.js';
import type { DrawnResponse } from './visits.js';

const MOST_POINTS = CAPS.mapPoints.rows;
const RADIUS = 2.8;
// A larger mark would hide the others.
const LARGEST_WEIGHT = 25;

interface Point {
  x: number;
  y: number;
  cluster: number;
  certainty: number;
  /** Any sampling weight, of a mean of 1. */
  weight?: number;
}

function drawMap(points: Point[], axes: Pick<Panel, 'x' | 'y'>, how: string, context: Context): Figure[] {
  if (points.length === 0) return [];
  const fillOpacity = ({ certainty }: Point) => Math.max(0, 2 * certainty - 1);
  const isWeighted = points[0].weight !== undefined;
  const r = isWeighted
    ? ({ weight = 1 }: Point) => RADIUS * Math.sqrt(Math.min(LARGEST_WEIGHT, weight))
    : RADIUS;
  const marks = context.groups.map((_, c) => {
    const members = points.filter(({ cluster }) => cluster === c);
    const outline = { stroke: colorOf(c), strokeWidth: 0.7 };
    return clusterDots(c, members, { x: 'x', y: 'y', r, fillOpacity, ...outline });
  });
  const panel: Panel = { ...axes, inset: 8, opacity: { domain: [0, 1] }, r: { type: 'identity' }, marks };
  const caption = `${counted(points.length, 'subject')}, ${how} A full mark is certain, and an empty one has a certainty of one half or less.${isWeighted ? " A mark's area shows the sampling weight." : ''}`;
  return drawFigure({
    name: 'map',
    title: 'Map of the subjects',
    caption,
    panels: [panel],
    height: 400,
    legend: clusterLegend(context.groups, ['dot']),
  });
}

function pointAt(
  x: number,
  y: number,
  { labels, certainty, samplingWeights }: Clustering,
  subject: number,
): Point {
  return {
    x,
    y,
    cluster: labels[subject],
    certainty: certainty[subject] ?? 0,
    weight: samplingWeights?.[subject],
  };
}

function someSubjects(result: Clustering): number[] {
  const all = labelledSubjects(result);
  return new Random(DEFAULT_SEED, 'map').subset(all.length, MOST_POINTS).map((at) => all[at]);
}

/** Principal components ignore the labels. Axes chosen to part the clusters would make them look more distinct than they are. */
function byComponents(result: Clustering, table: Table, context: Context): Figure[] {
  const subjects = someSubjects(result);
  const features = result.variables.flatMap((name) => {
    const variable = keepRows(toVariable(table, findColumn(table.columns, name, 'data')), subjects);
    const transform = result.model.preparation?.transforms.find(({ column }) => column === name);
    return encode({ ...variable, transform }, atLimits(variable)).map((values) => {
      const { mean, sd } = summarize(values);
      return values.map((value) => clipScore((value - mean) / ((variable.levels ? 0.5 : sd) || 1)));
    });
  });
  if (features.length < 2 || subjects.length < 3) return [];
  const [matrix] = featureViews(features, true);
  const covariance = covarianceOf(matrix);
  const axes = leadingAxes(covariance, matrix.columns, 2);
  const [xs, ys] = componentScores(matrix, axes);
  const total = sumOf(diagonalOf(covariance, matrix.columns));
  const [x, y] = ['First', 'Second'].map((word, at) => ({
    label: `${word} principal component (${percent(Math.max(0, axes.values[at] / total) || 0)} of the variance)`,
  }));
  return drawMap(
    subjects.map((subject, at) => pointAt(xs[at], ys[at], result, subject)),
    { x, y },
    `on the first two principal components of the standardized columns. Missing values draw a subject toward the middle, and ${context.noun.many} that overlap here may part in other directions.`,
    context,
  );
}

type Shares = (number[] | null)[] | null | undefined;

function byShares(
  result: Clustering & { posterior?: Shares; memberships?: Shares; votes?: Shares },
  context: Context,
): Figure[] {
  const shares = result.posterior ?? result.memberships ?? result.votes;
  const k = result.sizes.length;
  if (!shares || k < 2) return [];
  // Corners on a parabola, so that none lies between two others.
  const corners = result.sizes.map((_, c) => (2 * c) / (k - 1) - 1).map((x) => [x, 1 - x * x]);
  const random = new Random(DEFAULT_SEED, 'jitter');
  const points = someSubjects(result).map((subject): Point => {
    const weights = shares[subject] ?? [];
    const [x, y] = [0, 1].map(
      (axis) =>
        sumOf(weights.map((share, c) => share * corners[c][axis])) / sumOf(weights) + 0.025 * random.normal(),
    );
    return pointAt(x, y, result, subject);
  });
  return drawMap(
    points,
    { x: { axis: null }, y: { axis: null } },
    `each between the ${context.noun.many} that they may belong to, with a little jitter. This shows which are confused, not how far apart they lie: that needs the data.`,
    context,
  );
}

export function subjectMap(result: Clustering, context: Context): Figure[] {
  const table = tableOfFit(result, context);
  const drawn = table ? byComponents(result, table, context) : [];
  return drawn.length > 0 ? drawn : byShares(result, context);
}

export function trajectoryMap({ trajectories, label, clock }: DrawnResponse, context: Context): Figure[] {
  const lines = trajectories.slice(0, MOST_POINTS).map(({ times, responses, cluster, certainty, weight }) => {
    const middle = summarize(times).mean;
    const level = summarize(responses).mean;
    const offsets = times.map((each) => each - middle);
    return {
      cluster,
      certainty,
      weight,
      x: level,
      product: dot(offsets, responses),
      squares: dot(offsets, offsets),
    };
  });
  const prior = lines.length > 0 ? median(lines.map(({ squares }) => squares)) / 10 : 0;
  return drawMap(
    lines.map((line) => ({ ...line, y: line.product / (line.squares + prior) || 0 })),
    {
      x: { label: `Mean ${label}` },
      y: {
        label: `Change per ${clock.dates ? 'day' : `unit of ${context.labelOf(clock.time)}`}`,
        ...PLAIN_AXIS,
      },
    },
    'by their own mean and slope. The slope of one who was seen only briefly is drawn toward 0.',
    context,
  );
}
