// The gaps, and how they were filled.
import * as Plot from '@observablehq/plot';
import type { ColumnDiagnostics } from '../../impute/diagnostics.js';
import type { Missingness } from '../../impute/missingness.js';
import type { ImputationSummary } from '../../impute/summary.js';
import { counted, percent, withCommas } from '../../runtime/words.js';
import { type Context, foremost } from '../context.js';
import { type Panel, SHARE_AXIS, WHOLE_AXIS, namedAxis, namedRows, shortened } from '../draw.js';
import { type Figure, drawFigure } from '../figure.js';
import { swatch } from '../marks.js';
import { ACCENT, GREY, PALE } from '../style.js';

const MOST_PATTERNS = 14;

export function missingPattern(missingness: Missingness): Figure[] {
  const { columns, patterns, patternCount, rows, missingCells } = missingness;
  if (missingCells === 0) return [];
  const { shown, note } = foremost(
    columns,
    45,
    ({ missing }) => missing,
    'columns with the most missing values',
  );
  const common = patterns.slice(0, MOST_PATTERNS);
  const names = shown.map(({ column, missing }) => `${shortened(column, 22)} (${percent(missing / rows)})`);
  const cells = common.flatMap(({ missing }, x) =>
    shown.map(({ column }, y) => ({ x, y, fill: missing.includes(column) ? ACCENT : PALE })),
  );
  const covered = common.reduce((sum, pattern) => sum + pattern.rows, 0);
  const counts = common.map((pattern) => withCommas(pattern.rows));
  const panel: Panel = {
    ...namedRows(names),
    x: namedAxis(counts, 'Subjects with the pattern'),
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
    height: 56 + 16 * shown.length,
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
  const { shown, note } = foremost(traced, 4, unsettled, 'columns with the highest R-hat');
  const panels = shown.flatMap(({ column, levels, iterations, means, sds }) =>
    Object.entries({ Mean: means, SD: sds }).map(([label, chains]): Panel => {
      const rHat = rHats.get(column);
      const name = levels ? `${shortened(column, 20)} (level codes)` : context.labelOf(column);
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

function observedAndImputed({ diagnostics }: Diagnosed, context: Context): Figure[] {
  const difference = ({ observed, imputed }: ColumnDiagnostics) =>
    observed.reduce((sum, share, at) => sum + Math.abs(share - imputed[at]), 0);
  const { shown, note } = foremost(diagnostics, 9, difference, 'columns where the two differ most');
  const panels = shown.map(({ column, levels, edges, observed, imputed }): Panel => {
    const ends = edges ?? [...observed.keys(), observed.length].map((at) => at - 0.5);
    const bars = (shares: number[], from: number, fill: string) => {
      const along = (part: number) => (_: number, at: number) => ends[at] + part * (ends[at + 1] - ends[at]);
      return Plot.rectY(shares, { x1: along(from), x2: along(from + 0.42), y: shares, fill });
    };
    const byLevel = levels && {
      ticks: [...levels.keys()],
      tickFormat: (at: number) =>
        levels.length > 12 ? '' : shortened(String(levels[at]), 2 * Math.ceil(13 / levels.length)),
    };
    return {
      x: { label: context.labelOf(column), domain: [ends[0], ends[ends.length - 1]], ...byLevel },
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
    height: 165,
    legend: [swatch('Observed', GREY), swatch('Imputed', ACCENT)],
  });
}
