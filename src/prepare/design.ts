// The strata and sampling units of a survey, or the clinics or families that subjects belong to.
import { findColumn } from '../data/find-column.js';
import type { SetAside } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import {
  type Column,
  type Table,
  type Value,
  rowPlace,
  typedAt,
  valueAt,
  warningsAbout,
} from '../data/table.js';
import { compareValues } from '../data/variable.js';
import { LacunaError, type Warning, invalidData, optionError } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import { type Design, designDf, pickDesign, unitCount } from '../statistics/design.js';

export interface DesignOptions {
  strata?: string;
  psu?: string;
}

/** The design, as a result reports it. */
export interface DesignSummary {
  /** Without `psu`, each subject is a unit. */
  units: number;
  strata: number;
  /** Of the parameters' intervals: units less strata, of those that hold a subject who was fitted. */
  df: number;
  /** The strata that have one unit. */
  lonelyStrata: Value[];
}

export interface Survey {
  /** By their names in the table. */
  columns: { strata: string | null; psu: string | null };
  /** Of all subjects. */
  design: Design;
  summary: DesignSummary;
  warnings: Warning[];
}

const OPTIONS = ['strata', 'psu'] as const;
// With fewer degrees of freedom, a standard error is itself uncertain by more than a quarter.
const FEW_DF = 8;

export const namesDesign = ({ strata, psu }: DesignOptions): boolean => (strata ?? psu) !== undefined;

/** The columns that the options name. `clustered` names those that were chosen for the model. */
export function designColumns(
  table: Table,
  given: DesignOptions & { frequencyWeights?: string },
  clustered: readonly string[] = [],
): Column[] {
  const columns = OPTIONS.flatMap((option) => {
    const name = given[option];
    if (name === undefined) return [];
    if (given.frequencyWeights !== undefined)
      throw optionError(
        `\`${option}\` needs a row per subject, so it cannot go with \`frequencyWeights\`. Repeat the rows, or name a survey's weights in \`samplingWeights\`.`,
      );
    const column = findColumn(table.columns, name, option);
    if (clustered.some((each) => findColumn(table.columns, each, 'columns') === column))
      throw optionError(`Column ${show(column.name)} is the \`${option}\`, so it cannot be clustered too.`);
    return column;
  });
  if (columns.length === 2 && columns[0] === columns[1])
    throw optionError(
      `Column ${show(columns[0].name)} is named in both \`strata\` and \`psu\`. Groups that were all sampled are strata; groups that stand for others are units.`,
    );
  return columns;
}

function readCells(table: Table, name: string, option: string): Value[] {
  const column = findColumn(table.columns, name, option);
  return Array.from({ length: table.rowCount }, (_, row) => {
    const cell = valueAt(column, row) === null ? null : typedAt(column, row);
    if (cell !== null) return cell;
    throw invalidData(
      `Column ${show(column.name)} has a missing value in ${rowPlace(table, row)}, but \`${option}\` needs a value for every subject. Fill it in, or remove the subject.`,
    );
  });
}

/** Each row's position among the sorted labels, so that a file's order changes no unit's number. */
function readLabels(tables: Table[], name: string, option: string) {
  const cells = tables.flatMap((table) => readCells(table, name, option));
  const labels = [...new Set(cells)].sort(compareValues);
  const positions = new Map(labels.map((label, at) => [label, at]));
  return {
    name: findColumn(tables[0].columns, name, option).name,
    labels,
    codes: Int32Array.from(cells, (cell) => positions.get(cell) ?? 0),
  };
}

/** Units with one label in two strata are two units. */
function nested(strata: Int32Array, labels: Int32Array): Design {
  const order = [...strata.keys()].sort((a, b) => strata[a] - strata[b] || labels[a] - labels[b]);
  const units = new Int32Array(order.length);
  const starts: number[] = [];
  let count = 0;
  order.forEach((subject, at) => {
    const opensStratum = at === 0 || strata[subject] !== strata[order[at - 1]];
    if (opensStratum) starts.push(count);
    if (opensStratum || labels[subject] !== labels[order[at - 1]]) count++;
    units[subject] = count - 1;
  });
  return { units, starts: Int32Array.from([...starts, count]) };
}

function designWarnings({ strata, psu }: Survey['columns'], { df, lonelyStrata }: DesignSummary): Warning[] {
  const warnings: Warning[] = [];
  if (lonelyStrata.length > 0)
    warnings.push({
      code: 'lonely-strata',
      message:
        `Column ${show(strata)} has only one ${psu === null ? 'subject' : 'sampling unit'} in ${lonelyStrata.length === 1 ? 'stratum' : 'the strata'} ${showAll(lonelyStrata)}. ` +
        'Such a unit is compared with the mean of all units, which errs toward wide intervals. To avoid that, merge each such stratum with a similar one.',
    });
  if (df < FEW_DF)
    warnings.push({
      code: 'few-units',
      message:
        `Column ${show(psu ?? strata)} leaves the design only ${counted(df, 'degree')} of freedom, so the standard errors are rough and the intervals wide. ` +
        (psu !== null && strata === null
          ? 'If these are all the sites of interest, and no sample of them, name the column in `strata` instead.'
          : 'Merging similar strata gives more.'),
    });
  return warnings;
}

/** `table` has a row per subject. `fitted` are the positions of those in the model, and `weights` theirs. */
export function readSurvey(
  table: Table,
  given: DesignOptions,
  fitted: ArrayLike<number>,
  weights?: Float64Array,
): Survey | undefined {
  if (!namesDesign(given)) return undefined;
  const tables = table.subpopulation ? [table, table.subpopulation.outside] : [table];
  const [strata, psu] = OPTIONS.map((option) => {
    const name = given[option];
    return name === undefined ? undefined : readLabels(tables, name, option);
  });
  const zeros = new Int32Array(sumOf(tables.map(({ rowCount }) => rowCount)));
  const { units, starts } = nested(strata?.codes ?? zeros, psu?.codes ?? zeros.map((_, subject) => subject));
  const design = { units: units.slice(0, table.rowCount), starts };
  const columns = { strata: strata?.name ?? null, psu: psu?.name ?? null };
  const summary = {
    units: unitCount(design),
    strata: starts.length - 1,
    df: designDf(pickDesign(design, fitted), weights),
    lonelyStrata: strata?.labels.filter((_, at) => starts[at + 1] - starts[at] === 1) ?? [],
  };
  if (summary.df === 0) {
    const fault = strata
      ? `No stratum of ${show(strata.name)} has two ${psu ? `units of ${show(psu.name)} with subjects` : 'subjects'} that can be used`
      : `All subjects that can be used are in one unit of ${show(columns.psu)}`;
    throw new LacunaError(
      'too-few-rows',
      `${fault}, so no variance can be estimated. ${strata ? 'Merge strata, or leave `strata` out.' : 'Leave `psu` out.'}`,
    );
  }
  const names = [strata, psu].flatMap((each) => each?.name ?? []);
  const noticed = warningsAbout(table, names);
  return { columns, design, summary, warnings: [...noticed, ...designWarnings(columns, summary)] };
}

/** Refuses imputed tables that do not agree on the design or the weights. */
export function checkSameDesign(
  [first, ...others]: readonly Table[],
  columns: readonly Pick<Column, 'name'>[],
): void {
  for (const { name } of columns) {
    const cellsIn = (table: Table) => findColumn(table.columns, name, 'psu');
    const own = cellsIn(first);
    for (const other of others.map(cellsIn))
      for (let row = 0; row < first.rowCount; row++)
        if (valueAt(other, row) !== valueAt(own, row))
          throw invalidData(
            `Column ${show(name)} differs between the imputed tables in ${rowPlace(first, row)}, but weights, strata and sampling units cannot be imputed.`,
          );
  }
}

/** With the true reason for the design's columns. */
export function withDesignReasons(setAside: SetAside[], survey: Survey | undefined): SetAside[] {
  const reasons = new Map([
    [survey?.columns.strata, 'it holds the strata'],
    [survey?.columns.psu, 'it holds the sampling units'],
  ]);
  return setAside.map(({ column, reason }) => ({ column, reason: reasons.get(column) ?? reason }));
}
