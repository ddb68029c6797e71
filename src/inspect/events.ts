// Which value of a column is the event, and whether that is known or only guessed.
import { distinctValues } from '../data/encoding.js';
import { MOST_LEVELS } from '../data/roles.js';
import { foldLevel } from '../data/similar-levels.js';
import type { Value } from '../data/table.js';
import { type Variable, compareValues } from '../data/variable.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import { anyOf, wordsOf } from './likely-roles/names.js';
import { hasWord } from './name-hints.js';

const YES = anyOf('1 yes y true t pos positive present');
const NO = anyOf('0 no n false f neg negative absent none');
const PLAIN_EVENT = anyOf('dead died death deceased expired event');
const LIKELY_EVENT =
  anyOf(`relapsed? recurrence recurred progression progressed progressive fail failed failure case
  readmitted readmission admitted hospitali[sz]ed diseased? ill sick infected infection malignant abnormal fracture stroke
  dementia demented metastasis rejection rejected complication fatal killed dropout`);
const NON_EVENT =
  anyOf(`alive living survived survivor surviving cens censor censored censoring remission free stable
  control healthy well normal benign ongoing lost no non not never without`);

/** From 2, for a word that plainly names the event, to −2 for one that names its absence. */
function leaning(value: Value): number {
  const text = foldLevel(value);
  if (NO.test(text) || hasWord(text, NON_EVENT)) return -2;
  if (YES.test(text) || hasWord(text, PLAIN_EVENT)) return 2;
  return hasWord(text, LIKELY_EVENT) ? 1 : 0;
}

const isAnswer = (value: Value) => YES.test(foldLevel(value)) || NO.test(foldLevel(value));

const CENSORING = anyOf('[a-z]*cnsr cens censor censored censoring');
const SURVIVING = anyOf('alive living survived survivor free');
const NEGATION = anyOf('not non no');

/** Whether a yes in a column of this name means that there was no event. */
function namesNoEvent(name: string): boolean {
  return (hasWord(name, CENSORING) || hasWord(name, SURVIVING)) && !hasWord(name, NEGATION);
}

export interface EventChoice {
  /** Null for an outcome that is an amount. */
  event: Value | null;
  warnings: Warning[];
}

const REMEDY = 'If that is wrong, every ratio is reversed: name the event in `event`.';

function guessed(name: string, event: Value, reason: string): EventChoice {
  const message = `In column ${show(name)}, ${show(event)} was taken as the event, ${reason}. ${REMEDY}`;
  return { event, warnings: [{ code: 'event-guessed', message }] };
}

function betweenTwo(name: string, values: Value[], forSurvival: boolean): EventChoice {
  const comparable = (value: Value) => (typeof value === 'string' ? foldLevel(value) : value);
  const [other, event] = values.toSorted(
    (a, b) =>
      (typeof a === 'number' && typeof b === 'number' ? 0 : leaning(a) - leaning(b)) ||
      compareValues(comparable(a), comparable(b)),
  );
  const isYesOrNo = YES.test(foldLevel(event)) && NO.test(foldLevel(other));
  const isNegated =
    wordsOf(foldLevel(other))
      .join(' ')
      .replace(/^no[nt]? ?/, '') === foldLevel(event);
  const isPlain = isYesOrNo || isNegated || (leaning(event) === 2 && !isAnswer(event) && leaning(other) < 1);
  const isDoubtful = forSurvival && isYesOrNo && /^surv(ival)?$/i.test(name);
  return isPlain && !isDoubtful ? { event, warnings: [] } : guessed(name, event, `and not ${show(other)}`);
}

/** `asked` is the option `event`. With `forSurvival` the column must have an event. */
export function chooseEvent(
  { name, values, levels }: Variable,
  asked: Value | undefined,
  forSurvival: boolean,
): EventChoice {
  const seen = distinctValues(values, MOST_LEVELS)?.map((code) => levels?.[code] ?? code + 0);
  if (asked !== undefined) {
    const event =
      seen?.find((value) => value === asked) ?? seen?.find((value) => foldLevel(value) === foldLevel(asked));
    if (event !== undefined) return { event, warnings: [] };
    throw new LacunaError(
      'invalid-option',
      `\`event\` is ${show(asked)}, but column ${show(name)} has ${seen ? `only ${showAll(seen)}` : 'too many values to hold events'}.`,
    );
  }
  if (forSurvival && namesNoEvent(name)) {
    // CDISC gives each reason for censoring a positive number of its own.
    const no = seen?.find((value) => NO.test(foldLevel(value)));
    if (no !== undefined && seen?.every((value) => isAnswer(value) || Number(value) > 0))
      return guessed(name, no, 'since the column is named for those who had none');
  }
  if (seen?.length === 2) return betweenTwo(name, seen, forSurvival);
  if (!forSurvival && (!levels || (seen && seen.length < 2))) return { event: null, warnings: [] };
  if (seen?.length === 1 && leaning(seen[0]) === 2 && !(isAnswer(seen[0]) && namesNoEvent(name)))
    return { event: seen[0], warnings: [] };
  const has = `Column ${show(name)} has ${seen ? showAll(seen) || 'no value' : 'many values'}`;
  throw invalidData(
    forSurvival
      ? `${has}, so it does not tell who had the event. Name the value that does in \`event\`, and any code for missing in \`missingCodes\`.`
      : `${has}, but an outcome with ${counted(levels?.length ?? 0, 'level')} cannot be regressed. Name one of them in \`event\`, to compare it with the rest.`,
  );
}

/** 1 for the event and 0 for any other value. */
export function eventIndicator({ name, values, levels }: Variable, event: Value): Variable {
  const isEvent = (code: number) => (Number.isNaN(code) ? NaN : Number((levels?.[code] ?? code) === event));
  return { name, values: values.map(isEvent) };
}
