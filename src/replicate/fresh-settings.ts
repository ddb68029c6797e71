// The first fit's settings, as the options of a fresh fit to the second cohort.
import { MOST_CLUSTERS } from '../cluster/centers.js';
import type { KRange } from '../cluster/k-range.js';
import { distinctValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import type { Column } from '../data/table.js';
import type { Method } from '../methods/method.js';
import { weightOptions } from '../mixture/options.js';
import { outcomeOptions } from '../outcome/options.js';
import type { Warning } from '../runtime/errors.js';
import { type Syntax, isRecord } from '../runtime/rules.js';
import { showAll } from '../runtime/words.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { type Cohort, isIn, namesIn } from './cohort.js';
import type { ReplicateOptions } from './options.js';

// What belongs to the first cohort's file, is done to the table already, or serves only to describe a fit.
const NOT_REPEATED = [
  ...[
    'id',
    'exclude',
    'times',
    'missingCodes',
    'fillSkipped',
    'classColumn',
    'invariance',
    'likelihoodRatioTest',
  ],
  ...Object.keys(weightOptions),
];
const OF_JOINT_MODEL = ['survival', 'event', 'censoring', 'entry', 'landmark', 'adjust'];
// What describes a column's values, and so may not fit one whose unit or coding has changed.
const OF_VALUES = ['kinds', 'ordered', 'limits', 'family', 'minimum', 'bounds'];

function hasForm(syntax: Syntax | undefined, test: (form: Syntax) => boolean): boolean {
  if (syntax?.kind === 'either') return syntax.forms.some((form) => hasForm(form, test));
  return syntax !== undefined && test(syntax);
}

/** A list of columns, or an object by column, with only those that are `kept`. */
function forColumns(value: unknown, syntax: Syntax | undefined, kept: (name: string) => boolean): unknown {
  if (Array.isArray(value) && hasForm(syntax, (form) => form.kind === 'list' && form.of.kind === 'column'))
    return namesIn(value).filter(kept);
  if (isRecord(value) && hasForm(syntax, ({ kind }) => kind === 'byColumn'))
    return Object.fromEntries(Object.entries(value).filter(([name]) => kept(name)));
  return value;
}

function isUniform(column: Column): boolean {
  const values = column.kind === 'number' ? distinctValues(column.values, 1) : column.levels;
  return values !== undefined && values.length < 2;
}

export function hadFixedK({ settings }: ResultWithoutSubjects): boolean {
  const { min, max } = settings.k as KRange;
  return min === max;
}

/** The range leaves room for a class that the first cohort lacked, and starts where the method's own does. */
function rangeFor(first: ResultWithoutSubjects): Pick<KRange, 'max'> {
  const { max } = first.settings.k as KRange;
  return { max: Math.min(MOST_CLUSTERS, Math.max(max, first.k + (hadFixedK(first) ? 2 : 1))) };
}

function missingColumnsWarning(names: string[]): Warning[] {
  const message = `The first fit also used ${showAll(names)}, which the second cohort lacks, so the fresh fit goes without.`;
  return names.length > 0 ? [{ code: 'columns-not-repeated', message }] : [];
}

/** `recoded` are the columns whose values are of another kind than they were. */
export function freshOptions(
  { options: declared }: Method,
  first: ResultWithoutSubjects,
  cohort: Cohort,
  given: ReplicateOptions,
  recoded: string[],
): { options: Record<string, unknown>; warnings: Warning[] } {
  const { settings, model } = first;
  const has = isIn(cohort.table);
  // The fit sets a blank or constant column aside, and then refuses an option that names it.
  const varies = (name: string) => !isUniform(findColumn(cohort.table.columns, name, 'model'));
  const ofEvent = settings.joint
    ? ['survival', 'entry', 'adjust'].flatMap((name) => namesIn(settings[name]))
    : [];
  const joint = settings.joint === true && ofEvent.every(has);
  const isRepeated = (name: string) =>
    Object.hasOwn(declared, name) &&
    !NOT_REPEATED.includes(name) &&
    (!(name in outcomeOptions) || (joint && OF_JOINT_MODEL.includes(name)));
  const repeated = Object.entries(settings)
    .filter(([name]) => isRepeated(name))
    .map(([name, value]): [string, unknown] => {
      const kept = (column: string) =>
        has(column) &&
        (name === 'columns' || varies(column)) &&
        !(OF_VALUES.includes(name) && recoded.includes(column));
      return [name, forColumns(value, declared[name].rule.syntax, kept)];
    });
  const wanted = {
    joint,
    structure: true,
    standardErrors: false,
    completeCases: false,
    dateOrder: given.dateOrder,
  };
  const ofVisits = 'time' in model && {
    time: model.time,
    response: 'responses' in model ? model.responses.map(({ name }) => name) : model.response,
  };
  const used = ['columns', 'auxiliary', 'membership'].flatMap((name) => namesIn(settings[name]));
  return {
    options: {
      ...Object.fromEntries(repeated),
      ...Object.fromEntries(Object.entries(wanted).filter(([name]) => name in declared)),
      ...ofVisits,
      ...cohort.designNames,
      id: cohort.id,
      k: given.k ?? rangeFor(first),
    },
    warnings: missingColumnsWarning([...used, ...ofEvent].filter((name) => !has(name))),
  };
}
