import { type Variable, summarize } from '../data/variable.js';

export interface Missingness {
  rows: number;
  completeRows: number;
  missingCells: number;
  /** The share of all cells that is missing. */
  share: number;
  columns: { column: string; missing: number }[];
  /** How many different sets of gaps occur, the empty one included. */
  patternCount: number;
  /** The 50 most frequent. */
  patterns: { missing: string[]; rows: number }[];
}

export interface Pattern {
  /** Positions of the variables that are missing, ascending. */
  gaps: number[];
  rows: number[];
}

const LISTED_PATTERNS = 50;

/** Groups rows by which variables they lack, in order of first appearance. */
export function findPatterns(variables: readonly Variable[]): Pattern[] {
  const patterns = new Map<string, Pattern>();
  const columns = variables.map(({ values }) => values);
  for (let row = 0; row < columns[0].length; row++) {
    const gaps: number[] = [];
    for (let j = 0; j < columns.length; j++) if (Number.isNaN(columns[j][row])) gaps.push(j);
    const key = gaps.join();
    const pattern = patterns.get(key);
    if (pattern) pattern.rows.push(row);
    else patterns.set(key, { gaps, rows: [row] });
  }
  return [...patterns.values()];
}

export function describeMissingness(variables: readonly Variable[]): Missingness {
  const rows = variables[0].values.length;
  const patterns = findPatterns(variables).sort((a, b) => b.rows.length - a.rows.length);
  const columns = variables.map(({ name, values }) => ({
    column: name,
    missing: rows - summarize(values).count,
  }));
  const missingCells = columns.reduce((sum, { missing }) => sum + missing, 0);
  return {
    rows,
    completeRows: patterns.find(({ gaps }) => gaps.length === 0)?.rows.length ?? 0,
    missingCells,
    share: missingCells / (rows * variables.length),
    columns,
    patternCount: patterns.length,
    patterns: patterns.slice(0, LISTED_PATTERNS).map((pattern) => ({
      missing: pattern.gaps.map((j) => variables[j].name),
      rows: pattern.rows.length,
    })),
  };
}

/** The rows in which none of the variables is observed. */
export function emptyRows(variables: readonly Variable[]): number[] {
  const rows: number[] = [];
  for (let row = 0; row < variables[0].values.length; row++) {
    if (variables.every(({ values }) => Number.isNaN(values[row]))) rows.push(row);
  }
  return rows;
}

/** The other rows. */
export function observedRows(variables: readonly Variable[]): number[] {
  const empty = new Set(emptyRows(variables));
  return [...variables[0].values.keys()].filter((row) => !empty.has(row));
}
