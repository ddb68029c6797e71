// A share or a distribution for each variable and cluster.
import { quartiles } from '../../statistics/quantiles.js';
import { LOG_AXIS, SHARE_AXIS } from '../axes.js';
import { type Context, foremost } from '../context.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { boxes, clusterDots, clusterLegend } from '../marks.js';
import { type Panel, namedRows } from '../panel.js';
import { colorOf } from '../style.js';

const MOST_BOX_PANELS = 48;

export interface SharePanel {
  heading: string;
  shareOf: (variable: number, cluster: number) => number;
}

export function sharesByCluster(
  words: Wording,
  variables: string[],
  clusters: string[],
  shares: SharePanel[],
): Figure[] {
  const panels = shares.map(({ heading, shareOf }): Panel => ({
    heading,
    ...namedRows(variables, { type: 'point', grid: true }),
    x: { ...SHARE_AXIS, domain: [0, 1], label: 'Share of subjects' },
    marks: clusters.map((_, c) => clusterDots(c, variables, { x: (_, j) => shareOf(j, c), y: (_, j) => j })),
  }));
  return drawFigure({
    ...words,
    panels,
    across: panels.length,
    legend: clusterLegend(clusters, ['dot']),
  });
}

export interface Distribution {
  column: string;
  /** What the axis is called. */
  quantity: string;
  logarithmic: boolean;
  /** Per cluster, its values. */
  groups: number[][];
}

export function boxesByCluster(
  words: Omit<Wording, 'caption'>,
  all: Distribution[],
  context: Context,
): Figure[] {
  const { shown, note } = foremost(all, MOST_BOX_PANELS, () => 0, 'variables that come first', 'description');
  const panels = shown.map(({ column, quantity, logarithmic, groups }): Panel => {
    const unit = [context.unitOf(column), logarithmic && 'log scale'].filter(Boolean).join(', ');
    const items = groups.flatMap((values, x) => {
      const spread = quartiles(values);
      return spread ? { ...spread, x, fill: colorOf(x) } : [];
    });
    return {
      heading: context.labelOf(column),
      x: { label: 'Cluster', type: 'band', domain: [...groups.keys()], padding: 0.4 },
      y: { label: `${quantity}${unit && ` (${unit})`}`, ...(logarithmic && LOG_AXIS), nice: true },
      marks: boxes(items),
    };
  });
  return drawFigure({ ...words, caption: `Median, quartiles and extremes.${note}`, panels, height: 175 });
}
