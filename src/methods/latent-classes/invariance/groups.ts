// The column of `invariance`, from the table to each subject's group. What cannot be compared is refused before any fit.
import { checkColumns } from '../../../checks/role-checks.js';
import { distinctValues, positionsAmong } from '../../../data/encoding.js';
import { findColumn } from '../../../data/find-column.js';
import { sumOf } from '../../../data/sum.js';
import type { Table, Value } from '../../../data/table.js';
import { pickValues, toVariable } from '../../../data/variable.js';
import type { Dataset, Item } from '../../../mixture/dataset.js';
import { range } from '../../../mixture/parameters.js';
import type { Survey } from '../../../prepare/design.js';
import type { Weighting } from '../../../prepare/weights.js';
import { LacunaError, type Warning, invalidData, optionError } from '../../../runtime/errors.js';
import { counted, percent, show, showAll } from '../../../runtime/words.js';
import { designDf, pickDesign } from '../../../statistics/design.js';
import { dot, inverseInformation } from '../../../statistics/symmetric.js';

const MOST_GROUPS = 20;
const LEAST_SUBJECTS = 10;
const MOST_INFLATION = 1e9;

export interface Groups {
  column: string;
  names: Value[];
  /** By group, the positions of its members among the rows that are fitted, and the subjects that those stand for. */
  members: number[][];
  sizes: number[];
  /** The subjects without a group. */
  missing: number;
  /** The least degrees of freedom that the design leaves any group. */
  df: number;
  warnings: Warning[];
}

interface GroupOptions {
  invariance?: string;
  columns?: readonly string[];
  covariates?: readonly string[];
  membership?: readonly string[];
  factors?: number;
}

/** The name of the column of groups, if there is one, so that it is not clustered. */
export function groupColumns(table: Table, given: GroupOptions, isImputed: boolean): string[] {
  if (given.invariance === undefined) return [];
  const column = findColumn(table.columns, given.invariance, 'invariance');
  const isIn = (option: 'columns' | 'covariates') =>
    given[option]?.some((name) => findColumn(table.columns, name, option) === column);
  const refuse = (fault: string) => optionError(`\`invariance\` cannot go with ${fault}.`);
  if (isImputed)
    throw refuse(
      'data that are already imputed. Give the data with their missing values, which the model integrates out',
    );
  if (given.membership?.length)
    throw refuse('`membership`, since it gives the groups shares of their own by itself. Run the two apart');
  if (given.factors) throw refuse('`factors`. Compare the groups without the factor');
  for (const option of ['columns', 'covariates'] as const)
    if (isIn(option))
      throw optionError(
        `Column ${show(column.name)} holds the groups of \`invariance\`, so leave it out of \`${option}\`.`,
      );
  return [column.name];
}

/** Each row's position among the column's values; NaN where it has none. */
function readCodes(table: Table, name: string) {
  const variable = toVariable(table, findColumn(table.columns, name, 'invariance'));
  if (variable.levels) return { name: variable.name, levels: variable.levels, values: variable.values };
  const levels = distinctValues(variable.values, Infinity) ?? [];
  return { name: variable.name, levels, values: positionsAmong(levels, variable.values) };
}

function checkSizes({ column, names, sizes }: Pick<Groups, 'column' | 'names' | 'sizes'>): void {
  const subject = `Column ${show(column)} has ${counted(names.length, 'group')}`;
  if (names.length < 2)
    throw invalidData(
      `${subject} among the subjects that can be used, and \`invariance\` needs two or more.`,
    );
  if (names.length > MOST_GROUPS)
    throw new LacunaError(
      'too-large',
      `${subject}, and the limit for \`invariance\` is ${MOST_GROUPS}. Merge them, or name a column of many sites in \`psu\`.`,
    );
  const tiny = names.filter((_, g) => sizes[g] < LEAST_SUBJECTS);
  if (tiny.length > 0)
    throw new LacunaError(
      'too-few-rows',
      `\`invariance\` needs ${LEAST_SUBJECTS} subjects in each group, and column ${show(column)} has fewer in ${showAll(tiny)}. Merge small groups, or name their values in \`missingCodes\`.`,
    );
}

/** What the model is fitted to. `data` has a row for each of the table's `rows`. */
interface Fitted {
  rows: number[];
  weighting: Weighting;
  survey: Survey | undefined;
  columns: { name: string }[];
  data: Dataset<Item>;
}

/** Whether, among these rows, no term is constant or follows from the others. */
function areIndependent(terms: Float64Array[], members: number[]): boolean {
  const changes = terms.map((term) => pickValues(term, members).map((value) => value - term[members[0]]));
  return inverseInformation((i, j) => dot(changes[i], changes[j]), terms.length, MOST_INFLATION) !== null;
}

/** Refuses a group in which some parameter of the free classes has nothing to rest on. */
function checkMembers(group: string, members: number[], { columns, data }: Fitted): void {
  const absent = columns.filter((_, j) => members.every((at) => Number.isNaN(data.indicators[j].values[at])));
  if (absent.length > 0)
    throw invalidData(
      `No one in ${group} has a value in ${showAll(absent.map(({ name }) => name))}, so \`invariance\` cannot compare that. Leave it out.`,
    );
  if (data.covariates && !areIndependent(data.covariates, members))
    throw invalidData(
      `In ${group} one of the \`covariates\` does not vary or lacks a level, so \`invariance\` cannot fit its effects there. Leave it out, or merge its levels.`,
    );
}

function missingWarning({ column, missing, sizes }: Pick<Groups, 'column' | 'missing' | 'sizes'>): Warning[] {
  const message = `Column ${show(column)} is missing for ${counted(missing, 'subject')} (${percent(missing / (missing + sumOf(sizes)))}). They have a class, but are left out of the comparison of the groups.`;
  return missing > 0 ? [{ code: 'missing-groups', message }] : [];
}

export function readGroups(table: Table, { invariance }: GroupOptions, fitted: Fitted): Groups | undefined {
  if (invariance === undefined) return undefined;
  const { rows, weighting, survey } = fitted;
  const variable = readCodes(table, invariance);
  const column = variable.name;
  const codes = pickValues(variable.values, rows);
  const weighed = range(rows.length).filter((at) => weighting.weights[at] > 0);
  const byLevel = variable.levels.map((name) => ({ name, members: new Array<number>() }));
  for (const at of weighed) if (!Number.isNaN(codes[at])) byLevel[codes[at]].members.push(at);
  const held = byLevel.filter(({ members }) => members.length > 0);
  const subjectsIn = (some: number[]) => Math.round(sumOf(pickValues(weighting.counts, some)));
  const groups = {
    column,
    names: held.map(({ name }) => name),
    members: held.map(({ members }) => members),
    sizes: held.map(({ members }) => subjectsIn(members)),
    missing: subjectsIn(weighed.filter((at) => Number.isNaN(codes[at]))),
  };
  checkSizes(groups);
  const dfs = held.map(({ name, members }) => {
    const group = `group ${show(name)} of ${show(column)}`;
    checkMembers(group, members, fitted);
    const df = survey
      ? designDf(
          pickDesign(
            survey.design,
            members.map((at) => rows[at]),
          ),
        )
      : Infinity;
    if (df > 0) return df;
    throw new LacunaError(
      'too-few-rows',
      `\`invariance\` needs each group in two or more sampling units of one stratum, and ${group} is not. If the groups are the sites themselves, leave \`psu\` out.`,
    );
  });
  const warnings = [...checkColumns(table, 'covariate', [variable]), ...missingWarning(groups)];
  return { ...groups, df: Math.min(...dfs), warnings };
}
