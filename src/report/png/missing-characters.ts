// Which characters no font has. They are drawn and compared with the empty box, so a font of any format can be judged.
import { markup } from '../../drawing/markup.js';
import type { Render } from './render.js';

// Unicode has set this code aside, and no font draws it.
const NO_CHARACTER = '\u{10fffd}';
const CELL = 48;

/** The distinct characters beyond ASCII that an SVG document draws. A title is not drawn. */
function drawnCharacters(svg: string): string[] {
  const text = svg.replace(/<(title|desc)>[^<]*|<[^>]*>/g, '').normalize();
  return [...new Set(text.match(/[^\t-~]/gu))];
}

/** @internal */
export function missingCharacters(svg: string, render: Render): string[] {
  const characters = drawnCharacters(svg);
  if (characters.length === 0) return [];
  const cells = [NO_CHARACTER, ...characters].map(
    (character, at) => markup`<text x="${CELL / 4}" y="${CELL * (at + 0.75)}">${character}</text>`,
  );
  const column = markup`<svg xmlns="http://www.w3.org/2000/svg" width="${CELL}" height="${CELL * cells.length}" font-family="sans-serif" font-size="${CELL / 2}">${cells}</svg>`;
  const pixels = render(column.text, CELL, (image) => image.pixels);
  const cellBytes = pixels.length / cells.length;
  const box = pixels.subarray(0, cellBytes);
  // Smoothing may round a shade differently further down.
  const isBox = (cell: number) =>
    box.every((shade, at) => Math.abs(shade - pixels[cell * cellBytes + at]) < 64);
  return characters.filter((_, at) => isBox(at + 1));
}
