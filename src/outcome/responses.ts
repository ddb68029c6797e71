// Each outcome: the model that it gets, and its values as that model reads them.
import { chooseEvent, eventIndicator } from '../checks/events.js';
import { checkColumns } from '../checks/role-checks.js';
import { columnCalled, findColumn } from '../data/find-column.js';
import type { Table, Value } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import { type Warning, optionError } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import { readRegressed } from './limits.js';
import type { OutcomeOptions } from './options.js';

export type OutcomeFamily = 'linear' | 'logistic' | 'poisson' | 'multinomial' | 'cox';

export interface PlannedOutcome {
  name: string;
  family: OutcomeFamily;
  /** With an `event`, 1 for it and 0 for any other value. If multinomial, the first of its levels is the reference. */
  response: Variable;
  event: Value | null;
  /** The person-time of a count. */
  exposure: Variable | undefined;
}

export interface ReadOutcome {
  outcome: PlannedOutcome;
  /** As the table has it. */
  raw: Variable;
  warnings: Warning[];
}

/** A name with commas is a list, unless a column has it. */
export function outcomeNames(table: Table, { outcome = [] }: Pick<OutcomeOptions, 'outcome'>): string[] {
  return [outcome]
    .flat()
    .flatMap((name) =>
      columnCalled(table.columns, name) ? name : name.split(',').map((each) => each.trim()),
    )
    .map((name) => findColumn(table.columns, name, 'outcome').name);
}

/** The values of an option by column, under the names that the table has. */
export function byOutcome<Setting>(
  table: Table,
  option: string,
  settings: Readonly<Record<string, Setting>> | undefined,
  outcomes: readonly string[],
): Map<string, Setting> {
  return new Map(
    Object.entries(settings ?? {}).map(([key, setting]) => {
      const { name } = findColumn(table.columns, key, option);
      if (outcomes.includes(name)) return [name, setting];
      throw optionError(`\`${option}\` names ${show(name)}, which is not among ${showAll(outcomes)}.`);
    }),
  );
}

/** `responses` are any event column of `survival`, and then the outcomes. */
export function readOutcome(
  table: Table,
  name: string,
  responses: readonly string[],
  given: OutcomeOptions,
): ReadOutcome {
  const isFirst = name === responses[0];
  const isSurvival = isFirst && given.survival !== undefined;
  const named = byOutcome(table, 'events', given.events, responses).get(name);
  const single = isFirst ? given.event : undefined;
  if (named !== undefined && single !== undefined)
    throw optionError(`Both \`event\` and \`events\` name the event of ${show(name)}. Leave one out.`);
  const option = single === undefined && (named !== undefined || responses.length > 1) ? 'events' : 'event';
  const raw = readRegressed(table, name);
  const { event, warnings } = chooseEvent(raw, named ?? single, isSurvival, option);
  const uncensored = event === null ? 'linear' : 'logistic';
  return {
    outcome: {
      name,
      family: isSurvival ? 'cox' : uncensored,
      response: event === null ? raw : eventIndicator(raw, event),
      event,
      exposure: undefined,
    },
    raw,
    warnings: [...checkColumns(table, event === null ? 'outcome' : 'event', [raw]), ...warnings],
  };
}
