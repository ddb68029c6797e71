// What may be amiss with the levels of a binary or an ordinal response.
import { chooseEvent } from '../../checks/events.js';
import { stepsOnScale } from '../../data/scales.js';
import type { Value } from '../../data/table.js';
import type { Warning } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import type { CodedResponse } from './families.js';

/** The later level is the event. Where that rests on the alphabet alone, it may be the wrong way round. */
function eventWarning(name: string, levels: Value[]): Warning[] {
  if (!levels.some((level) => typeof level === 'string')) return [];
  const steps = stepsOnScale(levels);
  const { event, warnings } = chooseEvent({ name, levels, values: Float64Array.of(0, 1) }, undefined, false);
  if (steps ? steps[0] < steps[1] : event === levels[1] && warnings.length === 0) return [];
  const message = `The curves and coefficients of ${show(name)} are for the chance of ${show(levels[1])}, which comes after ${show(levels[0])} in the alphabet. To turn them round, list the event last in \`ordered\`.`;
  return [{ code: 'event-guessed', message }];
}

/** A scale may well run from −2 to 2, but seldom from −1 to 3. */
function negativeGradeWarning(name: string, levels: Value[]): Warning[] {
  const numbers = levels.filter((level) => typeof level === 'number');
  const negative = numbers.filter((level) => level < 0);
  const isBalanced = negative.length > 1 && 2 * negative.length >= numbers.length - 1;
  if (negative.length === 0 || isBalanced) return [];
  const message = `Column ${show(name)} has ${showAll(negative)} among its grades, which may be a code for missing. If it is, name it with \`missingCodes\`.`;
  return [{ code: 'likely-sentinel', message }];
}

/** `isListed` says that the option `ordered` gave the levels. */
export function levelWarnings({ name, family, levels }: CodedResponse, isListed: boolean): Warning[] {
  if (!levels || isListed) return [];
  return family === 'binary' ? eventWarning(name, levels) : negativeGradeWarning(name, levels);
}
