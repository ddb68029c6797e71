// The model integrates gaps out, so there is nothing in it to shift. For a sensitivity analysis they are imputed
// after all, and the shifted tables fitted together, as imputations made elsewhere are.
import { findColumn } from '../../data/find-column.js';
import { type Column, type Table, pickRows, toLevels } from '../../data/table.js';
import { type Variable, filled, keepRows } from '../../data/variable.js';
import { drawImputations, resolveImputer } from '../../impute/imputer.js';
import { completedColumns, suppliedGaps, suppliedVersions } from '../../impute/supplied.js';
import { outcomeWeights } from '../../prepare/weights.js';
import { spreadOver } from '../../result/clustering.js';
import type { Job } from '../../runtime/job.js';
import { withDefaults } from '../../runtime/options.js';
import { type Shift, shifted } from '../../outcome/data-sets.js';
import type { Grouping } from '../../outcome/grouping.js';
import type { Recluster } from '../../outcome/sensitivity.js';
import { isNumber } from './columns.js';
import { type Resolved, latentClassesOptions } from './options.js';
import type { PreparedTable } from './sample.js';

const IMPUTATIONS = 5;

/** By imputation, then variable: the values for its gaps. */
async function imputedValues(
  job: Job,
  { supplied, rows }: PreparedTable,
  variables: Variable[],
): Promise<Float64Array[][]> {
  if (supplied) {
    const byColumn = variables.map(({ name }) => suppliedGaps(supplied, name, rows).fills);
    return supplied.completed.map((_, index) => byColumn.map((fills) => fills[index]));
  }
  const { chains } = await drawImputations(
    variables,
    resolveImputer(variables, { imputer: 'chained', imputations: IMPUTATIONS }),
    job,
  );
  return chains.map(({ fills }) => fills);
}

export function reclusterer(
  job: Job,
  sample: PreparedTable,
  given: Resolved,
  fit: (tables: Table[], options: Resolved) => Promise<Pick<Grouping, 'labels' | 'sizes' | 'posterior'>>,
): Recluster {
  const { table, rows, columns, weights, supplied, preparation } = sample;
  let drawn: Promise<Float64Array[][]> | undefined;

  async function tablesFor(shift: Shift): Promise<Table[]> {
    const variables = sample.variables.map((variable) => keepRows(variable, rows));
    return (await (drawn ??= imputedValues(job, sample, variables))).map((fills) => {
      const completed = variables.map((variable, j): Column => {
        const { name, levels } = variable;
        const { kind, floor, ceiling } = columns[j];
        const moved = shifted(variable, fills[j], shift);
        const [least, most] = [floor ?? -Infinity, ceiling ?? Infinity];
        // A count stays whole.
        const values = filled(
          variable,
          moved === fills[j] || kind === 'continuous'
            ? moved
            : moved.map((value) =>
                Math.max(least, Math.min(most, isNumber(kind) ? value : Math.round(value))),
              ),
        );
        return levels
          ? {
              kind: 'text',
              name,
              coded: true,
              order: levels,
              ordinal: kind === 'ordinal',
              ...toLevels(values.length, (row) => levels[values[row]]),
            }
          : { kind: 'number', name, values };
      });
      const weight = weights
        ? [pickRows(findColumn(table.columns, weights.column, weights.option), rows)]
        : [];
      return { kind: 'table', rowCount: rows.length, columns: [...completed, ...weight] };
    });
  }

  return async (shift, k) => {
    const { robust, select, starts, maxIterations, tolerance, structure, covariance, pairs, factors } = given;
    const options = withDefaults(
      {
        robust,
        select,
        starts,
        maxIterations,
        tolerance,
        structure,
        covariance,
        pairs,
        factors,
        ...(weights && { [weights.option]: weights.column }),
        k: k ?? given.k,
        // The default k depends on stability.
        bootstraps: select === 'groups' && typeof (k ?? given.k) !== 'number' ? given.bootstraps : 0,
        standardErrors: false,
        columns: columns.map(({ name }) => name),
        kinds: Object.fromEntries(columns.map(({ name, kind }) => [name, kind])),
        transform: Object.fromEntries(preparation.transforms.map(({ column, kind }) => [column, kind])),
      },
      latentClassesOptions,
    );
    const tables = await tablesFor(shift);
    const { labels, sizes, posterior } = await fit(tables, options);
    const names = columns.map(({ name }) => name);
    const shiftedTables = { completed: tables, original: undefined, id: undefined };
    const others = supplied && completedColumns(supplied, rows);
    const overlaps = sample.outcomes.columns.all.some((name) => names.includes(name));
    return {
      labels: spreadOver(table.rowCount, rows, labels, -1),
      sizes,
      posterior: spreadOver(table.rowCount, rows, posterior ?? [], null),
      ...outcomeWeights(weights, sample.survey),
      reimputed: !supplied,
      ...((overlaps || others) && {
        imputations: tables.length,
        completed: (name: string, index: number) =>
          names.includes(name) ? suppliedVersions(shiftedTables, name)[index] : others?.(name, index),
      }),
    };
  };
}
