// What the text of a cell may mean as a number.

export type Mark = '.' | ',';

const PATTERNS: Record<Mark, RegExp> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** The number that `text` is with this decimal mark, allowing thousands separators; NaN if none. */
export function readNumber(text: string, mark: Mark): number {
  if (text.length > 400) return NaN;
  const plain = text
    .replace(/\u2212/g, '-')
    .replace(/[\u00A0\u2009\u202F]/g, ' ')
    .replace(/\u2019/g, "'");
  if (!PATTERNS[mark].test(plain)) return NaN;
  const value = Number(
    mark === '.' ? plain.replace(/[, ']/g, '') : plain.replace(/[. ']/g, '').replace(',', '.'),
  );
  return Number.isFinite(value) ? value + 0 : NaN;
}
