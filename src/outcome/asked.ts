// Which columns are outcomes, and which of the options is meant for which.
import { columnCalled, findColumn } from '../data/find-column.js';
import type { Table } from '../data/table.js';
import { optionError } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import type { OutcomeOptions } from './options.js';
import type { Asked } from './responses.js';

/** An item that has a comma is in quotes. */
function itemsOf(list: string): string[] {
  const items = list.match(/\s*"(?:[^"]|"")*"|[^,]+/g) ?? [list];
  return items.map((item) =>
    item.trim().replace(/^"(.*)"$/s, (_, quoted: string) => quoted.replaceAll('""', '"')),
  );
}

/** A name with commas is a list, unless a column has it. */
export function outcomeNames(table: Table, { outcome = [] }: Pick<OutcomeOptions, 'outcome'>): string[] {
  return [outcome]
    .flat()
    .flatMap((name) => (columnCalled(table.columns, name) ? name : itemsOf(name)))
    .map((name) => findColumn(table.columns, name, 'outcome').name);
}

/** Gives an outcome's value of an option by column. */
function byOutcome<Setting>(
  table: Table,
  option: string,
  settings: Readonly<Record<string, Setting>> | undefined,
  outcomes: readonly string[],
): (name: string) => Setting | undefined {
  const entries = Object.entries(settings ?? {}).map(([key, setting]) => {
    const { name } = findColumn(table.columns, key, option);
    if (outcomes.includes(name)) return [name, setting] as const;
    throw optionError(`\`${option}\` names ${show(name)}, which is not in \`outcome\`.`);
  });
  return (name) => entries.find(([column]) => column === name)?.[1];
}

/** `status` is the event column of any `survival`. It comes first, and `event` is then meant for it. */
export function askedOutcomes(
  table: Table,
  status: string[],
  outcomes: string[],
  given: OutcomeOptions,
): Asked[] {
  const responses = [...status, ...outcomes];
  const { outcomeFamily: families, exposure: exposures } = given;
  const eventOf = byOutcome(table, 'events', given.events, responses);
  const referenceOf = byOutcome(table, 'referenceLevels', given.referenceLevels, outcomes);
  const familyOf =
    typeof families === 'string' ? () => families : byOutcome(table, 'outcomeFamily', families, outcomes);
  const isCount = (name: string) => outcomes.includes(name) && familyOf(name) === 'poisson';
  const exposureOf =
    typeof exposures === 'string'
      ? (name: string) => (isCount(name) ? exposures : undefined)
      : byOutcome(table, 'exposure', exposures, outcomes);
  const exposed = outcomes.filter((name) => exposureOf(name) !== undefined);
  if (exposures !== undefined && (exposed.length === 0 || !exposed.every(isCount)))
    throw optionError(
      '`exposure` is the person-time of a count, so its outcome needs "poisson" in `outcomeFamily`.',
    );
  if (status.length === 0 && outcomes.length > 1 && given.event !== undefined)
    throw optionError(
      `\`event\` does not say which of ${showAll(outcomes)} it is meant for. Name the event by column in \`events\`.`,
    );
  return responses.map((name, at) => {
    const [named, single, exposure] = [
      eventOf(name),
      at === 0 ? given.event : undefined,
      exposureOf(name),
    ] as const;
    if (named !== undefined && single !== undefined)
      throw optionError(`Both \`event\` and \`events\` name the event of ${show(name)}. Leave one out.`);
    return {
      name,
      family: status.includes(name) ? 'cox' : familyOf(name),
      event: named ?? single,
      eventOption: single === undefined && (named !== undefined || responses.length > 1) ? 'events' : 'event',
      referenceLevel: referenceOf(name),
      exposure: exposure === undefined ? undefined : findColumn(table.columns, exposure, 'exposure').name,
    };
  });
}
