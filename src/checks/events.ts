// Which value of a column is the event, and whether that is known or only guessed.
import { distinctValues } from '../data/encoding.js';
import { MOST_LEVELS } from '../data/roles.js';
import { foldLevel } from '../data/similar-levels.js';
import type { Value } from '../data/table.js';
import { type Variable, compareValues } from '../data/variable.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import { anyOf, mentions, wordsOf } from './likely-roles/names.js';
import { hasWord } from './name-hints.js';

const YES = anyOf('1 yes y true t pos positive present');
const NO = anyOf('0 no n false f neg negative absent none');
const PLAIN_EVENT = anyOf('dead died death deceased expired event');
const LIKELY_EVENT =
  anyOf(`relapsed? recurrence recurred progression progressed progressive fail failed failure case
  readmitted readmission admitted hospitali[sz]ed diseased? ill sick infected infection malignant abnormal fracture stroke
  dementia demented metastasis rejection rejected complication fatal killed dropout`);
const LIVING = 'alive living lived? surviv(e|es|ed|al|ors?|ing)';
const CENSORED = 'cens censor censored censoring';
const NON_EVENT = anyOf(
  `${LIVING} ${CENSORED} remission free stable control healthy well normal benign ongoing lost`,
);
/** Words whose negation plainly names the event. */
const PLAIN_NON_EVENT = anyOf(`${LIVING} ${CENSORED}`);
const NEGATION = anyOf('no non not never without didn didnt');

const isKnown = (word: string) => [PLAIN_EVENT, LIKELY_EVENT, NON_EVENT].some((words) => words.test(word));

/** With the negation of "nonsurvivor" or "uncensored" as a word of its own. */
function wordsIn(text: string): string[] {
  return wordsOf(text).flatMap((word) => {
    const stem = word.replace(/^(non|not|un)/, '');
    return stem !== word && isKnown(stem) ? ['not', stem] : word;
  });
}

function leaningOfWords(words: string[]): number {
  if (mentions(words, NON_EVENT)) return -2;
  return mentions(words, PLAIN_EVENT) ? 2 : Number(mentions(words, LIKELY_EVENT));
}

/** From 2, for a word that plainly names the event, to −2 for one that names its absence. */
function leaning(value: Value): number {
  const text = foldLevel(value);
  if (NO.test(text)) return -2;
  if (YES.test(text)) return 2;
  const words = wordsIn(text);
  const at = words.findIndex((word) => NEGATION.test(word));
  if (at < 0) return leaningOfWords(words);
  // A negation bears on what follows it, as in "alive without disease", or else on what it ends.
  const isLast = at === words.length - 1;
  const [before, negated] = isLast ? [[], words] : [words.slice(0, at), words.slice(at + 1)];
  const turned = mentions(negated, PLAIN_NON_EVENT) ? 2 : mentions(negated, NON_EVENT) ? 1 : -2;
  return leaningOfWords(before) || turned;
}

const DEATH = anyOf('dead died deaths? deceased expired mortality');
const LEFT_STUDY = anyOf(
  'withdrew withdrawn withdrawal emigrated emigration moved ltfu administrative completed end unknown',
);

/** Whether a status says that follow-up ended without any event. A death in remission, or of a non-cardiac cause, is one. */
export function meansCensored(value: Value): boolean {
  const words = wordsIn(foldLevel(value));
  const death = words.findIndex((word) => DEATH.test(word));
  if (death >= 0) return NEGATION.test(words[death - 1] ?? '');
  return leaning(value) === -2 || (mentions(words, LEFT_STUDY) && !words.includes('stage'));
}

const isAnswer = (value: Value) => YES.test(foldLevel(value)) || NO.test(foldLevel(value));

const NAMED_FOR_NONE = anyOf(`[a-z]*cnsr ${CENSORED} alive living surviv(e|es|ed|ors?|ing) free`);
const SURVIVAL = anyOf('surv survival');

/** Whether a yes in a column of this name means that there was no event, as in "alive" or "surv5". */
export function namesNoEvent(name: string): boolean {
  const words = wordsIn(name);
  const isSurvivalTo = namesSurvival(name) && words.some((word) => Number(word) > 0);
  return (mentions(words, NAMED_FOR_NONE) || isSurvivalTo) && !mentions(words, NEGATION);
}

/** A yes in a column of such a name may be either. */
const namesSurvival = (name: string) => hasWord(name, SURVIVAL) && !hasWord(name, PLAIN_EVENT);

const MEANINGS = [YES, NO, anyOf('dead died death deceased expired'), anyOf(LIVING), anyOf(CENSORED)];
const LEAST_STEM = 4;

/** Whether they are two words for one thing: Yes and Y, Dead and Died, Relapse and Relapsed. */
function meanTheSame(a: Value, b: Value): boolean {
  const [short, long] = [foldLevel(a), foldLevel(b)].sort((x, y) => x.length - y.length);
  if (MEANINGS.some((words) => words.test(short) && words.test(long))) return true;
  if (!/^\p{L}+$/u.test(short) || !long.startsWith(short)) return false;
  return short.length >= LEAST_STEM && /^(e?[ds]|\W+)$/.test(long.slice(short.length));
}

function synonymsWarning(name: string, event: Value, seen: Value[]): Warning[] {
  const others = seen.filter((value) => value !== event);
  const same = others.filter((value) => meanTheSame(value, event));
  const message =
    `In column ${show(name)} only ${show(event)} is the event, and ${showAll(others)} ${others.length === 1 ? 'counts' : 'count'} as no event, ` +
    `though ${showAll(same)} ${same.length === 1 ? 'seems' : 'seem'} to mean the same. If so, give them one spelling in the data.`;
  return same.length > 0 ? [{ code: 'similar-levels', message }] : [];
}

export interface EventChoice {
  /** Null for an outcome that is an amount. */
  event: Value | null;
  warnings: Warning[];
}

function guessed(name: string, event: Value, reason: string, option: string): EventChoice {
  const message = `In column ${show(name)}, ${show(event)} was taken as the event, ${reason}. If that is wrong, every ratio is reversed: name the event in \`${option}\`.`;
  return { event, warnings: [{ code: 'event-guessed', message }] };
}

function betweenTwo(name: string, values: Value[], forSurvival: boolean, option: string): EventChoice {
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
  const isDoubtful = forSurvival && isYesOrNo && namesSurvival(name);
  return isPlain && !isDoubtful
    ? { event, warnings: [] }
    : guessed(name, event, `and not ${show(other)}`, option);
}

/** `asked` is the event that the `option` names. With `forSurvival` the column must have an event. */
export function chooseEvent(
  { name, values, levels, censored }: Variable,
  asked: Value | undefined,
  forSurvival: boolean,
  option = 'event',
): EventChoice {
  if (censored && (forSurvival || asked !== undefined))
    throw invalidData(
      `Column ${show(name)} has limits such as >2, so it does not tell who had the event. If they are categories, name it in \`categorical\`.`,
    );
  if (censored) return { event: null, warnings: [] };
  const seen = distinctValues(values, MOST_LEVELS)?.map((code) => levels?.[code] ?? code + 0);
  if (asked !== undefined) {
    const event =
      seen?.find((value) => value === asked) ?? seen?.find((value) => foldLevel(value) === foldLevel(asked));
    if (event !== undefined) return { event, warnings: synonymsWarning(name, event, seen ?? []) };
    throw new LacunaError(
      'invalid-option',
      `\`${option}\` ${option === 'event' ? 'is' : 'has'} ${show(asked)}, but column ${show(name)} has ${seen ? `only ${showAll(seen)}` : 'too many values to hold events'}.`,
    );
  }
  if (forSurvival && namesNoEvent(name)) {
    // CDISC gives each reason for censoring a positive number of its own.
    const no = seen?.find((value) => NO.test(foldLevel(value)));
    if (no !== undefined && seen?.every((value) => isAnswer(value) || Number(value) > 0))
      return guessed(name, no, 'since the column is named for those who had none', option);
  }
  if (seen?.length === 2) return betweenTwo(name, seen, forSurvival, option);
  if (!forSurvival && (!levels || (seen && seen.length < 2))) return { event: null, warnings: [] };
  if (seen?.length === 1 && leaning(seen[0]) === 2 && !(isAnswer(seen[0]) && namesNoEvent(name)))
    return { event: seen[0], warnings: [] };
  const has = `Column ${show(name)} has ${seen ? showAll(seen) || 'no value' : 'many values'}`;
  throw invalidData(
    forSurvival
      ? `${has}, so it does not tell who had the event. Name the value that does in \`${option}\`, and any code for missing in \`missingCodes\`.`
      : `${has}, but an outcome with ${counted(levels?.length ?? 0, 'level')} cannot be regressed. Name one of them in \`${option}\`, to compare it with the rest.`,
  );
}

/** 1 for the event and 0 for any other value. */
export function eventIndicator({ name, values, levels }: Variable, event: Value): Variable {
  const isEvent = (code: number) => (Number.isNaN(code) ? NaN : Number((levels?.[code] ?? code) === event));
  return { name, values: values.map(isEvent) };
}
