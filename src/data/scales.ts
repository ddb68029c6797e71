// Common English scales of answers, grades and stages.
import type { Value } from './table.js';

/** Steps from low to high are parted by "<", and the names of one step by commas. */
const bipolar = (low: string, high: string) => {
  const degrees = ['completely,totally,extremely', 'strongly,very', 'mostly', '', 'moderately,quite,fairly'];
  const side = (word: string) =>
    [...degrees, 'somewhat,tend to', 'slightly,mildly,a little'].map((step) =>
      step
        .split(',')
        .flatMap((degree) => [`${degree} ${word}`, `${word} ${degree}`])
        .join(),
    );
  const middle = `neutral,neither,undecided,uncertain,neither ${low} nor ${high},neither ${high} nor ${low},neither ${high} or ${low}`;
  return [...side(low), middle, ...side(high).reverse()].join('<');
};

const SCALES = [
  'never < almost never,hardly ever,very rarely < rarely,seldom < occasionally < sometimes < about half the time < fairly often < often,frequently < very often,very frequently < usually,most of the time < almost always,nearly always < always,all the time',
  'none of the time < a little of the time < some of the time < a good bit of the time < most of the time < all of the time',
  'never < less than monthly < monthly < weekly < daily,daily or almost daily',
  'not at all < several days < more than half the days,over half the days < nearly every day,almost every day < every day',
  'no,none < few,a few,a little,little < some,several < many,much,a lot < most,majority < almost all < all',
  'robust,fit,non frail,nonfrail,not frail < pre frail,prefrail < frail',
  'normal,cognitively normal,cn < mci,mild cognitive impairment < dementia,ad',
  'no,none,absent,normal < minimal,trace < very mild < slight < mild < moderate < moderately severe < marked < severe < very severe < extreme,profound,critical',
  // The empty name is that of a word by itself, as "important" is beside "very important".
  'not at all,not < not very,not too,not so < slightly,a little,a little bit < somewhat < moderately,fairly < quite,quite a bit <  < very,very much,a lot < extremely < completely',
  'very poor,very bad < poor,bad < fair < average < good < very good,vgood < excellent',
  'no,none < very low,lowest < low < below average < medium,moderate,middle,mid,intermediate,normal,average < above average < high < very high,highest',
  'very small < small < medium < large < very large',
  'much worse < worse < somewhat worse,slightly worse,a little worse < same,the same,about the same,no change,unchanged < somewhat better,slightly better,a little better < better < much better',
  'underweight < normal,normal weight,normweight,healthy weight < overweight < obese < severely obese,morbidly obese',
  'none < primary < secondary < tertiary',
  '8th grade < 9-11th grade < less than high school < high school < some college < college,college grad,college graduate < postgraduate',
  'no < maybe,sometimes < yes',
  bipolar('disagree', 'agree'),
  bipolar('dissatisfied', 'satisfied'),
  bipolar('unsatisfied', 'satisfied'),
  bipolar('unlikely', 'likely'),
  bipolar('unimportant', 'important'),
  bipolar('unhappy', 'happy'),
  bipolar('difficult', 'easy'),
  'n < y',
  'false < true',
  'absent < present',
  'negative,neg < positive,pos',
  'normal < abnormal',
  'never < ever',
];

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+|[+<>≤≥]/gu) ?? [];

let steps: Map<string, number>[] | undefined;

function stepsByName(scale: string): Map<string, number> {
  const named = scale
    .split('<')
    .flatMap((names, step) => names.split(',').map((name) => [wordsOf(name).join(''), step] as const));
  return new Map(named);
}

const NUMERALS = ['0', 'i', 'ii', 'iii', 'iv', 'v'];
const STAGE = /^(stage|grade|nyha|nyhaclass|ecog|gold)?(0|iv|v|i{1,3}|[1-5])([a-c]?)$/;

/** Of a stage such as IIb. An Arabic numeral needs its word, since it may as well number a site. */
function stageOf(name: string): number | undefined {
  const match: (string | undefined)[] | null = STAGE.exec(name);
  const [, word, numeral = '', letter = ''] = match ?? [];
  const stage = NUMERALS.includes(numeral) ? NUMERALS.indexOf(numeral) : word && Number(numeral);
  return typeof stage === 'number' ? 4 * stage + ['', 'a', 'b', 'c'].indexOf(letter) : undefined;
}

/** Each text's step on one scale. Undefined unless the scale has them all, each on a step of its own. */
export function stepsOnScale(texts: readonly Value[]): number[] | undefined {
  const words = texts.map((text) => wordsOf(String(text)));
  // "No pain", "mild pain" and "severe pain" are on the scale of their other words.
  const shared = (word: string) => words.every((each) => each.includes(word));
  const readings = [words, words.map((each) => each.filter((word) => !shared(word)))];
  steps ??= SCALES.map(stepsByName);
  const scales = [...steps.map((scale) => (name: string) => scale.get(name)), stageOf];
  return readings
    .flatMap((reading) => scales.map((stepOf) => reading.flatMap((each) => stepOf(each.join('')) ?? [])))
    .find((found) => new Set(found).size === texts.length);
}
