// The choice among a workbook's sheets, or a transport file's data sets.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';

export function namedSheet<Sheet extends { name: string }>(sheets: Sheet[], wanted: string | number) {
  const byName = (fold: (name: string) => string) =>
    sheets.find(({ name }) => fold(name) === fold(String(wanted)));
  const named =
    typeof wanted === 'string' ? (byName((name) => name) ?? byName((name) => name.toLowerCase())) : undefined;
  const sheet = named ?? sheets.find((_, index) => index + 1 === Number(wanted));
  if (sheet) return sheet;
  throw new LacunaError(
    'invalid-option',
    `\`sheet\` is ${show(wanted)}, but the sheets are ${showAll(sheets.map(({ name }) => name))}.`,
  );
}

export function otherSheetsWarning(read: string, others: string[]): Warning[] {
  const message = `Sheet ${show(read)} was read, and ${showAll(others)} not. Choose another with \`sheet\`.`;
  return others.length > 0 ? [{ code: 'other-sheets', message }] : [];
}
