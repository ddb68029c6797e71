// A regression as gtsummary sets it: a row for each variable, with its levels and their reference under it.
import { capitalized } from '../runtime/words.js';
import { type Figure, type Interval, differenceCell, intervalName, pCell, ratioCell } from './cells.js';
import { type Footnote, INDENT, type TextTable } from './text-table.js';

export type Estimate = Interval & { p: Figure };

/** One for each panel, of which any may lack it. Null for a reference. */
export type Estimates = (Estimate | undefined)[] | null;

export type Predictor = {
  name: string;
  /** Of the test of all its terms, if there is one. */
  p?: Figure;
} & ({ estimates: Estimates } | { levels: { name: string; estimates: Estimates }[] });

const ABBREVIATIONS: Partial<Record<string, string>> = {
  'odds ratio': 'OR',
  'hazard ratio': 'HR',
  'risk ratio': 'RR',
  'rate ratio': 'IRR',
};

const NO_ESTIMATE = { estimate: null, lower: null, upper: null };

export const CI_NOTE = 'CI, confidence interval';
export const INTERCEPT = 'Intercept';

/** How a `measure` such as "odds ratio" or "difference" is headed, explained and written. */
export function measureColumn(measure: string, confidence?: number) {
  const short = ABBREVIATIONS[measure];
  return {
    head: `${short ?? capitalized(measure)} (${intervalName(confidence)})`,
    abbreviations: `${CI_NOTE}${short ? `; ${short}, ${short === 'IRR' ? 'incidence ' : ''}${measure}` : ''}.`,
    cell: short ? ratioCell : differenceCell,
  };
}

export interface Regressed {
  measure: string;
  confidence?: number;
  /** The titles of the models that stand side by side. One alone has no spanner. */
  panels: string[];
  predictors: Predictor[];
  /** What the `p` of a predictor tests. */
  test: string;
}

export function regressionLayout(
  regressed: Regressed,
): Required<Pick<TextTable, 'head' | 'rows' | 'spanners' | 'footnotes'>> {
  const { measure, confidence, panels, predictors, test } = regressed;
  const column = measureColumn(measure, confidence);
  const isSideBySide = panels.length > 1;
  const hasTests = isSideBySide && predictors.some(({ p }) => p !== undefined);
  const head = [
    'Characteristic',
    ...panels.flatMap(() => [column.head, 'p']),
    ...(hasTests ? ['Overall p'] : []),
  ];
  const cellsOf = (estimates: Estimates) =>
    panels.flatMap((_, at) => {
      const each = estimates?.[at];
      return estimates ? [column.cell(each ?? NO_ESTIMATE), pCell(each?.p)] : ['Reference', ''];
    });
  const rows: string[][] = [];
  const addRow = (name: string, cells: string[]) =>
    rows.push(head.map((_, at) => [name, ...cells][at] ?? ''));
  const tested: Footnote['at'] = hasTests ? [[-1, head.length - 1]] : [];
  const perUnit: Footnote['at'] = [];
  for (const predictor of predictors) {
    const row = rows.length;
    if ('levels' in predictor) {
      addRow(predictor.name, []);
      for (const { name, estimates } of predictor.levels) addRow(INDENT + name, cellsOf(estimates));
    } else {
      addRow(predictor.name, cellsOf(predictor.estimates));
      if (predictor.name !== INTERCEPT) perUnit.push([row, 0]);
    }
    // The test of a single term is the one that its row already has.
    const hasSeveral = 'levels' in predictor && predictor.levels.length > 2;
    if (predictor.p === undefined || !(hasTests || hasSeveral)) continue;
    rows[row][head.length - 1] = pCell(predictor.p);
    if (!hasTests) tested.push([row, head.length - 1]);
  }
  return {
    head,
    rows,
    spanners: isSideBySide ? panels.map((title, at) => ({ title, from: 1 + 2 * at, count: 2 })) : [],
    footnotes: [
      { text: column.abbreviations, at: panels.map((_, at) => [-1, 1 + 2 * at]) },
      { text: test, at: tested },
      { text: 'Per unit.', at: perUnit },
    ],
  };
}
