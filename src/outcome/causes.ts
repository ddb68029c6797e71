// How each subject's follow-up ended: in censoring, in the event of interest, or in a cause that competes with it.
import { meansCensored, namesNoEvent } from '../checks/events.js';
import { distinctValues } from '../data/encoding.js';
import { MOST_LEVELS } from '../data/roles.js';
import type { Value } from '../data/table.js';
import { type Variable, compareValues } from '../data/variable.js';
import { type Warning, optionError } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import { namedLevel } from './categories.js';

export interface Causes {
  /** Per subject: 0 if censored, 1 for the event of interest, 2 and up for the other causes, and NaN if it is missing. */
  codes: Float64Array;
  /** The status that has each code from 1 on. */
  labels: Value[];
  /** The statuses that have the code 0. */
  censoring: Value[];
}

function namedCensoring(name: string, seen: Value[], event: Value, asked: readonly Value[]): Value[] {
  const named = asked.map((wanted) => {
    const found = namedLevel(name, seen, wanted, 'censoring');
    if (found === event)
      throw optionError(`\`censoring\` has ${show(wanted)}, which is the event. Name another in \`event\`.`);
    return found;
  });
  return seen.filter((value) => named.includes(value));
}

/** `others` are the statuses beside the event. */
function likelyCensoring(
  name: string,
  event: Value,
  others: Value[],
): { censoring: Value[]; warnings: Warning[] } {
  // CDISC's CNSR is 0 for the event, and numbers the reasons for censoring.
  if (others.length < 2 || (namesNoEvent(name) && meansCensored(event)))
    return { censoring: others, warnings: [] };
  const censoring = others.filter(meansCensored);
  if (censoring.length === 0) {
    const message =
      `Column ${show(name)} does not tell which of ${showAll(others)} means censored, so all were taken to. ` +
      `If any is an event that rules out ${show(event)}, as a death of another cause does, the risks are too high: name the values that mean censored in \`censoring\`.`;
    return { censoring: others, warnings: [{ code: 'censoring-guessed', message }] };
  }
  const competing = others.filter((value) => !censoring.includes(value));
  const message =
    `In column ${show(name)}, ${showAll(censoring)} was taken as censored, and ${showAll(competing)} as competing with the event ${show(event)}. ` +
    'If that is wrong, so is the cumulative incidence: name the values that mean censored in `censoring`.';
  return { censoring, warnings: competing.length > 0 ? [{ code: 'censoring-guessed', message }] : [] };
}

/** `asked` is the option `censoring`. The subjects in `outlasted` are censored whatever their status. */
export function readCauses(
  { name, values, levels }: Variable,
  event: Value,
  asked: readonly Value[] | undefined,
  outlasted: readonly number[],
): { causes: Causes; warnings: Warning[] } {
  const statusOf = (code: number) => levels?.[code] ?? code + 0;
  const seen = (distinctValues(values, MOST_LEVELS) ?? []).map(statusOf).sort(compareValues);
  const others = seen.filter((value) => value !== event);
  const { censoring, warnings } = asked
    ? { censoring: namedCensoring(name, seen, event, asked), warnings: [] }
    : likelyCensoring(name, event, others);
  const labels = [event, ...others.filter((value) => !censoring.includes(value))];
  const codes = values.map((code) => (Number.isNaN(code) ? NaN : labels.indexOf(statusOf(code)) + 1));
  for (const subject of outlasted) codes[subject] = 0;
  return { causes: { codes, labels, censoring }, warnings };
}
