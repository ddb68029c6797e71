import { scanColumn } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import { type Variable, gapsOf, hasGaps, pickValues } from '../data/variable.js';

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
  const incomplete = [...variables.keys()].filter((j) => hasGaps(variables[j]));
  for (let row = 0; row < columns[0].length; row++) {
    const gaps: number[] = [];
    for (const j of incomplete) if (Number.isNaN(columns[j][row])) gaps.push(j);
    const key = gaps.join();
    const pattern = patterns.get(key);
    if (pattern) pattern.rows.push(row);
    else patterns.set(key, { gaps, rows: [row] });
  }
  return [...patterns.values()];
}

/** The subjects with a value, where a row stands for its `frequencies` of them, or for one. */
export function observedCount(values: Float64Array, frequencies?: Float64Array): number {
  if (!frequencies) return scanColumn(values).observed;
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) count += frequencies[row];
  return count;
}

export function describeMissingness(variables: readonly Variable[], frequencies?: Float64Array): Missingness {
  const rows = frequencies ? sumOf(frequencies) : variables[0].values.length;
  const patterns = findPatterns(variables)
    .map(({ gaps, rows: members }) => ({
      gaps,
      rows: frequencies ? sumOf(pickValues(frequencies, members)) : members.length,
    }))
    .sort((a, b) => b.rows - a.rows);
  const columns = variables.map(({ name, values }) => ({
    column: name,
    missing: rows - observedCount(values, frequencies),
  }));
  const missingCells = columns.reduce((sum, { missing }) => sum + missing, 0);
  return {
    rows,
    completeRows: patterns.find(({ gaps }) => gaps.length === 0)?.rows ?? 0,
    missingCells,
    share: missingCells / (rows * variables.length),
    columns,
    patternCount: patterns.length,
    patterns: patterns.slice(0, LISTED_PATTERNS).map((pattern) => ({
      missing: pattern.gaps.map((j) => variables[j].name),
      rows: pattern.rows,
    })),
  };
}

/** The rows in which none of the variables is observed. */
export function emptyRows(variables: readonly Variable[]): number[] {
  const isEmpty = (row: number) => variables.every(({ values }) => Number.isNaN(values[row]));
  return Array.from(gapsOf(variables[0]).filter(isEmpty));
}

/** The other rows. */
export function observedRows(variables: readonly Variable[]): number[] {
  const empty = new Set(emptyRows(variables));
  const rows: number[] = [];
  for (let row = 0; row < variables[0].values.length; row++) if (!empty.has(row)) rows.push(row);
  return rows;
}
