// The flags that ask for a Word file and for PNG figures, beside a report.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Reportable } from '../report/analyses.js';
import { type DocxOptions, FONT_FILE, isFont } from '../report/png/options.js';
import { LacunaError, optionError } from '../runtime/errors.js';
import { optionGroup } from '../runtime/options.js';
import { flag, listOf, text } from '../runtime/rules.js';
import { counted } from '../runtime/words.js';
import { type Flags, optionsFrom } from './flags.js';
import { type OutputFile, checkTargets } from './output.js';
import { tell, warningLines } from './terminal.js';

export const formatOptions = optionGroup('Output', {
  docx: { rule: flag, default: false, help: 'Write the report to `out` as a Word file too, report.docx' },
  png: { rule: flag, default: false, help: 'Write each figure to `out` as a PNG file at 300 dpi too' },
  font: {
    rule: listOf(text),
    help: 'Font files for `docx` and `png`, with characters that the bundled fonts lack, such as Chinese',
    example: 'NotoSansSC.ttf',
  },
});

export interface Formats {
  docx: boolean;
  png: boolean;
  font: Uint8Array[] | undefined;
}

async function readFont(path: string): Promise<Uint8Array> {
  const bytes = await readFile(path).catch(({ code }: NodeJS.ErrnoException) => {
    const reason = code === 'ENOENT' ? 'there is no such file' : code;
    throw new LacunaError('unreadable-file', `Cannot read the \`font\` ${JSON.stringify(path)}: ${reason}.`);
  });
  if (!isFont(bytes)) throw optionError(`\`font\` must be ${FONT_FILE}, and ${JSON.stringify(path)} is not.`);
  return bytes;
}

/** Call this before the work, so that a wrong flag costs no waiting. `folder` is where the report goes, if anywhere. */
export async function readFormats(flags: Flags, folder: unknown): Promise<Formats> {
  const { docx = false, png = false, font } = optionsFrom(flags, formatOptions);
  if (!docx && !png) {
    if (font) throw optionError('`font` is for `docx` and `png`. Give one of them too.');
    return { docx, png, font };
  }
  const asked = docx ? '`docx`' : '`png`';
  if (flags.withoutSubjects)
    throw optionError(
      `${asked} cannot go with \`withoutSubjects\`, which writes no report, since figures show subjects. Run without it, and then use "lacuna without-subjects" on the result.`,
    );
  if (typeof folder !== 'string') throw optionError(`${asked} needs a folder to write to. Give \`out\` one.`);
  const targets = [...(docx ? ['report.docx'] : []), ...(png ? ['figures/map.png'] : [])];
  checkTargets(
    targets.map((name) => join(folder, name)),
    undefined,
  );
  return { docx, png, font: font && (await Promise.all(font.map(readFont))) };
}

/** The files that were asked for in the folder `out`, and lines that say so. It prints any warning about a figure. */
export async function formatsIn(out: string, result: unknown, options: DocxOptions, formats: Formats) {
  if (!formats.docx && !formats.png) return { files: [], lines: [] };
  const { binaryFiles } = await import('../report/binary-files.js');
  const { files, warnings } = await binaryFiles(
    result as Reportable,
    { ...options, font: formats.font },
    formats,
  );
  tell(warningLines(warnings));
  const pictures = Object.keys(files).filter((path) => path.endsWith('.png'));
  return {
    files: Object.entries(files).map(([path, bytes]): OutputFile => [join(out, path), [bytes]]),
    lines: [
      ...(formats.docx ? [`Wrote ${join(out, 'report.docx')}`] : []),
      ...(formats.png ? [`Wrote ${counted(pictures.length, 'PNG file')} in ${join(out, 'figures')}`] : []),
    ],
  };
}
