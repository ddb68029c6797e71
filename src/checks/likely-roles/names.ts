// What a column's name says.

/** In lower case: `SurveyYr`, `survey_yr` and `survey.yr` have the same words, and a number is a word of its own. */
export function wordsOf(name: string): string[] {
  const parted = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').toLowerCase();
  return parted.match(/\p{L}+|\d+/gu) ?? [];
}

/** A pattern for whole words, from alternatives that spaces part. */
export const anyOf = (alternatives: string): RegExp =>
  new RegExp(`^(${alternatives.trim().split(/\s+/).join('|')})$`);

export const mentions = (words: readonly string[], pattern: RegExp): boolean =>
  words.some((word) => pattern.test(word));

/** Whether a name has a `key` word and otherwise only `fillers`, so that "study arm" is an arm and "arm pain" is not. */
export function consistsOf(words: readonly string[], key: RegExp, fillers: RegExp): boolean {
  return mentions(words, key) && words.every((word) => key.test(word) || fillers.test(word));
}
