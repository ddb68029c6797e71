import { parseHTML } from 'linkedom';
import { Random } from '../../src/runtime/random.js';

export const RATINGS = ['Never', 'Rarely', 'Sometimes', 'Often', 'Always'];

/** A question as an SPSS file labels it, one long word, and Chinese. */
export const LONG_LABELS = [
  'During the past twelve months, how often have you been bothered by feeling tired or having little energy at work or home? ',
  'WELLBEINGQUESTIONNAIREMEASUREMENTWAVEMAXIMUMWORKLOADSUMMARY',
  '在过去的十二个月里您是否经常感到疲倦或者没有精力去工作和做家务',
];

/** Wrapping may take a space away. */
export const unspaced = (text) => text.replace(/\s/g, '');

export const textsOf = ({ svg }) =>
  [...parseHTML(svg).document.querySelectorAll('text')].map(({ textContent }) => unspaced(textContent));

/** The answers of two classes, whose subjects take turns. */
export function questionnaire({ yesNo, ratings, prefix = '' }) {
  const random = new Random(1, 'questionnaire');
  return Array.from({ length: 120 }, (_, subject) => {
    const isHigh = () => random.normal() < (subject % 2 === 0 ? -0.7 : 0.7);
    // The first subjects give every rating once.
    const rating = () => RATINGS[subject] ?? RATINGS[RATINGS.slice(1).filter(isHigh).length];
    return Object.fromEntries([
      ...Array.from({ length: yesNo }, (_, at) => [`${prefix}q${at}`, isHigh() ? 'Yes' : 'No']),
      ...Array.from({ length: ratings }, (_, at) => [`${prefix}r${at}`, rating()]),
    ]);
  });
}
