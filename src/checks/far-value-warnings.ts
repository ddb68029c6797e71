// Far values in words.
import { sumOf } from '../data/sum.js';
import { rowPlace } from '../data/table.js';
import type { Warning } from '../runtime/errors.js';
import { counted, listed, show } from '../runtime/words.js';
import type { Profile } from './profile.js';
import { MOST_NAMED, type Place, warning } from './warnings.js';

export function farCells(table: Place, profiles: readonly Profile[], most = MOST_NAMED): string {
  const cells = profiles.flatMap(({ variable: { name, values }, far }) =>
    far.map((row) => `${show(name)} has ${values[row]} in ${rowPlace(table, row)}`),
  );
  return listed([...new Set(cells)], most);
}

export function farValuesWarning(table: Place, profiles: readonly Profile[]): Warning[] {
  const count = sumOf(profiles.map(({ far }) => far.length));
  return warning(
    'far-values',
    count > 0,
    () =>
      `${counted(count, 'value')} ${count === 1 ? 'lies' : 'lie'} far from the rest: ${farCells(table, profiles)}. One such value can take a ` +
      'cluster for itself and merge real ones. Correct any error, or set `farValues` to "gaps".',
  );
}
