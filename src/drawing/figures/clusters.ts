// What the clusters are like, for every method.
import * as Plot from '@observablehq/plot';
import { sumOf } from '../../data/sum.js';
import type { Clustering } from '../../result/clustering.js';
import { standardProfiles } from '../../result/standard-profiles.js';
import { capitalized, percent, withCommas } from '../../runtime/words.js';
import { histogram } from '../../statistics/bins.js';
import { SHARE_AXIS, WHOLE_AXIS } from '../axes.js';
import { type Context, byGroup, foremost } from '../context.js';
import { type Figure, drawFigure } from '../figure.js';
import { barChart } from '../marks.js';
import type { Panel } from '../panel.js';
import { colorOf } from '../style.js';
import { profileLines } from './profile-lines.js';

const MOST_PROFILE_ROWS = 240;

/** Of the clustered variables, or of these `columns` among them. */
export function profiles(result: Clustering, context: Context, columns?: ReadonlySet<string>): Figure[] {
  const { one, many } = context.noun;
  const all = standardProfiles(result).filter(({ column }) => columns?.has(column) ?? true);
  const reach = ({ values }: (typeof all)[0]) => Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const which = `variables and levels on which the ${many} differ most`;
  const { shown, note } = foremost(all, MOST_PROFILE_ROWS, reach, which, 'description');
  const means = [0, ...shown.flatMap(({ values }) => values.map(Number))];
  return profileLines(
    {
      name: 'profiles',
      title: `${capitalized(one)} profiles`,
      caption: `The ${result.weightedSizes ? 'weighted ' : ''}mean of the subjects assigned to each ${one}, in standard deviations from the overall mean.${note}`,
    },
    shown.map(({ column, name, values }) => ({
      name: context.labelOf(column) + name.slice(column.length),
      values,
    })),
    context.groups,
    { label: 'Standardized mean', domain: [Math.min(...means), Math.max(...means)], nice: true, origin: 0 },
  );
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
  const caption = `${withCommas(total)} subjects, each in their most likely ${context.noun.one}.${weightedSizes ? ' The shares are weighted, and n counts subjects.' : ''}`;
  return drawFigure({
    name: 'sizes',
    title: `${capitalized(context.noun.one)} sizes`,
    caption,
    ...barChart(bars, axis),
  });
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
  return drawFigure({
    name: 'certainty',
    title: `Certainty of ${context.noun.one} assignment`,
    caption,
    panels,
    height: 135,
  });
}
