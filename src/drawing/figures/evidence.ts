// Why this k.
import * as Plot from '@observablehq/plot';
import { ABANDONED_FIT } from '../../result/abandoned.js';
import type { Clustering } from '../../result/clustering.js';
import { CLUSTER, type Noun, nounOf } from '../../result/noun.js';
import { percent, withCommas } from '../../runtime/words.js';
import { evenlySpaced } from '../../statistics/bins.js';
import type { Quartiles } from '../../statistics/quantiles.js';
import { LOG_AXIS, SHARE_AXIS } from '../axes.js';
import { type Context, foremost } from '../context.js';
import { type Figure, type Wording, drawFigure } from '../figure.js';
import { barChart, boxes, heatMap, swatch } from '../marks.js';
import { type Panel, namedRows } from '../panel.js';
import { ACCENT, GREY, INK } from '../style.js';

const kLabel = ({ many }: Noun) => `Number of ${many}, k`;

const choiceMark = (k: number) => Plot.ruleX([k], { stroke: ACCENT, strokeWidth: 12, strokeOpacity: 0.2 });

/** A field of a result's `selection`. Its spread, if any, is in the field of that name with `Sd`. */
export interface PlottedIndex {
  field: string;
  name: string;
  better: 'higher' | 'lower';
  /** Whether it can grow by orders of magnitude, as where centers nearly coincide. */
  explodes?: boolean;
}

/** A row of `selection` that is `abandoned` gets a hollow point. */
export function evidenceByK(
  result: Clustering,
  indices: PlottedIndex[],
  spreadOver = 'the imputations',
): Figure[] {
  const { selection, k } = result;
  const noun = nounOf(result);
  if (selection.length < 2) return [];
  const rows: Record<string, number | null | undefined>[] = selection;
  const tried = selection.map((row) => row.k);
  const abandoned = new Set(rows.filter((row) => row.abandoned).map((row) => row.k));
  const pointsFor = (field: string) =>
    rows.flatMap((row) => {
      const value = row[field];
      const sd = row[`${field}Sd`] ?? 0;
      return typeof value === 'number' ? { k: row.k, value, low: value - sd, high: value + sd } : [];
    });
  const ticks = evenlySpaced(tried.length, 10).map((at) => tried[at]);
  const panels = indices.flatMap(({ field, name, better, explodes }): Panel | [] => {
    const points = pointsFor(field);
    if (points.length === 0) return [];
    const values = points.map(({ value }) => value);
    const wide = explodes && Math.min(...values) > 0 && Math.max(...values) > 30 * Math.min(...values);
    const place = { x: 'k', y: 'value' };
    const low = (point: (typeof points)[0]) => (wide ? Math.max(point.low, point.value / 10) : point.low);
    const solid = points.filter((point) => !abandoned.has(point.k));
    const hollow = points.filter((point) => abandoned.has(point.k));
    return {
      heading: `${name}: ${better} is better`,
      marginLeft: 74,
      x: { type: 'point', domain: tried, ticks, label: kLabel(noun) },
      y: { label: wide ? `${name} (log scale)` : name, grid: true, nice: !wide, ...(wide && LOG_AXIS) },
      marks: [
        choiceMark(k),
        Plot.ruleX(points, { x: 'k', y1: low, y2: 'high', stroke: INK }),
        Plot.line(points, { ...place, stroke: INK, strokeWidth: 1 }),
        Plot.dot(solid, { ...place, fill: INK, r: 2.5 }),
        Plot.dot(hollow, { ...place, stroke: INK, fill: 'white', r: 3.5 }),
      ],
    };
  });
  const hasSpread = indices.some(({ field }) => pointsFor(field).some(({ low, high }) => high > low));
  const caption =
    `The shaded column is the choice, k = ${k}. An index has no point at a k where it is not defined or was not computed.` +
    (hasSpread ? ` Bars reach one standard deviation either way, over ${spreadOver}.` : '') +
    (abandoned.size > 0 ? ` A hollow point marks ${ABANDONED_FIT}.` : '');
  return drawFigure({
    name: 'evidence',
    title: `Evidence for the number of ${noun.many}`,
    caption,
    panels,
    height: 180,
  });
}

export function boxesByK(
  words: Wording,
  spreads: (Quartiles & { k: number })[],
  chosen: number,
  label: string,
): Figure[] {
  const panel = {
    x: { label: kLabel(CLUSTER), padding: 0.5, type: 'band' as const },
    y: { label, grid: true, nice: true },
    marks: [choiceMark(chosen), boxes(spreads.map((spread) => ({ ...spread, x: spread.k, fill: GREY })))],
  };
  return drawFigure({ ...words, panels: spreads.length > 1 ? [panel] : [] });
}

export function variableFrequencies(
  all: { column: string; share: number }[],
  kept: string[],
  context: Context,
): Figure[] {
  const { shown, note } = foremost(
    all,
    45,
    ({ share }) => share,
    'variables that were selected most often',
    'variableFrequencies',
  );
  const chart = barChart(
    shown.map(({ column, share }) => ({
      name: context.labelOf(column),
      value: share,
      text: percent(share),
      fill: kept.includes(column) ? ACCENT : GREY,
    })),
    { ...SHARE_AXIS, domain: [0, 1], label: 'Imputations that selected the variable' },
  );
  return drawFigure({
    name: 'variable-frequencies',
    title: 'How often each variable was selected',
    caption: `At the chosen k.${note}`,
    ...chart,
    legend: [swatch('In the final model', ACCENT), swatch('Left out', GREY)],
  });
}

export interface NamedFit {
  k: number;
  model: string;
}

export function bicByModel(
  fits: (NamedFit & { bic: number; abandoned?: boolean })[],
  chosen: NamedFit,
  noun: Noun,
): Figure[] {
  const names = [...new Set(fits.map(({ model }) => model))];
  const best = Math.max(...fits.map(({ bic }) => bic));
  const cells = fits.map(({ k, model, bic, abandoned }) => ({
    x: k,
    y: names.indexOf(model),
    shade: 1 / Math.sqrt(1 + (best - bic) / 10),
    text:
      withCommas(Math.round(bic)).replace('-', '−') +
      (k === chosen.k && model === chosen.model ? ' *' : '') +
      (abandoned ? ' †' : ''),
  }));
  const panel = {
    ...namedRows(names, {}, 22),
    x: { label: kLabel(noun), type: 'band' as const },
    marks: heatMap(cells),
  };
  return drawFigure({
    name: 'bic',
    title: `BIC by number of ${noun.many} and model`,
    caption:
      'Higher is better, and darker. The star marks the chosen fit. A blank is a fit that collapsed or was not tried.' +
      (fits.some(({ abandoned }) => abandoned) ? ` A † marks ${ABANDONED_FIT}.` : ''),
    panels: cells.length > 1 ? [panel] : [],
  });
}
