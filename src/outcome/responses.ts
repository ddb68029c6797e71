// Each outcome: the model that it gets, and its values as that model reads them.
import { chooseEvent, eventIndicator } from '../checks/events.js';
import { checkColumns } from '../checks/role-checks.js';
import { MOST_LEVELS } from '../data/roles.js';
import type { Table, Value } from '../data/table.js';
import { type Variable, summarize } from '../data/variable.js';
import { type Warning, invalidData, optionError } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import { matchingLevel, namedLevel, seenLevels, withFirstLevel } from './categories.js';
import { readExposure, refuseNegative } from './exposure.js';
import { readRegressed } from './limits.js';
import type { OutcomeOptions } from './options.js';

export type OutcomeFamily = 'linear' | 'logistic' | 'poisson' | 'multinomial' | 'cox';

/** What the options say of one outcome. */
export interface Asked {
  name: string;
  family: OutcomeFamily | undefined;
  event: Value | undefined;
  /** The option that names, or would name, its event. */
  eventOption: 'event' | 'events';
  referenceLevel: Value | undefined;
  exposure: string | undefined;
}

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

// Whole numbers look like counts with so many zeros, a variance so near their mean or above, and so long a right tail.
const COUNT_LIKE = { zeros: 0.05, dispersion: 0.7, skewness: 0.4 };

function countWarning({ name, values }: Variable): Warning[] {
  const known = values.filter((value) => !Number.isNaN(value));
  const { min, mean, sd } = summarize(known);
  const cubes = known.map((value) => (value - mean) * (value - mean) * (value - mean));
  const isLikeCount =
    min === 0 &&
    known.every(Number.isInteger) &&
    known.filter((value) => value === 0).length >= COUNT_LIKE.zeros * known.length &&
    sd * sd >= COUNT_LIKE.dispersion * mean &&
    summarize(cubes).mean > COUNT_LIKE.skewness * sd * sd * sd;
  const message = `Column ${show(name)} looks like a count, and was taken as an amount, so its effects are differences of means. For rate ratios, give it "poisson" in \`outcomeFamily\`; "linear" there keeps the differences.`;
  return isLikeCount ? [{ code: 'count-as-amount', message }] : [];
}

type Coded = Pick<PlannedOutcome, 'family' | 'response' | 'event'> & { warnings: Warning[] };

function asCategories(
  table: Table,
  raw: Variable,
  { name, event, eventOption, referenceLevel }: Asked,
): Coded {
  if (event !== undefined)
    throw optionError(
      `A multinomial outcome has no event, so leave ${show(name)} out of \`${eventOption}\`. Its reference is set by \`referenceLevels\`.`,
    );
  const seen = raw.censored ? undefined : seenLevels(raw, MOST_LEVELS);
  if (!seen)
    throw invalidData(
      `Column ${show(name)} has more than the ${MOST_LEVELS} categories that an outcome may have. Merge some, or if they are numbers, remove the text among them.`,
    );
  const first =
    referenceLevel === undefined ? seen[0] : namedLevel(name, seen, referenceLevel, 'referenceLevels');
  const warnings = checkColumns(table, 'event', [raw]);
  return { family: 'multinomial', response: withFirstLevel(raw, seen, first), event: null, warnings };
}

function asNumbers(table: Table, raw: Variable, { name, family }: Asked): Coded {
  const coded = { family: family ?? 'linear', response: raw, event: null };
  if (family === 'logistic')
    throw invalidData(`A logistic outcome needs two values or a named event, which ${show(name)} has not.`);
  if (family === 'poisson') {
    if (raw.censored)
      throw invalidData(`Column ${show(name)} has limits such as >2, which a count cannot have.`);
    refuseNegative(table, raw, 'a count');
    return { ...coded, warnings: checkColumns(table, 'declared', [raw]) };
  }
  const doubts = checkColumns(table, 'outcome', [raw]);
  if (family) return { ...coded, warnings: doubts.filter(({ code }) => code !== 'codes-as-amounts') };
  return { ...coded, warnings: [...doubts, ...countWarning(raw)] };
}

function codedOutcome(table: Table, raw: Variable, asked: Asked): Coded {
  const { family, eventOption } = asked;
  const isOpen = family === undefined && asked.event === undefined;
  if (family === 'multinomial' || (isOpen && raw.levels && !seenLevels(raw, 2)))
    return asCategories(table, raw, asked);
  // Two values have an event in any family, since codes such as 1 and 2 are neither counts nor amounts.
  const { event, warnings } = chooseEvent(raw, asked.event, family === 'cox', eventOption);
  if (event === null) return asNumbers(table, raw, asked);
  const response = eventIndicator(raw, event);
  return {
    family: family ?? 'logistic',
    response,
    event,
    warnings: [...checkColumns(table, 'event', [raw]), ...warnings],
  };
}

/** The `event` of `survival` might have been meant for an outcome that has that value too. */
function unusedEventWarning(raw: Variable, { family, event }: Coded, other: Value): Warning[] {
  const found =
    family === 'multinomial' || event !== null
      ? matchingLevel(seenLevels(raw, MOST_LEVELS) ?? [], other)
      : undefined;
  const taken = event === null ? 'all categories are compared' : `${show(event)} was taken as the event`;
  const message = `In column ${show(raw.name)}, ${taken}, since \`event\` is that of \`survival\`. To make ${show(found)} its event, name it in \`events\`.`;
  return found === undefined || found === event ? [] : [{ code: 'event-guessed', message }];
}

export function readOutcome(table: Table, asked: Asked, { event: single }: OutcomeOptions): ReadOutcome {
  const { name } = asked;
  const raw = readRegressed(table, name);
  const coded = codedOutcome(table, raw, asked);
  const { family, response, event } = coded;
  if (asked.referenceLevel !== undefined && family !== 'multinomial')
    throw optionError(
      `\`referenceLevels\` names ${show(name)}, whose model is ${family}. Name an event in \`events\`, or give it "multinomial" in \`outcomeFamily\`.`,
    );
  const exposed = asked.exposure === undefined ? undefined : readExposure(table, asked.exposure, name);
  return {
    outcome: { name, family, response, event, exposure: exposed?.exposure },
    raw,
    warnings: [
      ...coded.warnings,
      ...(single !== undefined && asked.event === undefined ? unusedEventWarning(raw, coded, single) : []),
      ...(exposed?.warnings ?? []),
    ],
  };
}
