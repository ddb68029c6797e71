// Figures as PNG files, as wide as the text of a page.
import type { Figure } from '../../drawing/figure.js';
import type { Warning } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import { PAGE } from '../table-layout.js';
import { labelsWithBoxes } from './missing-characters.js';
import { rasterized, startRenderer } from './render.js';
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

function fontWarnings(name: string, labels: string[]): Warning[] {
  if (labels.length === 0) return [];
  const message = `As a PNG picture, the figure ${show(name)} has empty boxes for characters that its fonts lack, in ${showAll(labels)}. Give \`font\` a font file that has every character of such a label.`;
  return [{ code: 'missing-characters', message }];
}

/** resvg pieces a label together from two fonts only if both give it as many glyphs, so an accent joins its letter. */
const composed = (svg: string) => svg.replace(/(?<=>)[^<]+/g, (text) => text.normalize());

export async function picturesOf(figures: Figure[], extraFonts: Uint8Array[]): Promise<PngFigure[]> {
  const fonts = [...(await startRenderer()), ...extraFonts];
  return figures.map((figure) => {
    const svg = composed(figure.svg);
    const { png, height } = rasterized(svg, fonts, WIDTH);
    const warnings = fontWarnings(figure.name, labelsWithBoxes(svg, fonts));
    return { ...figure, png: withResolution(png), width: WIDTH, height, warnings };
  });
}
