// Whether a column's name speaks of an amount or of categories.
import { anyOf, mentions, wordsOf } from './likely-roles/names.js';

/** A pattern for whole words in the singular or the plural, from alternatives that spaces part. */
export const anyNoun = (nouns: string): RegExp => anyOf(nouns.trim().replace(/\S+/g, '$&(e?s)?'));

export const hasWord = (text: string, words: RegExp): boolean => mentions(wordsOf(text), words);

const withTags = (nouns: string) => anyOf(nouns.replace(/\S+/g, '$&(id|no|nr|num|n|code|cd)?'));

const PLACES = `site clinic cent(er|re) hospital hosp practice ward facility institution inst school village region district
  county state province country city area zip postcode cohort study`;
const OTHER_CATEGORIES = `race ethnic ethnicity ethnicgroup raceeth ethn marital maritalstatus religion occupation language insurance
  insurer payer provider physician doctor surgeon interviewer rater batch plate diagnosis icd drg arm`;
const [PLACE, CATEGORY] = [withTags(PLACES), withTags(OTHER_CATEGORIES)];
const NUMBERING = anyOf('\\d+ id no nr num number status group cat category');
const AMOUNT =
  anyNoun(`n num nb count total sum times freq frequency number score scale rating grade stage severity index
  age time hour minute day night week month year yr duration length los dose size visit admission episode child children
  parity gravidity conditions diagnoses medications symptoms comorbidity comorbidities charlson cci nyha ecog asa apgar gcs mrs pain tertile quartile quintile decile`);

/** The words without those that only say that it is a number, as in "site_no". */
function stemOf(name: string): string[] {
  const words = wordsOf(name);
  return words.length > 1 && NUMBERING.test(words[words.length - 1]) ? words.slice(0, -1) : words;
}

/** Of a count, a score, an age or a time. */
export function namesAmount(name: string): boolean {
  return hasWord(name, AMOUNT) || /(score|count)s?$/i.test(name);
}

function endsWith(name: string, kind: RegExp): boolean {
  const stem = stemOf(name);
  return kind.test(stem.at(-1) ?? '') && !stem.some((word) => AMOUNT.test(word) || word === 'in');
}

/** Of a site, a clinic or the like; "days_in_hospital" is not. */
export function namesPlace(name: string): boolean {
  return endsWith(name, PLACE);
}

/** Of categories that have no order. */
export function namesCategory(name: string): boolean {
  return (
    namesPlace(name) || endsWith(name, CATEGORY) || /^(\p{L}*code|cd)$/u.test(wordsOf(name).at(-1) ?? '')
  );
}
