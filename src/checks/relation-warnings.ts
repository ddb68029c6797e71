// What was found between columns, in words: skip patterns, derived columns and sets of dummies.
import type { Warning } from '../runtime/errors.js';
import { MOST_COLUMNS_NAMED } from '../runtime/warnings.js';
import { counted, listed, show, showAll } from '../runtime/words.js';
import type { Derived } from './derived.js';
import { byGate } from './skip-fills.js';
import type { SkipPattern } from './skips.js';
import { MOST_NAMED, warning } from './warnings.js';

export function emptyWhere(together: readonly SkipPattern[]): string {
  const [{ gate, levels }] = together;
  const names = listed(
    together.map(({ column }) => show(column)),
    MOST_COLUMNS_NAMED,
  );
  const most = Math.max(...together.map(({ rows }) => rows));
  const size = `${together.every(({ rows }) => rows === most) ? '' : 'up to '}${counted(most, 'row')}`;
  return `${together.length === 1 ? `Column ${names} is` : `Columns ${names} are`} empty where ${show(gate)} is ${showAll(levels)} (${size})`;
}

/** `fills` has the value that a column's skipped cells can stand for, if there is one. */
export function skipWarnings(
  skips: readonly SkipPattern[],
  fills: ReadonlyMap<string, number | string>,
): Warning[] {
  const unmeasured = byGate(skips.filter(({ column }) => !fills.has(column))).map(
    (together) =>
      `${emptyWhere(together)}, as if not measured there. They are treated as missing at random, like any others.`,
  );
  const unasked = byGate(skips.filter(({ column }) => fills.has(column))).map((together) => {
    const values = [...new Set(together.map(({ column }) => show(fills.get(column))))].join(' or ');
    return (
      `${emptyWhere(together)}, as if not asked, which may stand for ${values}. ` +
      'If so, give that value with `fillSkipped`; until then those cells are treated as missing at random.'
    );
  });
  return [...unmeasured, ...unasked].map((message) => ({ code: 'skip-pattern', message }));
}

const HOW = { sum: 'a linear function of', product: 'a product or ratio of', bands: 'a banding of' };

export function derivedWarning(derived: readonly Derived[]): Warning[] {
  const phrases = derived.map(({ column, from, how }) => `${show(column)} is ${HOW[how]} ${showAll(from)}`);
  return warning(
    'derived-columns',
    derived.length > 0,
    () =>
      `Some columns repeat others: ${phrases.slice(0, MOST_NAMED).join('; ')}${derived.length > MOST_NAMED ? `; and ${derived.length - MOST_NAMED} more` : ''}. ` +
      'What they measure counts twice, and imputed values will not keep the relation. Leave one side out with `exclude`.',
  );
}

export function dummiesWarning(sets: readonly string[][]): Warning[] {
  const phrases = sets.map((set) => showAll(set, MOST_COLUMNS_NAMED));
  return warning(
    'derived-columns',
    sets.length > 0,
    () =>
      `Some columns are dummies of one category, never two of them in a row: ${phrases.slice(0, MOST_NAMED).join('; ')}${sets.length > MOST_NAMED ? `; and ${counted(sets.length - MOST_NAMED, 'more set')}` : ''}. ` +
      'Their levels will come out as clusters, even if one dummy is dropped. Recode each set as one nominal column, or leave all of it out with `exclude`.',
  );
}
