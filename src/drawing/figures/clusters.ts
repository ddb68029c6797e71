// What the clusters are like, for every method.
import * as Plot from '@observablehq/plot';
import { sumOf } from '../../data/sum.js';
import type { Clustering } from '../../result/clustering.js';
import { standardProfiles } from '../../result/standard-profiles.js';
import { percent, withCommas } from '../../runtime/words.js';
import { histogram } from '../../statistics/bins.js';
import { type Context, byGroup, foremost } from '../context.js';
import { type Panel, SHARE_AXIS, WHOLE_AXIS, namedRows } from '../draw.js';
import { type Figure, drawFigure } from '../figure.js';
import { barChart, clusterDots, clusterLegend } from '../marks.js';
import { GREY, colorOf } from '../style.js';

const MOST_PROFILE_ROWS = 45;

export function profiles(result: Clustering, context: Context): Figure[] {
  const all = standardProfiles(result);
  const reach = ({ values }: (typeof all)[0]) => Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const { shown, note } = foremost(all, MOST_PROFILE_ROWS, reach, 'rows on which the clusters differ most');
  if (shown.length === 0) return [];
  const names = shown.map(({ name }) => name);
  const panel: Panel = {
    ...namedRows(names, { type: 'point', grid: true }),
    x: { label: 'Cluster mean less overall mean (standard deviations)', nice: true },
    marks: [
      Plot.ruleX([0], { stroke: GREY }),
      result.sizes.map((_, c) =>
        clusterDots(c, shown, { x: (row: (typeof all)[0]) => row.values[c], y: (_, at) => at }),
      ),
    ],
  };
  return drawFigure({
    name: 'profiles',
    title: 'Cluster profiles',
    caption: `How far each cluster lies from the average subject on each clustered variable${result.weightedSizes ? ', under the sampling weights' : ''}.${note}`,
    panels: [panel],
    height: 60 + 19 * shown.length,
    legend: clusterLegend(context.groups, ['dot']),
  });
}

export function sizes(result: Clustering, context: Context): Figure[] {
  const { sizes: counts, weightedSizes } = result;
  const total = sumOf(counts);
  const bars = context.groups.map((name, c) => {
    const share = (weightedSizes ?? counts)[c] / total;
    const bar = weightedSizes
      ? { value: share, text: `${percent(share)} (n = ${withCommas(counts[c])})` }
      : { value: counts[c], text: `${withCommas(counts[c])} (${percent(share)})` };
    return { name, ...bar, fill: colorOf(c) };
  });
  const axis = weightedSizes
    ? { ...SHARE_AXIS, label: 'Weighted share' }
    : { label: 'Subjects', ...WHOLE_AXIS };
  const caption = `${withCommas(total)} subjects have a label.${weightedSizes ? ' The shares are weighted, and n counts subjects.' : ''}`;
  return drawFigure({ name: 'sizes', title: 'Cluster sizes', caption, ...barChart(bars, axis) });
}

/** `meaning` completes "Certainty is …". */
export function certainty(result: Clustering, context: Context, meaning: string): Figure[] {
  const edges = Array.from({ length: 21 }, (_, at) => at / 20);
  const weights = result.samplingWeights && byGroup(result, result.samplingWeights);
  const panels = byGroup(result, result.certainty).map((values, c): Panel => ({
    heading: context.groups[c],
    x: { label: 'Certainty', domain: [0, 1] },
    y: {
      ...SHARE_AXIS,
      label: weights ? 'Weighted share' : 'Subjects',
      domain: [0, 1],
      grid: true,
      ticks: 2,
    },
    marks: [
      Plot.rectY(histogram([values], edges, weights && [weights[c]]), {
        x1: (_, at) => edges[at],
        x2: (_, at) => edges[at + 1],
        y: (share: number) => share,
        fill: colorOf(c),
      }),
    ],
  }));
  const caption = `Certainty is ${meaning}. Subjects far below 1 could as well belong elsewhere.`;
  return drawFigure({ name: 'certainty', title: 'Certainty of the labels', caption, panels, height: 135 });
}
