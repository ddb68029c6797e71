// The report as a Word file, and its figures as PNG files. The libraries for them are imported only when one is asked for.
// resvg's WebAssembly and the fonts are embedded in a module, and nothing is fetched or evaluated from text. So a bundler
// needs no setting, and in one file or a worker a content security policy need allow only 'wasm-unsafe-eval'.
import type { Figure } from '../drawing/figure.js';
import type { Warning } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import type { Reportable } from './analyses.js';
import { type Manuscript, manuscriptOf } from './manuscript.js';
import { type DocxOptions, type PngOptions, docxOptions, pngOptions } from './png/options.js';
import type { PngFigure } from './png/pictures.js';
import { withAccount } from './read-result.js';
import { plots } from './report.js';

async function pictures(figures: Figure[], font: PngOptions['font'] = []): Promise<PngFigure[]> {
  const { picturesOf } = await import('./png/pictures.js');
  return picturesOf(figures, [font].flat());
}

async function word(manuscript: Manuscript, drawn: PngFigure[]): Promise<Uint8Array> {
  const { wordOf } = await import('./word/document.js');
  return wordOf(manuscript, drawn);
}

async function illustrated(result: Reportable, options: DocxOptions | undefined) {
  const given = checkOptions(options, docxOptions);
  const { manuscript, figures } = withAccount(result, given, (account) => ({
    manuscript: manuscriptOf(result, account, given.title),
    figures: account.exhibits.flatMap((each) => each.figures),
  }));
  return { manuscript, drawn: await pictures(figures, given.font) };
}

/**
 * The report as the bytes of a Word file, with tables that can be edited and figures at 300 dpi. If a figure has
 * characters that no font could draw, a note under it says so.
 *
 * @example
 * await writeFile('report.docx', await reportDocx(result, { data }));
 */
export async function reportDocx(result: Reportable, options?: DocxOptions): Promise<Uint8Array> {
  const { manuscript, drawn } = await illustrated(result, options);
  return word(manuscript, drawn);
}

/**
 * Every plot that suits a result, as the bytes of a PNG file at 300 dpi. A figure's `warnings` name any characters
 * that no font could draw.
 *
 * @example
 * for (const { name, png } of await plotsPng(result, { data })) await writeFile(`${name}.png`, png);
 */
export async function plotsPng(result: Reportable, options?: PngOptions): Promise<PngFigure[]> {
  const { font, ...others } = checkOptions(options, pngOptions);
  return pictures(plots(result, others), font);
}

/** By path: `report.docx` and each `figures/NAME.png`, from one drawing of the figures. @internal */
export async function binaryFiles(
  result: Reportable,
  options: DocxOptions,
  wanted: { docx: boolean; png: boolean },
): Promise<{ files: Record<string, Uint8Array>; warnings: Warning[] }> {
  const { manuscript, drawn } = await illustrated(result, options);
  const files: Record<string, Uint8Array> = {};
  if (wanted.docx) files['report.docx'] = await word(manuscript, drawn);
  if (wanted.png) for (const { name, png } of drawn) files[`figures/${name}.png`] = png;
  return { files, warnings: drawn.flatMap(({ warnings }) => warnings) };
}
