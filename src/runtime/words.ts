// Wording shared by messages. Nothing here depends on the locale.

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 8;

/** A value as a message shows it: text quoted and cut short. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return value.length > 0 ? 'a list' : 'an empty list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function showAll(values: readonly unknown[], most = LONGEST_LIST): string {
  const shown = values.slice(0, most).map(show).join(', ');
  return values.length > most ? `${shown} and ${values.length - most} more` : shown;
}

export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** Rounded, but never within its whole part. */
export const figure = (value: number | null | undefined, digits = 3): string =>
  value === null || value === undefined
    ? '-'
    : rounded(value, Math.max(digits, Math.min(12, String(Math.round(Math.abs(value))).length)));

export function pValue(p: number | null): string {
  return p !== null && p < 0.001 ? '<0.001' : figure(p, 2);
}

export function pEquals(p: number): string {
  return p < 0.001 ? 'p < 0.001' : `p = ${rounded(p, 2)}`;
}

export function percent(share: number): string {
  return `${rounded(100 * share, share < 0.1 ? 2 : 3)}%`;
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const current = [i + 1];
    for (let j = 0; j < b.length; j++) {
      current.push(Math.min(current[j] + 1, previous[j + 1] + 1, previous[j] + (a[i] === b[j] ? 0 : 1)));
    }
    previous = current;
  }
  return previous[b.length];
}

/** The candidate that `typed` is most likely a misspelling of, if any is close. */
export function nearestName(typed: string, candidates: readonly string[]): string | undefined {
  const plain = (name: string) => name.slice(0, LONGEST_QUOTE).toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, plain(typed).length / 2) + 0.5;
  for (const candidate of candidates) {
    const distance = editDistance(plain(typed), plain(candidate));
    if (distance >= least) continue;
    best = candidate;
    least = distance;
  }
  return best;
}

/** Phrases as a list in a sentence, cut short after `most`. */
export function listed(phrases: readonly string[], most = LONGEST_LIST): string {
  const shown =
    phrases.length > most
      ? [...phrases.slice(0, most), `${withCommas(phrases.length - most)} more`]
      : phrases;
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} and ${shown[shown.length - 1]}`;
}

export const kebabCase = (name: string): string =>
  name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const capitalized = (text: string): string => text.replace(/^./, (letter) => letter.toUpperCase());
