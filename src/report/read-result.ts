import type { Clock } from '../data/clock.js';
import { displayOrder, inListedOrder, unlistedIn } from '../data/display-order.js';
import type { Value } from '../data/table.js';
import { toTable } from '../data/to-table.js';
import type { Context } from '../drawing/context.js';
import { visitsForModel } from '../longitudinal/schedule/new-data.js';
import { methodNamed } from '../methods/index.js';
import { presentationOf } from '../methods/presentations.js';
import type { Orders } from '../prepare/ordered.js';
import { prepareAgain } from '../prepare/preparation.js';
import { type Clustering, clusterNames, fittedId, namesFor } from '../result/clustering.js';
import { nounOf } from '../result/noun.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { isRecord } from '../runtime/rules.js';
import { FORMAT } from '../runtime/version.js';
import { show, showAll } from '../runtime/words.js';
import type { Description } from '../synthesize/describe.js';
import type { Account } from './account.js';
import { clusteringAccount } from './accounts/clustering.js';
import { type Reportable, accountantOf } from './analyses.js';
import type { PlotOptions } from './options.js';

/** Those that the file of the data had. */
function savedLabels(result: Reportable): NonNullable<Description['labels']> {
  if (result.method !== 'shortForm') return (result as Partial<Clustering>).description?.labels ?? [];
  return result.model.fields.flatMap(({ name, label }) => (label ? { column: name, label } : []));
}

/** By column, the order that the fit was given for its levels, or that it took for an ordinal item. */
function fittedOrders({ settings, model }: Record<string, unknown>): Orders {
  const { ordered } = settings as { ordered?: Orders | null };
  const columns = isRecord(model) && Array.isArray(model.columns) ? model.columns.filter(isRecord) : [];
  const ordinal = columns.filter(({ kind, levels }) => kind === 'ordinal' && Array.isArray(levels));
  return {
    ...ordered,
    ...Object.fromEntries(ordinal.map(({ name, levels }) => [String(name), levels as Value[]])),
  };
}

/** An error here would cost the fit that the report follows, so a misspelled column or level is named in the report. */
function unknownColumnSentences(result: Clustering, given: PlotOptions, { table }: Context): string[] {
  const { description, setAside, variables, settings } = result;
  const known = new Set<unknown>([
    ...[...description.columns, ...description.skipped, ...setAside].map(({ column }) => column),
    ...variables,
    ...Object.values(settings as Record<string, unknown>).flat(),
    ...(table?.columns.map(({ name }) => name) ?? []),
  ]);
  const ofLevels = description.columns.flatMap(({ column, levels }) => {
    const order = new Map(Object.entries(given.levelOrder ?? {})).get(column) ?? [];
    const unknown = unlistedIn(levels ?? [], order);
    return unknown.length > 0
      ? `The option levelOrder names ${showAll(unknown)}, which is no level of ${show(column)}.`
      : [];
  });
  const ofColumns = (['labels', 'levelOrder'] as const).flatMap((option) => {
    const unknown = Object.keys(given[option] ?? {}).filter((column) => !known.has(column));
    return unknown.length > 0
      ? `The option ${option} names ${showAll(unknown)}, which is no column of the data.`
      : [];
  });
  return [...ofColumns, ...ofLevels];
}

/** Checks a result, and runs `work` on its account. A result read from a file may be damaged anywhere. */
export function withAccount<Output>(
  result: Reportable,
  given: PlotOptions,
  work: (account: Account) => Output,
): Output {
  const saved: unknown = result;
  if (isRecord(saved) && typeof saved.format === 'number' && saved.format > FORMAT)
    throw new LacunaError(
      'later-format',
      `This result has format ${saved.format}. Upgrade Lacuna to read it.`,
    );
  const kind = isRecord(saved) ? (methodNamed(saved.method) ?? accountantOf(saved.method)) : undefined;
  if (!isRecord(saved) || !kind || !isRecord(saved.settings))
    throw invalidData(`Pass the whole result of a method or of impute, not ${show(saved)} of another kind.`);
  if (saved.withoutSubjects === true)
    throw invalidData(
      'This result was saved without its subjects, which a report needs. Draw it from the whole result.',
    );

  const units = new Map(Object.entries(given.units ?? {}));
  const labels = new Map(Object.entries(given.labels ?? {}));
  const orders = new Map(Object.entries({ ...fittedOrders(saved), ...given.levelOrder }));
  const context: Context = {
    table: given.data && toTable(given.data),
    repeated: given.repeated,
    groups: [...(given.clusterNames ?? [])],
    noun: nounOf(saved),
    reference: given.reference,
    fullName: (column) => labels.get(column) ?? column,
    inOrder(column, levels) {
      const list = orders.get(column);
      return list ? inListedOrder(levels, list) : displayOrder(levels);
    },
    unitOf: (column) => units.get(column),
    labelOf: (column) =>
      `${labels.get(column) ?? column}${units.has(column) ? ` (${units.get(column)})` : ''}`,
  };
  try {
    for (const { column, label } of savedLabels(result)) if (!labels.has(column)) labels.set(column, label);
    if (typeof kind === 'function') return work(kind(result, context));
    const clustering = result as Clustering;
    const { preparation, schedule, time } = clustering.model as Clustering['model'] & Partial<Clock>;
    if (time && schedule?.unit && !units.has(time)) units.set(time, `${schedule.unit}s`);
    if (context.table && schedule)
      context.table = visitsForModel(context.table, clustering.model, { id: fittedId(clustering) });
    if (context.table && preparation) context.table = prepareAgain(context.table, preparation);
    context.groups = namesFor(
      presentationOf(kind).words.groupNames?.(clustering) ?? clusterNames(clustering),
      given.clusterNames,
    );
    const account = clusteringAccount(kind, clustering, context);
    return work({
      ...account,
      findings: [...account.findings, ...unknownColumnSentences(clustering, given, context)],
    });
  } catch (cause) {
    if (cause instanceof LacunaError) throw cause;
    throw new LacunaError(
      'invalid-data',
      `This result could not be drawn, and may be damaged (${String(cause)}).`,
      { cause },
    );
  }
}
