// Subjects who lie far from the others at visit after visit. They are kept, since they may be patients and not errors.
import { type Subjects, observedVisits } from '../data/subjects.js';
import type { Warning } from '../runtime/errors.js';
import { grouped } from '../runtime/grouped.js';
import { counted, listed, rounded, show } from '../runtime/words.js';
import { areTooMany, farRows, tailFences, valueAtScore } from './far-values.js';
import type { Profile } from './profile.js';
import { warning } from './warnings.js';

const MOST_NAMED = 10;

/** Names those who are far at two or more visits that are a third of theirs, unless they are many. */
export function farSubjectsWarning(
  { variable, sorted, bulk, codes }: Profile,
  { ids, ofRow }: Subjects,
): Warning[] {
  if (!bulk) return [];
  const { name, values } = variable;
  const fences = tailFences(values, sorted, bulk);
  const far = farRows(values, fences).filter((row) => !codes.includes(values[row]));
  if (far.length < 2 || areTooMany(sorted, fences)) return [];
  const visits = observedVisits(values, ofRow);
  const median = valueAtScore(bulk, 0);
  const distance = (row: number) => Math.abs(values[row] - median);
  const named = grouped(far, (row) => String(ofRow[row]))
    .filter((rows) => rows.length >= Math.max(2, visits[ofRow[rows[0]]] / 3))
    .map((rows) => rows.reduce((furthest, row) => (distance(row) > distance(furthest) ? row : furthest)))
    .sort((a, b) => distance(b) - distance(a))
    .map((row) => `${show(ids[ofRow[row]])} reaches ${values[row]}`);
  return warning(
    'far-subjects',
    named.length > 0,
    () =>
      `In ${show(name)}, whose median is ${rounded(median)}, ${counted(named.length, 'subject')} ${named.length === 1 ? 'lies' : 'lie'} far from the rest at several visits: id ${listed(named, MOST_NAMED)}. ` +
      'They were kept, and so few can take a cluster for themselves or make one population look like two. Correct any error, or fit again without them to see what rests on them.',
  );
}
