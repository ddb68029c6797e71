// A model's schedule of visits: its check, and its words.
import { type Schedule, type ScheduledVisit, TIME_SOURCES } from '../../data/clock.js';
import { UNIT_LENGTHS, readOccasion } from '../../data/occasions.js';
import { grouped } from '../../runtime/grouped.js';
import { listed, rounded, show } from '../../runtime/words.js';
import * as is from '../../saved-model/shapes.js';

const optionalText: is.Test = (value) => value === undefined || is.text(value);
const optionalNames: is.Test = (value) => value === undefined || is.list(is.text, 0)(value);

export const isSchedule = is.shaped({
  source: is.among(TIME_SOURCES),
  unit: is.nullOr(is.among(Object.keys(UNIT_LENGTHS))),
  visits: is.list(
    is.shaped({ label: is.text, time: is.finite, column: optionalText, measure: optionalText }),
    1,
  ),
  omitted: optionalNames,
  reused: optionalNames,
});

const MOST_NAMED = 40;

export const timesInWords = (visits: readonly ScheduledVisit[]): string =>
  listed(
    visits.map(({ column, label, time }) => `${show(column ?? label)} = ${rounded(time, 6)}`),
    MOST_NAMED,
  );

/** Says which column or word became which time. */
export function scheduleSentences({ schedule, time }: { schedule?: Schedule; time: string }): string[] {
  if (!schedule) return [];
  const { source, unit, visits } = schedule;
  const converted = visits.some(({ label }) => {
    const occasion = readOccasion(label);
    return occasion?.kind === 'time' && occasion.unit !== unit;
  });
  const scale = [
    unit && `, in ${unit}s${converted ? ', to which the other units were converted' : ''}`,
    source === 'order' && ', by their order alone',
    source === 'given' && !unit && ', as given',
  ]
    .filter(Boolean)
    .join('');
  const clocks = visits.filter(({ measure }) => measure === time);
  const atOwnTime = ({ column, time: wave }: ScheduledVisit) =>
    `${show(column)} at ${show(clocks.find((clock) => clock.time === wave)?.column)}`;
  return grouped(
    visits.filter(({ measure }) => measure !== time),
    ({ measure }) => measure ?? '',
  ).map((same) => {
    const [{ measure }] = same;
    if (measure === undefined) return `The times in ${show(time)}${scale}: ${timesInWords(same)}.`;
    return source === 'columns'
      ? `The waves of ${show(measure)}, at each subject's own times: ${listed(same.map(atOwnTime), MOST_NAMED)}.`
      : `The waves of ${show(measure)} and their times${scale}: ${timesInWords(same)}.`;
  });
}
