import type { Id } from '../data/ids.js';
import { type SetAside, categoryOptions, columnSettings } from '../data/roles.js';
import { type Column, type Columns, type Table, cellsOf } from '../data/table.js';
import { type Data, checkCells, toTable } from '../data/to-table.js';
import { type Variable, filled, hasGaps } from '../data/variable.js';
import { checkColumns } from '../checks/role-checks.js';
import { skewedWarning } from '../checks/warnings.js';
import { remedyOptions } from '../prepare/options.js';
import type { Preparation } from '../prepare/preparation.js';
import { prepare } from '../prepare/prepare.js';
import { remedySettings } from '../prepare/remedy.js';
import { Job, runOptions } from '../runtime/job.js';
import { type OptionsOf, checkOptions } from '../runtime/options.js';
import { VERSION } from '../runtime/version.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { counted, showAll } from '../runtime/words.js';
import { type Trace, tracesOf } from './chains.js';
import { type ColumnDiagnostics, diagnose } from './diagnostics.js';
import {
  IMPUTER_STAGES,
  type Imputations,
  type Imputer,
  burnInOf,
  drawImputations,
  imputerOptions,
  resolveImputer,
} from './imputer.js';
import { type Missingness, describeMissingness, emptyRows } from './missingness.js';
import { plausibilityWarning } from './plausibility.js';

export const imputeOptions = { ...categoryOptions, ...remedyOptions, ...imputerOptions, ...runOptions };
export type ImputeOptions = OptionsOf<typeof imputeOptions>;

export interface ImputeResult extends Omit<Imputations, 'chains' | 'burnIn'> {
  format: 1;
  /** Of Lacuna. A result saved by 0.1.0 has none. */
  version: string;
  method: 'impute';
  imputer: Imputer;
  ids: Id[];
  /** The columns in the imputation model. */
  variables: string[];
  /** The completed data sets, with every column of the input. One only, if nothing was missing. */
  tables: Columns[];
  missingness: Missingness;
  traces: Trace[];
  /** Per column with gaps. */
  diagnostics: ColumnDiagnostics[];
  preparation: Preparation;
  setAside: SetAside[];
  /** Every option as resolved. Passing it back repeats the run. */
  settings: object;
}

/**
 * Fills the gaps of a table several times over, so that the spread between the copies shows what is not known
 * (Rubin 1987). Observed cells are never changed, unless a remedy is asked for.
 *
 * @example
 * const { tables } = await impute(rows, { imputations: 20, bounds: 'observed' });
 */
export async function impute(data: Data, options?: ImputeOptions): Promise<ImputeResult> {
  const given = checkOptions(options, imputeOptions);
  const job = new Job(given);
  job.forecast.foresee(IMPUTER_STAGES);
  const { table, roles, preparation } = prepare(toTable(data), given, {
    categories: given.imputer === undefined || given.imputer === 'chained' ? 'always' : 'named',
    imputes: true,
    onlyImputes: true,
    // Matching draws only values that occur, so skew harms only the models that assume normality.
    shapes(profiles) {
      const all = profiles.map(({ variable }) => variable);
      if (resolveImputer(all, given).imputer === 'chained' && given.imputeWith !== 'linear') return [];
      return skewedWarning(profiles.filter(({ variable }) => !variable.transform && hasGaps(variable)));
    },
  });
  const variables = [...roles.variables, ...roles.auxiliary];
  const incomplete = variables.some(hasGaps);
  const settings = resolveImputer(variables, given);
  const needed = incomplete ? settings : { ...settings, imputations: 1, burnIn: 1 };
  checkCells(table.rowCount * needed.imputations, table.columns.length, 'Lower `imputations`.');

  const drawn = await drawImputations(variables, needed, job, true);
  const warnings = [
    ...roles.warnings,
    ...checkColumns(table, 'clustered', variables),
    ...(incomplete
      ? [...drawn.warnings, ...plausibilityWarning(variables, drawn.chains)]
      : [NOTHING_MISSING]),
  ];
  const empty = emptyRows(variables);
  if (empty.length > 0) {
    const which = `${counted(empty.length, 'row')} (${showAll(empty.map((row) => roles.ids[row]))})`;
    warnings.push({
      code: 'empty-rows' as const,
      message: `Nothing is observed in ${which}, so all their values are drawn from the model.`,
    });
  }
  return {
    format: 1,
    version: VERSION,
    method: 'impute',
    imputer: settings.imputer,
    ids: roles.ids,
    variables: variables.map(({ name }) => name),
    tables: drawn.chains.map(({ fills }) => complete(table, variables, fills, roles.constant)),
    missingness: describeMissingness(variables),
    convergence: drawn.convergence,
    traces: tracesOf(variables, drawn.chains),
    diagnostics: diagnose(variables, drawn.chains),
    normalModel: drawn.normalModel,
    mixtureModel: drawn.mixtureModel,
    equations: drawn.equations,
    preparation,
    setAside: roles.setAside.filter(({ column }) => !roles.auxiliary.some(({ name }) => name === column)),
    warnings: mergeWarnings(warnings),
    settings: {
      ...columnSettings(roles, given),
      ...remedySettings(preparation, given, imputeOptions),
      ...settings,
      burnIn: incomplete ? drawn.burnIn : burnInOf(settings),
      seed: job.seed,
    },
  };
}

const NOTHING_MISSING = {
  code: 'nothing-missing' as const,
  message: 'No cell is missing, so the one table returned is the data.',
};

/** Columns outside the model pass through, except that the gaps of a constant one get its value. */
function complete(table: Table, variables: Variable[], fills: Float64Array[], constant: string[]): Columns {
  const positions = new Map(variables.map(({ name }, j) => [name, j]));
  const completed = (column: Column) => {
    const j = positions.get(column.name);
    if (j !== undefined) {
      const { levels } = variables[j];
      return Array.from(filled(variables[j], fills[j]), (value) => levels?.[value] ?? value + 0);
    }
    const cells = cellsOf(column, table.rowCount);
    return constant.includes(column.name) ? cells.fill(cells.find((cell) => cell !== null) ?? null) : cells;
  };
  return Object.fromEntries(table.columns.map((column) => [column.name, completed(column)]));
}
