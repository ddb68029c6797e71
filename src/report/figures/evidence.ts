// Why this k.
import * as Plot from '@observablehq/plot';
import type { MiKMeansResult } from '../../methods/mi-kmeans/mi-kmeans.js';
import type { ZeroInflatedResult } from '../../methods/zero-inflated/zero-inflated.js';
import { percent, withCommas } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import { LOG_AXIS, type Panel, SHARE_AXIS, namedAxis, roomFor } from '../draw.js';
import { across, figureOf } from '../figure.js';
import { barPanel, boxes, heatMap, swatch } from '../marks.js';
import { ACCENT, GREY, INK } from '../style.js';
import { type Figure, type MethodResult, foremost } from '../subject.js';

const K_LABEL = 'Number of clusters, k';

const choiceMark = (k: number) => Plot.ruleX([k], { stroke: ACCENT, strokeWidth: 12, strokeOpacity: 0.2 });

type Index = [field: string, name: string, better: 'higher' | 'lower'];
const INDICES: Record<MethodResult['method'], Index[]> = {
  miFuzzy: [
    ['xieBeni', 'Xie-Beni', 'lower'],
    ['modularity', 'Modularity', 'higher'],
    ['bootstrap', 'Bootstrap', 'higher'],
    ['crossValidation', 'Cross-validation', 'higher'],
    ['gain', 'Gain in fit', 'higher'],
    ['gap', 'Gap', 'higher'],
  ],
  miKMeans: [
    ['critCF', 'Median CritCF', 'higher'],
    ['wins', 'Share of wins', 'higher'],
  ],
  incompleteFuzzy: [
    ['xieBeni', 'Xie-Beni', 'lower'],
    ['partitionCoefficient', 'Partition coeff.', 'higher'],
    ['partitionEntropy', 'Partition entropy', 'lower'],
  ],
  clusterTrajectories: [
    ['bic', 'BIC', 'higher'],
    ['silhouette', 'Mean silhouette', 'higher'],
    ['stability', 'Stability', 'higher'],
  ],
  zeroInflated: [
    ['bic', 'BIC', 'higher'],
    ['icl', 'ICL', 'higher'],
    ['aic', 'AIC', 'higher'],
    ['awe', 'AWE', 'lower'],
  ],
};

export function evidenceByK({ method, selection, k }: MethodResult): Figure[] {
  if (selection.length < 2) return [];
  const rows: Record<string, number | null | undefined>[] = selection;
  const tried = selection.map((row) => row.k);
  let spread = false as boolean;
  const panels = INDICES[method].flatMap(([field, name, better]): Panel[] => {
    const points = rows.flatMap((row) => {
      const [value, sd] = [row[field], row[`${field}Sd`] ?? 0];
      return typeof value === 'number' ? { k: row.k, value, low: value - sd, high: value + sd } : [];
    });
    if (points.length === 0) return [];
    spread ||= points.some(({ low, high }) => high > low);
    const values = points.map(({ value }) => value);
    // Xie-Beni explodes where centers nearly coincide.
    const wide =
      field === 'xieBeni' && Math.min(...values) > 0 && Math.max(...values) > 30 * Math.min(...values);
    const place = { x: 'k', y: 'value' };
    const low = (point: (typeof points)[0]) => (wide ? Math.max(point.low, point.value / 10) : point.low);
    return [
      {
        heading: `${name}: ${better} is better`,
        marginLeft: 74,
        x: {
          type: 'point',
          domain: tried,
          ticks: evenlySpaced(tried.length, 10).map((at) => tried[at]),
          label: K_LABEL,
        },
        y: {
          label: wide ? `${name} (log scale)` : name,
          grid: true,
          nice: !wide,
          ...(wide && LOG_AXIS),
        },
        marks: [
          choiceMark(k),
          Plot.ruleX(points, { x: 'k', y1: low, y2: 'high', stroke: INK }),
          Plot.line(points, { ...place, stroke: INK, strokeWidth: 1 }),
          Plot.dot(points, { ...place, fill: INK, r: 2.5 }),
        ],
      },
    ];
  });
  const caption =
    `The shaded column is the choice, k = ${k}. An index has no point at a k where it is not defined or was not computed.` +
    (spread
      ? ` Bars reach one standard deviation either way, over the imputations${method === 'miFuzzy' ? ' or, for the gap, the reference clouds' : ''}.`
      : '');
  return figureOf({ name: 'evidence', title: 'Evidence for the number of clusters', caption }, panels, {
    across: across(panels.length),
    height: 180,
  });
}

export function critCFBoxes({ selection, k }: MiKMeansResult): Figure[] {
  const items = selection.flatMap((row) =>
    row.critCF === null
      ? []
      : {
          x: row.k,
          fill: GREY,
          min: row.critCFMin ?? row.critCF,
          lowerQuartile: row.critCFLowerQuartile ?? row.critCF,
          median: row.critCF,
          upperQuartile: row.critCFUpperQuartile ?? row.critCF,
          max: row.critCFMax ?? row.critCF,
        },
  );
  const panel = {
    x: { label: K_LABEL, padding: 0.5, type: 'band' as const },
    y: { label: 'CritCF (higher is better)', grid: true, nice: true },
    marks: [choiceMark(k), boxes(items)],
  };
  return figureOf(
    {
      name: 'crit-cf',
      title: 'CritCF over the imputations',
      caption:
        "Each imputation's best CritCF at each k: median, quartiles and extremes. The shaded column is the choice.",
    },
    items.length > 1 ? [panel] : [],
  );
}

export function variableFrequencies({ variableFrequencies: all, variables }: MiKMeansResult): Figure[] {
  const { shown, note } = foremost(all, 45, ({ share }) => share, 'variables that were selected most often');
  const { panel, height } = barPanel(
    shown.map(({ column, share }) => ({
      name: column,
      value: share,
      text: percent(share),
      fill: variables.includes(column) ? ACCENT : GREY,
    })),
    { ...SHARE_AXIS, domain: [0, 1], label: 'Imputations that selected the variable' },
  );
  return figureOf(
    {
      name: 'variable-frequencies',
      title: 'How often each variable was selected',
      caption: `At the chosen k.${note}`,
    },
    [panel],
    { height, legend: [swatch('In the final model', ACCENT), swatch('Left out', GREY)] },
  );
}

export function bicByModel({ fits, k, variant }: ZeroInflatedResult): Figure[] {
  const nameOf = (fit: Pick<typeof variant, 'covariance' | 'parameters'>) =>
    [fit.covariance, `${fit.parameters} parameters`].filter(Boolean).join(', ');
  const usable = fits.flatMap((fit) => (fit.collapsed || fit.bic === null ? [] : { ...fit, bic: fit.bic }));
  const names = [...new Set(usable.map(nameOf))];
  const best = Math.max(...usable.map(({ bic }) => bic));
  const cells = usable.map((fit) => ({
    x: fit.k,
    y: names.indexOf(nameOf(fit)),
    shade: 1 / Math.sqrt(1 + (best - fit.bic) / 10),
    text:
      withCommas(Math.round(fit.bic)).replace('-', '−') +
      (fit.k === k && nameOf(fit) === nameOf(variant) ? ' *' : ''),
  }));
  const panel = {
    marginLeft: roomFor(names) + 10,
    x: { label: K_LABEL, type: 'band' as const },
    y: namedAxis(names, 'Model'),
    marks: heatMap(cells),
  };
  return figureOf(
    {
      name: 'bic',
      title: 'BIC by number of clusters and model',
      caption:
        'Higher is better, and darker. The star marks the chosen fit. A blank is a fit that collapsed or was not tried.',
    },
    cells.length > 1 ? [panel] : [],
    { height: 56 + 22 * names.length },
  );
}
