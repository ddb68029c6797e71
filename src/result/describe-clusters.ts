import { findColumn, findIdColumn } from '../data/find-column.js';
import { clusterCount, isLabels } from '../data/labels.js';
import { type CategoryOptions, categoryOptions, withCategories } from '../data/roles.js';
import { type Column, type Table, typedAt } from '../data/table.js';
import { isTable } from '../data/to-table.js';
import {
  type IncompleteData,
  completedColumns,
  incompleteTable,
  readIncomplete,
} from '../impute/supplied.js';
import { readSurvey } from '../prepare/design.js';
import { type Clustering, fittedId } from './clustering.js';
import { invalidData } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import { isRecord } from '../runtime/rules.js';
import { counted, show } from '../runtime/words.js';
import { type Description, describeTable } from '../synthesize/describe.js';

/** Any result with labels: a method's, or one from `kMeans` or `fuzzyCMeans`. */
export type Labelled = Pick<Clustering, 'labels'> &
  Partial<
    Pick<Clustering, 'ids' | 'variables' | 'description' | 'settings' | 'samplingWeights' | 'design'>
  > & {
    imputationLabels?: number[][];
  };

/**
 * Means and SDs with ANOVA, or shares with chi-square, of every column by cluster. The data have a row per subject, in
 * the result's order, and may hold columns that the fit never saw. A method's result already has this for its own input.
 *
 * @example
 * const { columns } = describeClusters(followUp, result, { columns: ['died', 'admissions'] });
 */
export function describeClusters(
  data: IncompleteData,
  result: Labelled,
  options?: CategoryOptions,
): Description {
  const given = checkOptions(options, categoryOptions);
  const labels = isRecord(result) ? result.labels : undefined;
  if (!isLabels(labels)) {
    throw invalidData(
      'describeClusters takes the data and then a result, whose labels are whole numbers from -1.',
    );
  }
  const source = readIncomplete(data, given);
  const table = isTable(source) ? withCategories(source, given.categorical) : incompleteTable(source);
  const fitted = table.columns.find(({ name }) => name === fittedId(result));
  const id = findIdColumn(table, given.id ?? fitted?.name);
  checkRows(table, id, result);

  const named = (option: 'columns' | 'exclude') =>
    given[option]?.map((name) => findColumn(table.columns, name, option));
  const excluded = named('exclude') ?? [];
  const columns = (named('columns') ?? table.columns).filter((column) => !excluded.includes(column));
  const k = result.description?.columns.at(0)?.raw.counts.length ?? clusterCount(labels);
  const groups = {
    labels,
    k,
    clustered: result.variables ?? [],
    id: id?.name ?? null,
    ...surveyOf(table, result),
  };
  if (isTable(source))
    return withSavedImputations(describeTable({ ...table, columns }, groups), result.description);

  const rows = [...Array.from(labels).keys()].filter((row) => labels[row] >= 0);
  const byImputation =
    result.imputationLabels?.length === source.completed.length ? result.imputationLabels : undefined;
  const labelings = source.completed.map((_, index) =>
    rows.map((row) => (byImputation?.[index] ?? labels)[row]),
  );
  const imputed = { labelings, completed: completedColumns(source, rows) };
  return describeTable({ ...table, columns }, { ...groups, imputed });
}

/** A result keeps its sampling weights, but its strata and units must be read from the data again. */
function surveyOf(table: Table, { labels, settings, samplingWeights, design }: Labelled) {
  if (!samplingWeights && !design) return {};
  const named = (settings ?? {}) as Partial<Record<'samplingWeights' | 'strata' | 'psu', string | null>>;
  const lacking = [named.strata, named.psu].find(
    (name) => name && !table.columns.some((column) => column.name.toLowerCase() === name.toLowerCase()),
  );
  if (lacking)
    throw invalidData(
      `The result has a design, which the tests must allow for, but the data have no column ${show(lacking)}. Add it.`,
    );
  const survey = readSurvey(table, { strata: named.strata ?? undefined, psu: named.psu ?? undefined }, [
    ...labels.keys(),
  ]);
  return {
    weights: samplingWeights && Float64Array.from(samplingWeights),
    design: survey?.design,
    ofDesign: [named.samplingWeights, named.strata, named.psu].flatMap((name) => name ?? []),
  };
}

function checkRows(table: Table, id: Column | undefined, result: Labelled): void {
  const { labels, ids, settings } = result;
  if (labels.length !== table.rowCount) {
    throw invalidData(
      `The result has ${counted(labels.length, 'subject')}, but the data have ${counted(table.rowCount, 'row')}. Give a row per subject.`,
    );
  }
  // Without an id column, a result's ids are only row numbers.
  const odd =
    id && ids && (settings as { id?: unknown } | undefined)?.id !== null
      ? ids.findIndex((each, row) => String(typedAt(id, row)) !== String(each))
      : -1;
  if (!id || odd < 0) return;
  throw invalidData(
    `Row ${odd + 1} has id ${show(typedAt(id, odd))}, where the result has ${show(ids?.[odd])}. Put the rows in the result's order.`,
  );
}

/** A result keeps no imputed values, but it keeps their description. That holds for a column whose observed part is the same. */
function withSavedImputations(fresh: Description, saved: Description | undefined): Description {
  const byName = new Map(saved?.columns.map((column) => [column.column, column]));
  const columns = fresh.columns.map((column) => {
    const twin = byName.get(column.column);
    return twin && JSON.stringify(twin.raw) === JSON.stringify(column.raw)
      ? { ...column, imputed: structuredClone(twin.imputed) }
      : column;
  });
  return { ...fresh, columns, imputedSizes: structuredClone(saved?.imputedSizes ?? null) };
}
