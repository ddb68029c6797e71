// The variables that a short form may use, read as the full model reads them, and the terms that each may have.
import { distinctValues, positionsAmong } from '../data/encoding.js';
import { columnCalled, findColumn } from '../data/find-column.js';
import type { SetAside } from '../data/roles.js';
import { scanColumn } from '../data/scan.js';
import type { Table, Value } from '../data/table.js';
import { type Transform, transformAll } from '../data/transform.js';
import { extremesOf, pickValues, summarize } from '../data/variable.js';
import type { Field, Term } from '../predict/short-form/model.js';
import { usableValues } from '../predict/short-form/score-table.js';
import type { Preparation } from '../prepare/preparation.js';
import { type Warning, invalidData, optionError } from '../runtime/errors.js';
import { exponentOf } from '../runtime/exponent.js';
import { show, showAll } from '../runtime/words.js';
import { type Need, usableCells } from '../saved-model/new-cells.js';
import { FEWEST_ROWS, uncoveredClass } from './coverage.js';
import type { ShortFormOptions } from './options.js';
import type { Subjects } from './subjects.js';

/** What the models of tables save of their columns. Each has some of it. */
export interface TableModel {
  variables: string[];
  preparation?: Preparation;
  levels?: (Value[] | null)[];
  columns?: { kind: string; levels: Value[] | null }[];
  membership?: { name: string; levels: Value[] | null }[];
  covariates?: { name: string; levels: Value[] | null }[];
  family?: string;
  minima?: number[];
}

export type TermShape = Omit<Term, 'variable'>;

export interface Candidate {
  field: Field;
  /** Numbers in the data's units, or positions among the levels. NaN where missing. */
  values: Float64Array;
  /** The terms that it always has, and those that must earn their place. */
  main: TermShape[];
  optional: TermShape[];
}

// The share of the values at their minimum from which that may be a state of its own, as a pile of zeros is.
const LEAST_PILE = 0.05;

function needsOf(model: TableModel, keepsFar: boolean): Need[] {
  const { variables, columns, levels, minima, membership = [], covariates = [] } = model;
  const clustered = variables.map((name, j) => ({
    name,
    levels: columns?.[j].levels ?? levels?.[j],
    ordered: columns?.[j].kind === 'ordinal',
    least: minima?.[j],
  }));
  const all = [...clustered, ...[...membership, ...covariates].map(({ name, levels }) => ({ name, levels }))];
  return [...new Map(all.map((need) => [need.name, { ...need, keepsFar }])).values()];
}

function allowed(needs: Need[], given: ShortFormOptions): Need[] {
  const named = (option: 'columns' | 'exclude') =>
    given[option]?.map((name) => {
      const need = columnCalled(needs, name);
      if (need) return need;
      const names = showAll(needs.map((each) => each.name));
      throw optionError(`\`${option}\` names ${show(name)}, which the model does not use. It uses ${names}.`);
    });
  const [wanted = needs, unwanted = []] = [named('columns'), named('exclude')];
  const left = needs.filter((need) => wanted.includes(need) && !unwanted.includes(need));
  if (left.length === 0) throw optionError('`columns` and `exclude` leave no variable to choose from.');
  return left;
}

/** It has only the levels that occur, since the equations know nothing of the others. */
function category(name: string, levels: Value[], ordered: boolean, values: Float64Array): Candidate {
  const main = levels.slice(1).map((_, at): TermShape => ({ kind: 'indicator', at: at + 1 }));
  return { field: { name, levels, ordered }, values, main, optional: [] };
}

/** The mean, with no more digits than its standard deviation calls for. */
function roundCenter(values: Float64Array): number {
  const { mean, sd } = summarize(values);
  const digits = exponentOf(mean) - exponentOf(sd) + 2;
  return digits < 1 ? 0 : Number(mean.toPrecision(Math.min(15, digits)));
}

function measurement(name: string, transform: Transform | undefined, values: Float64Array): Candidate {
  const { min, max, count } = summarize(values);
  const atFloor = values.reduce((sum, value) => sum + Number(value === min), 0);
  const optional: TermShape[] = [{ kind: 'square', at: roundCenter(transformAll(transform, values)) }];
  if (atFloor > 1 && atFloor >= LEAST_PILE * count) optional.unshift({ kind: 'indicator', at: min });
  const field = { name, levels: null, min, max, transform: transform ?? null };
  return { field, values, main: [{ kind: 'linear', at: 0 }], optional };
}

/** The scale on which the full model saw a number. */
function transformOf({ preparation, family }: TableModel, name: string, values: Float64Array) {
  const saved = preparation?.transforms.find(({ column }) => column === name);
  if (saved) return { kind: saved.kind, shift: saved.shift, least: saved.least };
  if (family !== 'lognormal' || extremesOf(values).min < 0) return undefined;
  const least = Number(extremesOf(values.filter((value) => value > 0)).min.toPrecision(2));
  return { kind: 'log', shift: 0, least } as const;
}

/** Undefined for a variable that does not vary. */
function toCandidate(model: TableModel, { name, levels, ordered = false }: Need, values: Float64Array) {
  const distinct = distinctValues(values, levels?.length ?? 2);
  if (distinct && distinct.length < 2) return undefined;
  if (!distinct || model.preparation?.censored.includes(name))
    return measurement(name, transformOf(model, name, values), values);
  const occurring = levels ? distinct.map((position) => levels[position]) : distinct;
  return category(name, occurring, ordered, positionsAmong(distinct, values));
}

/** With the values of these subjects. */
export function readCandidates(
  source: Table,
  model: TableModel,
  { rows, labels, classes }: Subjects,
  given: ShortFormOptions,
) {
  const needs = allowed(needsOf(model, given.farValues === 'keep'), given);
  const { table } = usableCells(source, needs, model.preparation);
  const setAside: SetAside[] = [];
  const warnings: Warning[] = [];
  const candidates = needs.flatMap((need) => {
    const column = findColumn(table.columns, need.name, 'model');
    const values = pickValues(usableValues(column, need.levels), rows);
    const uncovered = uncoveredClass(labels, classes.length, (at) => !Number.isNaN(values[at]));
    if (uncovered >= 0) {
      const reason = `it is missing for nearly all of class ${classes[uncovered]}`;
      const message = `Column ${show(need.name)} was left out of the choice, since ${reason}, which an equation with it could not assign. Use data in which every class has it.`;
      setAside.push({ column: need.name, reason });
      warnings.push({ code: 'column-lacks-class', message });
      return [];
    }
    const isScarce = scanColumn(values).observed < FEWEST_ROWS;
    const candidate = isScarce ? undefined : toCandidate(model, need, values);
    const reason = isScarce ? `it has fewer than ${FEWEST_ROWS} values` : 'it does not vary in these data';
    if (!candidate) setAside.push({ column: need.name, reason });
    return candidate ?? [];
  });
  if (candidates.length === 0)
    throw invalidData(
      `Every variable to choose from is constant, or nearly empty in these data or in one class: ${showAll(needs.map(({ name }) => name))}.`,
    );
  return { candidates, setAside, warnings };
}
