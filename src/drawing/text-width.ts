// How wide text is set, without a browser to measure it.

// In ems, of Helvetica and the fonts with its metrics, such as Arial. Each is rounded up.
const WIDTHS: [characters: string, width: number][] = [
  ["'ijl|", 0.26],
  [' \u00a0!,./:;I[\\]ft', 0.28],
  ['"()-`r{}*', 0.39],
  ['^Jcksvxyz', 0.5],
  ['#$0123456789?L_abdeghnopqu–†‡', 0.56],
  ['+<=>~FTZ−±×≤≥', 0.62],
  ['&ABEKPSVXY', 0.67],
  ['CDHNRUw', 0.73],
  ['GOQ', 0.78],
  ['Mm%', 0.89],
  ['W@…—', 1.02],
];
const KNOWN = new Map(WIDTHS.flatMap(([characters, width]) => [...characters].map((each) => [each, width])));
// From here on most scripts are square, as Chinese is.
const FIRST_SQUARE = '\u2e80';
const BOLD = 1.1;

/** In the unit of `fontSize`. It errs on the wide side. */
export function textWidth(text: string, fontSize: number, isBold = false): number {
  let ems = 0;
  for (const character of text) ems += KNOWN.get(character) ?? (character < FIRST_SQUARE ? 0.72 : 1.05);
  return ems * fontSize * (isBold ? BOLD : 1);
}
