// Decides what each column of a table is for.
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnName, columnNames } from '../runtime/rules.js';
import { counted, show, showAll } from '../runtime/words.js';
import { bandOrder, holdsBands } from './bands.js';
import { findColumn, findIdColumn } from './find-column.js';
import { type Id, looksLikeIdentifier, readIds } from './ids.js';
import { scanColumn } from './scan.js';
import { similarLevelsWarning, withOneSpelling } from './similar-levels.js';
import { type Column, type Table, numbersAsLevels, warningsAbout } from './table.js';
import { type Variable, toVariable } from './variable.js';

export const ID = {
  rule: columnName,
  help: 'The column that identifies subjects',
  otherwise: 'one called id, else the row number',
  common: true,
};

export const columnOptions = optionGroup('Columns', {
  id: ID,
  columns: {
    rule: columnNames,
    help: 'The columns to use',
    otherwise: 'every numeric one but the id',
    common: true,
  },
  exclude: { rule: columnNames, help: 'Columns to leave out' },
});
export type ColumnOptions = OptionsOf<typeof columnOptions>;

export const CATEGORICAL = {
  rule: columnNames,
  help: 'Numeric columns whose values are codes for categories',
};

export const categoryOptions = { ...columnOptions, ...optionGroup('Columns', { categorical: CATEGORICAL }) };
export type CategoryOptions = OptionsOf<typeof categoryOptions>;

/** The table with the columns that `categorical` names turned into categories, and with bands in their natural order. */
export function withCategories(table: Table, categorical: readonly string[] = []): Table {
  const named = new Set(categorical.map((name) => findColumn(table.columns, name, 'categorical')));
  const columns = table.columns.map((column): Column => {
    if (column.kind === 'text' && (named.has(column) || holdsBands(column))) {
      const order = column.order ?? bandOrder(column.levels);
      return {
        ...column,
        flaw: undefined,
        ...(order && { order }),
        ...(named.has(column) && { coded: true }),
      };
    }
    if (column.kind === 'text' || !named.has(column)) return column;
    return {
      kind: 'text',
      name: column.name,
      ...(column.label && { label: column.label }),
      coded: true,
      ...numbersAsLevels(column.values),
    };
  });
  return { ...table, columns };
}

/** The table as every job reads it: with those categories, and with one spelling for each level. */
export function readCategories(
  table: Table,
  { id, categorical }: Pick<CategoryOptions, 'id' | 'categorical'>,
): Table {
  return withOneSpelling(withCategories(table, categorical), id);
}

/** A column that was not used, and why. */
export interface SetAside {
  column: string;
  reason: string;
}

export interface Roles {
  ids: Id[];
  idColumn: string | null;
  variables: Variable[];
  /** Columns that inform imputation only. */
  auxiliary: Variable[];
  setAside: SetAside[];
  /** The names of those set aside for being constant. */
  constant: string[];
  warnings: Warning[];
}

export interface RolePolicy {
  /** Whether text columns are used always, when named in `columns`, or never. */
  categories: 'always' | 'named' | 'never';
  /** Whether columns without variation stay. */
  keepConstant?: boolean;
  /** Columns with another use, which are variables only if named in `columns`. */
  reserved?: readonly string[];
  /** Why a column is not used unless it is named in `columns`, if so. */
  unfit?: (column: Column) => string | undefined;
}

export const MOST_LEVELS = 50;
export const RESERVED = 'it is an outcome, a covariate, the class or the weight';
const CONSTANT = 'it is constant';
const IDENTIFIER = 'it is text with a level per row, like an identifier';
const NUMERAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** Why a column that was asked for is of no use, if so. */
function uselessBecause(variable: Variable, column: Column, keepConstant: boolean): string | undefined {
  const { observed, min, max } = scanColumn(variable.values);
  if (observed === 0) return 'nothing is observed';
  if (min === max && !keepConstant && !variable.censored) return CONSTANT;
  if (!variable.levels) return undefined;
  if (column.kind === 'text' && !column.coded && looksLikeIdentifier(column, observed)) return IDENTIFIER;
  if (variable.levels.length <= MOST_LEVELS) return undefined;
  return `it is text with ${counted(variable.levels.length, 'level')}, and the limit is ${MOST_LEVELS}`;
}

export function assignRoles(
  source: Table,
  options: CategoryOptions & { auxiliary?: readonly string[] },
  { categories, keepConstant = false, reserved = [], unfit }: RolePolicy,
): Roles {
  const table = readCategories(source, options);
  const named = (option: 'columns' | 'exclude' | 'auxiliary') =>
    new Set(options[option]?.map((name) => findColumn(table.columns, name, option)));
  const [chosen, excluded, helping] = [named('columns'), named('exclude'), named('auxiliary')];
  const idColumn = findIdColumn(table, options.id);
  if (idColumn && (chosen.has(idColumn) || helping.has(idColumn))) {
    throw new LacunaError(
      'invalid-option',
      `Column ${show(idColumn.name)} is the id, so it cannot be a variable too. Leave it out, or name another \`id\`.`,
    );
  }

  const warnings: Warning[] = [];
  const ids = readIds(table, idColumn, warnings);
  const roles: Roles = {
    ids,
    idColumn: idColumn?.name ?? null,
    variables: [],
    auxiliary: [],
    setAside: [],
    constant: [],
    warnings,
  };
  const setAside = ({ name }: Column, reason: string, warn = false) => {
    roles.setAside.push({ column: name, reason });
    if (warn)
      warnings.push({ code: 'column-set-aside', message: `Column ${show(name)} was set aside: ${reason}.` });
  };
  const use = (column: Column, list: Variable[]) => {
    const variable = toVariable(table, column);
    if (variable.levels && categories === 'never') {
      const holds = column.kind === 'text' && column.coded ? 'is `categorical`' : 'holds text';
      const message = `Column ${show(column.name)} ${holds} (${showAll(variable.levels)}), but must be numeric here.`;
      throw new LacunaError('not-numeric', message);
    }
    const reason = uselessBecause(variable, column, keepConstant);
    if (reason === CONSTANT) roles.constant.push(column.name);
    if (reason) setAside(column, reason, true);
    else {
      list.push(variable);
      warnings.push(...similarLevelsWarning(column.name, variable.levels ?? []));
    }
    return reason === undefined;
  };

  for (const column of new Set([...chosen, ...table.columns])) {
    const wanted =
      !excluded.has(column) &&
      (options.columns ? chosen.has(column) : !helping.has(column) && !reserved.includes(column.name));
    const plainText = column.kind === 'text' && !column.flaw && !column.coded && !chosen.has(column);
    const unfitFor = wanted && !chosen.has(column) ? unfit?.(column) : undefined;
    if (column === idColumn) setAside(column, 'it is the id');
    else if (unfitFor) setAside(column, unfitFor);
    else if (!wanted && helping.has(column)) {
      if (use(column, roles.auxiliary)) setAside(column, 'it only informs the imputation');
    } else if (!wanted && reserved.includes(column.name)) setAside(column, RESERVED);
    else if (!wanted) setAside(column, excluded.has(column) ? 'it was excluded' : 'it was not chosen');
    else if (categories === 'never' && column.kind === 'text' && column.coded && !chosen.has(column))
      setAside(column, 'it holds categories, and only numbers are clustered here', true);
    else if (plainText && column.levels.every((level) => level === '' || NUMERAL.test(String(level)))) {
      setAside(column, 'its numbers are held as text; convert them to use it', !table.notes);
    } else if (plainText && categories !== 'always') {
      const mixed = column.levels.some((level) => NUMERAL.test(String(level)));
      if (looksLikeIdentifier(column, table.rowCount)) setAside(column, IDENTIFIER);
      else if (holdsBands(column))
        setAside(column, 'it holds bands, which are categories unless `censored` names it', mixed);
      else if (column.levels.some((level) => /^[<>≤≥]=?\s*-?[\d.,]+$/.test(String(level))))
        setAside(column, 'it holds limits such as <0.1, which `censored` would read', mixed);
      else setAside(column, mixed ? 'it holds more text than numbers' : 'it is text', mixed);
    } else if (use(column, roles.variables) && looksLikeIdentifier(column, table.rowCount)) {
      warnings.push({
        code: 'looks-like-id',
        message:
          `Column ${show(column.name)} looks like an identifier, yet it was used as a measurement. ` +
          'If it is one, name it in `id` or `exclude`.',
      });
    }
  }

  if (roles.variables.length === 0) {
    const reasons = roles.setAside.slice(0, 8).map(({ column, reason }) => `${show(column)}: ${reason}`);
    const noticed = warningsAbout(table, []).map(({ message }) => message);
    throw invalidData([`No column is left to use (${reasons.join('; ')}).`, ...noticed].join(' '));
  }
  const used = [...roles.variables, ...roles.auxiliary].map(({ name }) => name);
  warnings.push(...warningsAbout(table, used));
  return roles;
}

/** The column options as resolved. */
export function columnSettings(
  { idColumn, variables }: Roles,
  { exclude = [], categorical = [] }: CategoryOptions,
) {
  return {
    id: idColumn,
    columns: variables.map(({ name }) => name),
    exclude: [...exclude],
    categorical: [...categorical],
  };
}
