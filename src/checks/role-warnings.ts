// Columns that describe the study rather than its subjects, in words.
import type { Warning } from '../runtime/errors.js';
import { listed, show } from '../runtime/words.js';
import { type LikelyRole, ROLE_NOUNS } from './likely-roles/index.js';
import { warning } from './warnings.js';

const WARNED: readonly LikelyRole[] = [
  'sampling-weight',
  'frequency',
  'stratum',
  'sampling-unit',
  'arm',
  'follow-up',
  'event',
];

const OPTIONS_BY_ROLE = new Map<LikelyRole | undefined, string>([
  ['stratum', '`strata`'],
  ['sampling-unit', '`psu`'],
]);

/** `unasked` are the columns that are clustered without having been named. */
export function designWarning(unasked: readonly string[], roles: ReadonlyMap<string, LikelyRole>): Warning[] {
  const phrases = unasked.flatMap((name) => {
    const role = roles.get(name);
    return role && WARNED.includes(role) ? `${show(name)} (likely the ${ROLE_NOUNS[role]})` : [];
  });
  const options = new Set(unasked.flatMap((name) => OPTIONS_BY_ROLE.get(roles.get(name)) ?? []));
  const named = options.size > 0 ? ` (${listed([...options])}, in a mixture)` : '';
  return warning(
    'design-columns',
    phrases.length > 0,
    () =>
      `The clusters rest in part on the study's design or outcome: ${listed(phrases)}. ` +
      `Give such a column its own option${named}, or leave it out with \`exclude\`. If it does describe the subjects, name it in \`columns\`.`,
  );
}
