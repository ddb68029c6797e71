// What was found between columns, in words: skip patterns and derived columns.
import type { Warning } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import type { Derived } from './derived.js';
import type { SkipPattern } from './skips.js';
import { MOST_NAMED, warning } from './warnings.js';

export function skipWarnings(skips: readonly SkipPattern[]): Warning[] {
  return skips.map(({ column, gate, levels, rows }) => ({
    code: 'skip-pattern',
    message:
      `Column ${show(column)} is empty where ${show(gate)} is ${showAll(levels)} (${counted(rows, 'row')}), as if it was not asked. Those gaps ` +
      'are treated as unknown values like the others. If they stand for one value, such as 0, give it with `fillSkipped`.',
  }));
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
