// The first steps of every method that imputes: choose columns, leave out empty rows, and complete the rest.
import { findColumn } from '../data/find-column.js';
import { STANDARDIZE } from '../data/matrix.js';
import { type Roles, categoryOptions, columnSettings, withCategories } from '../data/roles.js';
import { type Table, valueAt } from '../data/table.js';
import { isTable } from '../data/to-table.js';
import {
  type Variable,
  atLimits,
  filled,
  hasGaps,
  keepRows,
  summarize,
  toVariable,
} from '../data/variable.js';
import { diagnose } from '../impute/diagnostics.js';
import {
  type ImputerDefaults,
  burnInOf,
  drawImputations,
  imputerOptions,
  resolveImputer,
} from '../impute/imputer.js';
import { type Missingness, describeMissingness } from '../impute/missingness.js';
import { plausibilityWarning } from '../impute/plausibility.js';
import type { ImputationSummary } from '../impute/summary.js';
import {
  type IncompleteData,
  type Supplied,
  completedColumns,
  incompleteTable,
  readIncomplete,
  suppliedGaps,
} from '../impute/supplied.js';
import { IMPUTE_AGAIN, checkColumns, withCodesRemedy } from '../checks/role-checks.js';
import { type Findings, byDistance } from '../prepare/checks.js';
import { remedyOptions } from '../prepare/options.js';
import type { Preparation } from '../prepare/preparation.js';
import { prepare } from '../prepare/prepare.js';
import { cellRemedies, remedySettings } from '../prepare/remedy.js';
import { type Excluded, leftOut, spreadOver } from '../result/clustering.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { type Job, runOptions } from '../runtime/job.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { show } from '../runtime/words.js';
import type { CompletedColumn } from '../synthesize/describe.js';
import { type Shift, shifted } from '../outcome/data-sets.js';
import { outcomeOptions } from '../outcome/options.js';
import { type OutcomePlan, outcomeColumns, planOutcomes } from '../outcome/plan.js';
import { verdictOptions } from '../verdict/options.js';

export const studyOptions = {
  ...categoryOptions,
  ...optionGroup('Clustering', { standardize: STANDARDIZE }),
  ...remedyOptions,
  ...imputerOptions,
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
type StudyOptions = OptionsOf<typeof studyOptions>;

export interface Study {
  /** With its gaps. */
  table: Table;
  /** The input rows that are clustered. */
  rows: number[];
  completed: CompletedColumn;
  outcomes: OutcomePlan;
  roles: Roles;
  findings: Findings;
  preparation: Preparation;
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

// Implausible imputations get a warning only if they make up this share of a column, since fewer hardly move clusters.
const SWAYS_CLUSTERS = 0.01;
// About the least work of a whole job, by which workers are started while the table is still being prepared.
const LEAST_OPERATIONS_PER_CELL = 20_000;

/** `check` sees the variables before any time is spent on imputing them. */
export async function prepareStudy(
  data: IncompleteData,
  options: StudyOptions,
  job: Job,
  check: (variables: Variable[]) => unknown,
  defaults?: ImputerDefaults,
): Promise<Study> {
  const source = readIncomplete(data, options);
  if (!isTable(source)) {
    const study = fromSupplied(source, options);
    check(study.variables);
    return study;
  }

  job.startWorkers(LEAST_OPERATIONS_PER_CELL * source.rowCount * source.columns.length);
  const base = begin(source, undefined, options);
  const { roles, rows } = base;
  const variables = roles.variables.map((variable) => keepRows(variable, rows));
  const auxiliary = roles.auxiliary
    .map((variable) => keepRows(variable, rows))
    .filter(({ values }) => summarize(values).sd > 0);
  const modelled = [...variables, ...auxiliary];
  const imputer = resolveImputer(modelled, options, defaults);
  check(variables);

  const drawn = variables.some(hasGaps) ? await drawImputations(modelled, imputer, job) : undefined;
  const fills = drawn?.chains.map((chain) => chain.fills) ?? [variables.map(() => new Float64Array())];
  const positions = new Map((drawn ? modelled : []).map(({ name }, j) => [name, j]));
  return {
    ...base,
    variables,
    fills,
    completed(name, imputation) {
      const j = positions.get(name);
      return j === undefined
        ? undefined
        : { ...modelled[j], values: filled(modelled[j], fills[imputation][j]) };
    },
    missingness: describeMissingness(roles.variables),
    imputation: {
      imputer: drawn ? imputer.imputer : 'none',
      imputations: fills.length,
      ridge: (drawn?.normalModel ?? drawn?.mixtureModel)?.ridge ?? null,
      ...(drawn?.mixtureModel && { components: drawn.mixtureModel.components }),
      convergence: drawn?.convergence ?? null,
      diagnostics: drawn ? diagnose(variables, drawn.chains) : [],
    },
    warnings: [
      ...base.warnings,
      ...(drawn ? [...drawn.warnings, ...plausibilityWarning(variables, drawn.chains, SWAYS_CLUSTERS)] : []),
    ],
    settings: { ...base.settings, ...imputer, burnIn: drawn?.burnIn ?? burnInOf(imputer) },
  };
}

function fromSupplied(supplied: Supplied, options: StudyOptions): Study {
  const needless = [
    ...Object.keys(imputerOptions).filter((name) => Object.hasOwn(options, name)),
    ...cellRemedies(options),
  ].at(0);
  if (needless) {
    throw new LacunaError(
      'invalid-option',
      `\`${needless}\` has no use with data that are already imputed. Leave it out.`,
    );
  }
  const { completed, original, id } = supplied;
  const base = begin(completed[0], original ?? completed[0], { ...options, id }, incompleteTable(supplied));
  const columns = base.roles.variables.map(({ name }) => suppliedGaps(supplied, name, base.rows));
  const variables = columns.map(({ variable, fills }, j) => {
    const { transform } = base.roles.variables[j];
    if (transform && fills.some((each) => each.some((value) => value < 0))) {
      throw new LacunaError(
        'invalid-data',
        `Some imputed values of ${show(variable.name)} are negative, so it cannot have a \`transform\`.`,
      );
    }
    return { ...variable, transform };
  });
  const chains = completed.map((_, index) => ({ fills: columns.map(({ fills }) => fills[index]) }));
  return {
    ...base,
    warnings: withCodesRemedy(base.warnings, IMPUTE_AGAIN),
    outcomes: { ...base.outcomes, warnings: withCodesRemedy(base.outcomes.warnings, IMPUTE_AGAIN) },
    variables,
    fills: chains.map(({ fills }) => fills),
    completed: completedColumns(supplied, base.rows),
    missingness: describeMissingness(variables),
    imputation: {
      imputer: 'supplied',
      imputations: completed.length,
      ridge: null,
      convergence: null,
      diagnostics: diagnose(variables, chains),
    },
  };
}

/**
 * Gives the columns of `source` their roles, and leaves out the empty rows. For data that were imputed elsewhere, a
 * row is empty if it is so in `incomplete`, and `gapped` is the table with its imputed cells missing again.
 */
function begin(source: Table, incomplete: Table | undefined, options: StudyOptions, gapped?: Table) {
  const related = outcomeColumns(source, options, options.columns);
  const policy = { categories: 'named', reserved: related.all, imputes: true, shapes: byDistance } as const;
  const { roles, findings, preparation, table: remedied } = prepare(source, options, policy);
  const table = incomplete ?? withCategories(remedied, options.categorical);
  const columns = roles.variables.map(({ name }) => findColumn(table.columns, name, 'columns'));
  const limited = roles.variables.filter(({ censored }) => censored).map(atLimits);
  const isEmpty = roles.ids.map(
    (_, row) =>
      columns.every((column) => valueAt(column, row) === null) &&
      limited.every((values) => Number.isNaN(values[row])),
  );
  const rows = [...isEmpty.keys()].filter((row) => !isEmpty[row]);
  const ids = roles.ids.filter((_, row) => isEmpty[row]);
  if (rows.length === 0) throw new LacunaError('too-few-rows', 'Nothing is observed in any row.');
  const { excluded, warnings } = leftOut(ids);
  return {
    table: gapped ?? table,
    roles,
    findings,
    preparation,
    outcomes: planOutcomes(gapped ?? table, related, options, {
      variables: gapped
        ? roles.variables.map(({ name, transform }) => ({
            ...toVariable(gapped, findColumn(gapped.columns, name, 'columns')),
            transform,
          }))
        : roles.variables,
      imputes: true,
    }),
    rows,
    excluded,
    warnings: [
      ...roles.warnings,
      ...checkColumns(remedied, 'clustered', roles.variables),
      ...checkColumns(remedied, 'auxiliary', roles.auxiliary),
      ...warnings,
    ],
    settings: {
      ...columnSettings(roles, options),
      ...remedySettings(preparation, options, remedyOptions),
    },
  };
}

/** Spreads a value per clustered row over all input rows. */
export function perSubject<Value, Absent>(
  { roles, rows }: Pick<Study, 'roles' | 'rows'>,
  values: ArrayLike<Value>,
  absent: Absent,
): (Value | Absent)[] {
  return spreadOver(roles.ids.length, rows, values, absent);
}

/** The same imputations, shifted. */
export function shiftedStudy(study: Study, shift: Shift): Study {
  const { variables } = study;
  const fills = study.fills.map((each) =>
    each.map((values, j) => (j < variables.length ? shifted(variables[j], values, shift) : values)),
  );
  const completed: CompletedColumn = (name, imputation) => {
    const j = variables.findIndex((variable) => variable.name === name);
    return j < 0
      ? study.completed(name, imputation)
      : { ...variables[j], values: filled(variables[j], fills[imputation][j]) };
  };
  return { ...study, fills, completed };
}
