// The first steps of every method that imputes: choose columns, leave out empty rows, and complete the rest.
import { findColumn } from '../data/find-column.js';
import type { Id } from '../data/ids.js';
import { type ColumnOptions, type Roles, assignRoles, columnSettings } from '../data/roles.js';
import { type Table, valueAt } from '../data/table.js';
import { isTable } from '../data/to-table.js';
import { type Variable, hasGaps, keepRows, summarize } from '../data/variable.js';
import type { Convergence } from '../impute/chains.js';
import { type ImputerOptions, drawImputations, imputerRules, imputerSettings } from '../impute/imputer.js';
import { type Missingness, describeMissingness, emptyRows } from '../impute/missingness.js';
import { type IncompleteData, type Supplied, readIncomplete, suppliedGaps } from '../impute/supplied.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { counted, showAll } from '../runtime/words.js';
import type { Excluded } from './clustering.js';

/** How the gaps were filled. */
export interface ImputationSummary {
  /** `'none'` for complete data, and `'supplied'` for data imputed elsewhere. */
  imputer: 'normal' | 'supplied' | 'none';
  /** The number of completed data sets. */
  imputations: number;
  /** The weight of the normal model's ridge prior; 0 is the Jeffreys prior. */
  ridge: number | null;
  convergence: Convergence | null;
}

export interface Study {
  roles: Roles;
  /** The input rows that are clustered. */
  rows: number[];
  excluded: Excluded[];
  /** On those rows, with their gaps. */
  variables: Variable[];
  /** By imputation, then variable: the values for its gaps. */
  fills: Float64Array[][];
  missingness: Missingness;
  imputation: ImputationSummary;
  warnings: Warning[];
  settings: object;
}

type Options = ColumnOptions & ImputerOptions;

/** `check` sees the rows before any time is spent on imputing them. */
export async function prepareStudy(
  data: IncompleteData,
  options: Options,
  job: Job,
  check: (variables: Variable[]) => void,
): Promise<Study> {
  const source = readIncomplete(data, options.id);
  if (!isTable(source)) return fromSupplied(source, options);

  const roles = assignRoles(source, options, { categories: 'never' });
  const base = leaveOut(roles, emptyRows(roles.variables), options);
  const variables = roles.variables.map((variable) => keepRows(variable, base.rows));
  const missingness = describeMissingness(roles.variables);
  const settings = { ...base.settings, ...imputerSettings(options) };
  check(variables);
  if (!variables.some(hasGaps)) {
    const imputation = { imputer: 'none', imputations: 1, ridge: null, convergence: null } as const;
    return {
      ...base,
      variables,
      fills: [variables.map(() => new Float64Array())],
      missingness,
      imputation,
      settings,
    };
  }
  const auxiliary = roles.auxiliary.map((variable) => keepRows(variable, base.rows)).filter(varies);
  const { imputer, chains, convergence, normalModel, warnings } = await drawImputations(
    [...variables, ...auxiliary],
    options,
    job,
  );
  return {
    ...base,
    variables,
    fills: chains.map(({ fills }) => fills),
    missingness,
    imputation: { imputer, imputations: chains.length, ridge: normalModel?.ridge ?? null, convergence },
    warnings: [...base.warnings, ...warnings],
    settings,
  };
}

const varies = ({ values }: Variable) => summarize(values).sd > 0;

function fromSupplied(supplied: Supplied, options: Options): Study {
  const needless = Object.keys(imputerRules).find((name) => Object.hasOwn(options, name));
  if (needless) {
    throw new LacunaError(
      'invalid-option',
      `\`${needless}\` has no use with data that are already imputed. Leave it out.`,
    );
  }
  const { completed, original, id } = supplied;
  const roles = assignRoles(completed[0], { ...options, id }, { categories: 'never' });
  const base = leaveOut(roles, original ? rowsWithoutValues(original, roles) : [], options);
  const columns = roles.variables.map(({ name }) => suppliedGaps(supplied, name, base.rows));
  const variables = columns.map(({ variable }) => variable);
  return {
    ...base,
    variables,
    fills: completed.map((_, index) => columns.map(({ fills }) => fills[index])),
    missingness: describeMissingness(variables),
    imputation: { imputer: 'supplied', imputations: completed.length, ridge: null, convergence: null },
  };
}

function rowsWithoutValues(table: Table, { variables, ids }: Roles): number[] {
  const columns = variables.map(({ name }) => findColumn(table.columns, name, 'columns'));
  return [...ids.keys()].filter((row) => columns.every((column) => valueAt(column, row) === null));
}

function leaveOut(roles: Roles, empty: number[], options: Options) {
  const left = new Set(empty);
  const ids: Id[] = empty.map((row) => roles.ids[row]);
  const rows = [...roles.ids.keys()].filter((row) => !left.has(row));
  if (rows.length === 0) throw new LacunaError('too-few-rows', 'Nothing is observed in any row.');
  const message = `Nothing is observed in ${counted(ids.length, 'row')} (${showAll(ids)}), so the label there is -1.`;
  return {
    roles,
    rows,
    excluded: ids.map((id) => ({ id, reason: 'nothing is observed' })),
    warnings: [...roles.warnings, ...(ids.length > 0 ? [{ code: 'empty-rows', message }] : [])],
    settings: columnSettings(roles, options),
  };
}

/** Spreads a value per clustered row over all input rows. */
export function perSubject<Value, Absent>(
  { roles, rows }: Study,
  values: ArrayLike<Value>,
  absent: Absent,
): (Value | Absent)[] {
  const result = new Array<Value | Absent>(roles.ids.length).fill(absent);
  rows.forEach((row, index) => (result[row] = values[index]));
  return result;
}
