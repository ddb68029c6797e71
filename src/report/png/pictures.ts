// Figures as PNG files, as wide as the text of a page.
import type { Figure } from '../../drawing/figure.js';
import type { Warning } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import { PAGE } from '../table-layout.js';
import { missingCharacters } from './missing-characters.js';
import { renderer } from './render.js';
import { DOTS_PER_INCH, withResolution } from './resolution.js';

export interface PngFigure extends Figure {
  /** The bytes of a PNG file at 300 dpi. */
  png: Uint8Array;
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** One if the figure has characters that no font could draw. */
  warnings: Warning[];
}

const POINTS_PER_INCH = 72;
const WIDTH = Math.round((PAGE.textWidth / POINTS_PER_INCH) * DOTS_PER_INCH);

function fontWarnings(name: string, missing: string[]): Warning[] {
  if (missing.length === 0) return [];
  const message = `The PNG picture of the figure ${show(name)} has empty boxes for ${showAll(missing)}, which no font here has. Give \`font\` a font file that has them.`;
  return [{ code: 'missing-characters', message }];
}

export async function picturesOf(figures: Figure[], fonts: readonly Uint8Array[]): Promise<PngFigure[]> {
  const render = await renderer(fonts);
  return figures.map((figure) => ({
    ...figure,
    ...render(figure.svg, WIDTH, (image) => ({
      png: withResolution(image.asPng()),
      width: image.width,
      height: image.height,
    })),
    warnings: fontWarnings(figure.name, missingCharacters(figure.svg, render)),
  }));
}
