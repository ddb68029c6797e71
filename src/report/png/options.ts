import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import { oneOrMore, rule } from '../../runtime/rules.js';
import { plotOptions, reportOptions } from '../options.js';

// How TrueType, OpenType, a collection of them, and WOFF2 begin.
const FONT_SIGNATURES = ['\0\x01\0\0', 'true', 'OTTO', 'ttcf', 'wOF2'];

export const isFont = (value: unknown): boolean =>
  value instanceof Uint8Array && FONT_SIGNATURES.includes(String.fromCharCode(...value.subarray(0, 4)));

export const FONT_FILE = 'a .ttf, .otf, .ttc or .woff2 file';

const fontOptions = optionGroup('Output', {
  font: {
    rule: oneOrMore(rule<Uint8Array>(`a Uint8Array with the bytes of ${FONT_FILE}`, isFont)),
    help: 'The bytes of a font file, or of several, for characters that the bundled fonts lack, such as Chinese',
  },
});

export const pngOptions = { ...plotOptions, ...fontOptions };
export type PngOptions = OptionsOf<typeof pngOptions>;

export const docxOptions = { ...reportOptions, ...fontOptions };
export type DocxOptions = OptionsOf<typeof docxOptions>;
