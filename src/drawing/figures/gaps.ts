// The missing values, and how they were imputed.
import * as Plot from '@observablehq/plot';
import type { ColumnDiagnostics } from '../../impute/diagnostics.js';
import type { Missingness } from '../../impute/missingness.js';
import type { ImputationSummary } from '../../impute/summary.js';
import { counted, percent, withCommas } from '../../runtime/words.js';
import { SHARE_AXIS, WHOLE_AXIS, namedAxis } from '../axes.js';
import { type Context, foremost } from '../context.js';
import { type Figure, drawFigure } from '../figure.js';
import { swatch } from '../marks.js';
import { type Panel, namedRows } from '../panel.js';
import { ACCENT, GREY, PALE } from '../style.js';
import { widest } from '../wrap.js';

const MOST_PATTERNS = 14;
// What the longest names leave for the patterns.
const LEAST_AXIS = 380;

export function missingPattern(missingness: Missingness, context: Context): Figure[] {
  const { columns, patterns, patternCount, rows, missingCells } = missingness;
  if (missingCells === 0) return [];
  const { shown, note } = foremost(
    columns,
    45,
    ({ missing }) => missing,
    'columns with the most missing values',
    'missingness',
  );
  const common = patterns.slice(0, MOST_PATTERNS);
  const names = shown.map(({ column, missing }) => `${context.labelOf(column)} (${percent(missing / rows)})`);
  const cells = common.flatMap(({ missing }, x) =>
    shown.map(({ column }, y) => ({ x, y, fill: missing.includes(column) ? ACCENT : PALE })),
  );
  const covered = common.reduce((sum, pattern) => sum + pattern.rows, 0);
  const counts = common.map((pattern) => withCommas(pattern.rows));
  const isCrowded = (widest(counts) + 4) * counts.length > LEAST_AXIS;
  const panel: Panel = {
    ...namedRows(names, {}, 16),
    marginBottom: isCrowded ? 30 + Math.ceil(widest(counts)) : 42,
    x: { ...namedAxis(counts, 'Subjects with the pattern'), type: 'band', tickRotate: isCrowded ? -90 : 0 },
    marks: [Plot.cell(cells, { x: 'x', y: 'y', fill: 'fill' })],
  };
  const which =
    patternCount > common.length
      ? `The ${common.length} commonest of ${counted(patternCount, 'pattern')}, which cover ${percent(covered / rows)} of the subjects.`
      : 'Every pattern that occurs.';
  return drawFigure({
    name: 'missingness',
    title: 'Pattern of missing values',
    caption: `${which} Beside each variable is the share of it that is missing.${note}`,
    panels: [panel],
    legend: [swatch('Missing', ACCENT), swatch('Observed', PALE)],
  });
}

type Diagnosed = Pick<ImputationSummary, 'diagnostics' | 'convergence'>;

export function imputationFigures(imputation: Diagnosed, context: Context): Figure[] {
  return [...observedAndImputed(imputation, context), ...chainTraces(imputation, context)];
}

function chainTraces({ diagnostics, convergence }: Diagnosed, context: Context): Figure[] {
  const rHats = new Map(convergence?.rHat.map(({ column, value }) => [column, value]));
  const traced = diagnostics.filter(({ iterations }) => iterations.length > 1);
  const unsettled = ({ column }: ColumnDiagnostics) => rHats.get(column) ?? 0;
  const { shown, note } = foremost(traced, 4, unsettled, 'columns with the highest R-hat', 'diagnostics');
  const panels = shown.flatMap(({ column, levels, iterations, means, sds }) =>
    Object.entries({ Mean: means, SD: sds }).map(([label, chains]): Panel => {
      const rHat = rHats.get(column);
      const name = levels ? `${context.labelOf(column)} (level codes)` : context.labelOf(column);
      return {
        heading: rHat ? `${name}, R-hat ${rHat.toFixed(2)}` : name,
        x: { label: 'Iteration', ...WHOLE_AXIS },
        y: { label, nice: true, tickSpacing: 24 },
        marks: chains.map((y) =>
          Plot.line(y, { x: iterations, y, stroke: ACCENT, strokeOpacity: 0.55, strokeWidth: 1 }),
        ),
      };
    }),
  );
  const caption = `The mean and standard deviation of the imputed values, a line for each of up to five chains. Settled chains cross freely and show no trend.${note}`;
  return drawFigure({ name: 'traces', title: 'Imputation chains', caption, panels, across: 2, height: 130 });
}

/** Levels are rows, where their names have room. */
function byLevel(heading: string, levels: string[], observed: number[], imputed: number[]): Panel {
  const bars = (shares: number[], fill: string, dy: number) =>
    Plot.ruleY(shares, { y: [...shares.keys()], x1: 0, x2: shares, stroke: fill, strokeWidth: 7, dy });
  return {
    heading,
    ...namedRows(levels, { type: 'point' }, 22),
    x: { ...SHARE_AXIS, label: 'Share of values', grid: true, nice: true },
    marks: [bars(observed, GREY, -4), bars(imputed, ACCENT, 4)],
  };
}

function observedAndImputed({ diagnostics }: Diagnosed, context: Context): Figure[] {
  const difference = ({ observed, imputed }: ColumnDiagnostics) =>
    observed.reduce((sum, share, at) => sum + Math.abs(share - imputed[at]), 0);
  const { shown, note } = foremost(
    diagnostics,
    8,
    difference,
    'columns where the two differ most',
    'diagnostics',
  );
  const panels = shown.map(({ column, levels, edges, observed, imputed }): Panel => {
    if (levels) return byLevel(context.labelOf(column), levels.map(String), observed, imputed);
    const ends = edges ?? [...observed.keys(), observed.length].map((at) => at - 0.5);
    const bars = (shares: number[], from: number, fill: string) => {
      const along = (part: number) => (_: number, at: number) => ends[at] + part * (ends[at + 1] - ends[at]);
      return Plot.rectY(shares, { x1: along(from), x2: along(from + 0.42), y: shares, fill });
    };
    return {
      x: { label: context.labelOf(column), domain: [ends[0], ends[ends.length - 1]] },
      y: { ...SHARE_AXIS, label: 'Share of values', grid: true, nice: true },
      marks: [bars(observed, 0.08, GREY), bars(imputed, 0.5, ACCENT)],
    };
  });
  const caption = `They may rightly differ where missingness depends on other variables, but imputed values should be plausible. A bin holds its lower edge.${note}`;
  return drawFigure({
    name: 'imputed-values',
    title: 'Observed and imputed values',
    caption,
    panels,
    across: Math.min(2, panels.length),
    height: 165,
    legend: [swatch('Observed', GREY), swatch('Imputed', ACCENT)],
  });
}
