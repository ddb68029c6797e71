// The times of a study's visits: from their names, the option `times`, or a fitted model.
import type { Schedule, ScheduledVisit } from '../../data/clock.js';
import { timeOccasions } from '../../data/occasion-times.js';
import { type TimeUnit, isBaseline, occasionKey, readOccasion } from '../../data/occasions.js';
import { isShortYear } from '../../data/short-years.js';
import type { TimesOption } from '../../data/visits.js';
import { LacunaError, type Warning, optionError } from '../../runtime/errors.js';
import { isRecord } from '../../runtime/rules.js';
import { counted, show, showAll } from '../../runtime/words.js';
import { timesInWords } from './schedule.js';

export type Visit = Omit<ScheduledVisit, 'time'>;

const nameOf = ({ column, label }: Visit) => column ?? label;
const labelsOf = (visits: readonly Visit[]) => visits.map(({ label }) => label);

/** Whether a key of `times` names the visit, by its column or its occasion. */
export const isCalled = (key: string, { column, label }: Visit): boolean =>
  key.toLowerCase() === column?.toLowerCase() || occasionKey(key) === occasionKey(label);

/** For each visit, the time that the option gives its occasion, or NaN. A list follows the order of the visits. */
function givenTimes(visits: readonly Visit[], times: TimesOption | undefined): number[] {
  const keys = labelsOf(visits).map(occasionKey);
  if (times === undefined) return keys.map(() => NaN);
  if (isRecord(times)) {
    const byOccasion = new Map<string, number>();
    for (const [name, time] of Object.entries(times)) {
      const at = visits.findIndex((visit) => isCalled(name, visit));
      if (at < 0)
        throw optionError(
          `\`times\` names ${show(name)}, which is none of the visits: ${showAll(visits.map(nameOf), 20)}.`,
        );
      byOccasion.set(keys[at], time);
    }
    const entries = new Map(Object.entries(times));
    return visits.map((visit, at) => (entries.get(nameOf(visit)) ?? byOccasion.get(keys[at]) ?? NaN) + 0);
  }
  const distinct = [...new Set(keys)];
  if (times.length !== distinct.length)
    throw optionError(
      `\`times\` lists ${counted(times.length, 'time')} for ${counted(distinct.length, 'visit')}: ${showAll(
        distinct.map((key) => nameOf(visits[keys.indexOf(key)])),
        20,
      )}. Give one for each, in that order.`,
    );
  return keys.map((key) => times[distinct.indexOf(key)] + 0);
}

/** In the order of the times that their names tell, if they tell all. */
export function inOrderOfTime<Each extends Visit>(visits: readonly Each[]): Each[] {
  const { times } = timeOccasions(labelsOf(visits));
  const order = [...visits.keys()];
  return (times.includes(NaN) ? order : order.sort((a, b) => times[a] - times[b])).map((at) => visits[at]);
}

function withTimes(
  visits: readonly Visit[],
  times: number[],
  unit: TimeUnit | null,
  remedy: string,
): ScheduledVisit[] {
  const all = visits.map((visit, at) => ({ ...visit, time: times[at] }));
  const unknown = all.filter(({ time }) => Number.isNaN(time)).map(nameOf);
  const known = all.filter(({ time }) => !Number.isNaN(time));
  if (unknown.length === 0) return all.sort((a, b) => a.time - b.time);
  const beside = known.length > 0 ? `, beside ${timesInWords(known.slice(0, 8))}` : '';
  throw new LacunaError(
    'invalid-data',
    `No time${unit ? ` in ${unit}s` : ''} can be told for ${showAll(unknown)}${beside}. ` +
      `Give ${unknown.length > 1 ? 'each its' : 'its'} time with \`times\`, in the form ${show(`${unknown[0]}=TIME`)}.${remedy}`,
  );
}

// The units of time differ by more than this factor.
const OTHER_UNIT = 3;

/** The first visit whose given time is no correction of the one in its name, but in another unit or from another origin; or −1. */
function offScale(given: number[], told: number[]): number {
  const known = told.filter((time) => !Number.isNaN(time));
  const span = Math.max(...known) - Math.min(...known);
  const kept = told.filter((_, at) => Number.isNaN(given[at]));
  return given.findIndex((time, at) => {
    const named = told[at];
    if (Number.isNaN(time + named)) return false;
    if (time === 0) return span > 0 && Math.abs(named) > OTHER_UNIT * span;
    const passesAnother = kept.some((other) => (other - named) * (other - time) < 0);
    const ratio = named === 0 ? 1 : Math.abs(time / named);
    return passesAnother || ratio > OTHER_UNIT || ratio < 1 / OTHER_UNIT;
  });
}

/** `remedy` is a further sentence for the error on a visit without a time. */
export function scheduleFor(visits: readonly Visit[], times: TimesOption | undefined, remedy = ''): Schedule {
  const given = givenTimes(visits, times);
  if (!given.includes(NaN))
    return { source: 'given', unit: null, visits: withTimes(visits, given, null, remedy) };
  const told = timeOccasions(labelsOf(visits));
  // The places in an order, or times in the names that `times` contradicts, are not on the scale of the times given.
  const odd = told.orderOnly ? -1 : offScale(given, told.times);
  const isOtherScale = times !== undefined && (told.orderOnly || odd >= 0);
  const reason =
    odd < 0
      ? ''
      : ` The times in the names were not used, since ${given[odd]} for ${show(nameOf(visits[odd]))} seems to be on another scale.`;
  const rest = isOtherScale
    ? visits.map(({ label }) => (isBaseline(readOccasion(label)) ? 0 : NaN))
    : told.times;
  const all = given.map((time, at) => (Number.isNaN(time) ? rest[at] : time));
  const unit = isOtherScale ? null : told.unit;
  const source = times ? 'given' : told.orderOnly ? 'order' : 'names';
  const isUnplaced = source === 'order' && all.includes(NaN);
  return { source, unit, visits: withTimes(visits, isUnplaced ? given : all, unit, reason + remedy) };
}

/** New visits on the scale of a model. One that it has not seen gets a time only if its name tells one on that scale. */
export function onScaleOf(
  fitted: Schedule,
  visits: readonly Visit[],
  times: TimesOption | undefined,
): Schedule {
  const { unit } = fitted;
  const told = timeOccasions(labelsOf([...fitted.visits, ...visits]), unit);
  const agrees =
    told.unit === unit &&
    (fitted.source === 'order' || !told.orderOnly) &&
    fitted.visits.every(
      ({ time }, at) => told.times[at] === time || (unit !== null && Number.isNaN(told.times[at])),
    );
  const known = new Map(fitted.visits.map(({ label, time }) => [occasionKey(label), time]));
  const all = givenTimes(visits, times).map((given, at) => {
    if (!Number.isNaN(given)) return given;
    const { column, label } = visits[at];
    const same = column === undefined ? undefined : fitted.visits.find((each) => each.column === column);
    return (
      same?.time ?? known.get(occasionKey(label)) ?? (agrees ? told.times[fitted.visits.length + at] : NaN)
    );
  });
  return {
    ...fitted,
    visits: withTimes(visits, all, unit, " It must be on the scale of the model's times."),
  };
}

/** For times that rest on a guess from the order of the visits. */
export function orderWarning({ source, visits }: Schedule): Warning[] {
  const distinct = visits.filter(({ time }, at) => at === 0 || time !== visits[at - 1].time);
  if (source !== 'order' && visits.some(({ label, time }) => isShortYear(label) && time >= 1900)) {
    const message = `The numbers in the names were taken for years: ${timesInWords(distinct)}. If they are not, give the times with \`times\`.`;
    return source === 'names' ? [{ code: 'times-from-order', message }] : [];
  }
  const message = `The names tell only the order of the visits, which were given these times: ${timesInWords(distinct)}. The curves and slopes depend on that spacing. If it is not the true one, give the times with \`times\`.`;
  return source === 'order' ? [{ code: 'times-from-order', message }] : [];
}
