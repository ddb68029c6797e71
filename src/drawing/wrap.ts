// Labels are set over as many lines as they need.
import { textWidth } from './text-width.js';

export const FONT_SIZE = 11;
export const LINE_HEIGHT = 12;

// SPSS allows a label 256 bytes, which are narrower than this in any script.
const WIDEST_LABEL = 1700;

export const widthOf = (text: string, isBold = false): number => textWidth(text, FONT_SIZE, isBold);

export const widest = (lines: readonly string[], isBold = false): number =>
  lines.reduce((most, line) => Math.max(most, widthOf(line, isBold)), 0);

/** Joins the pieces into lines, each as full as `fits` allows. */
function filled(pieces: readonly string[], fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    if (lines.length > 0 && fits(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines;
}

/** A text of hundreds of characters loses its middle, since labels often differ only at their end. */
function withinReason(text: string): string {
  if (widthOf(text) <= WIDEST_LABEL) return text;
  const letters = [...text];
  const fits = (part: string) => widthOf(part) <= WIDEST_LABEL / 2 - FONT_SIZE;
  const [start] = filled(letters.slice(0, WIDEST_LABEL), fits);
  const [end] = filled(letters.slice(-WIDEST_LABEL).reverse(), fits);
  return `${start}…${[...end].reverse().join('')}`;
}

/** At least one line. A word is broken only if it is wider than a line, and then after punctuation if it has any. */
export function wrapped(text: string, width: number, isBold = false): string[] {
  const fits = (line: string) => widthOf(line.trimEnd(), isBold) <= width;
  const pieces = withinReason(text.replace(/[ \t\r\n]+/g, ' ').trim())
    .split(/(?<= )/)
    .flatMap((word) => (fits(word) ? word : word.split(/(?<=[_./-])/)))
    .flatMap((part) => (fits(part) ? part : [...part]));
  return filled(pieces, fits).map((line) => line.trimEnd());
}
