// Which labels would have an empty box in place of a character. resvg does not say, so each is set twice, with the box and
// without it. That judges a font of any format, and finds too a label that resvg fails to piece together from two fonts.
import { outlined } from './render.js';

// In a TrueType file, a header is followed by an entry for each table: its tag, checksum, start and length.
const HEADER_BYTES = 12;
const ENTRY_BYTES = 16;
const LOCA_TAG = 0x6c6f6361;

/** A bundled font whose first glyph, the box, is blank: in the table `loca` its outline starts where it ends. */
function withoutBox(font: Uint8Array): Uint8Array {
  const copy = font.slice();
  const view = new DataView(copy.buffer);
  let entry = HEADER_BYTES;
  while (view.getUint32(entry) !== LOCA_TAG) entry += ENTRY_BYTES;
  const loca = view.getUint32(entry + 8);
  view.setUint32(loca, view.getUint32(loca + 4));
  return copy;
}

/** The distinct texts that an SVG document draws and that go beyond ASCII, as markup. A title is not drawn. */
function unusualLabels(svg: string): string[] {
  const texts = svg.split(/<(?:title|desc)>[^<]*|<[^>]*>/);
  return [...new Set(texts.filter((text) => /[^\t-~]/.test(text)))];
}

export function labelsWithBoxes(svg: string, fonts: Uint8Array[]): string[] {
  const blankFonts = [withoutBox(fonts[0]), ...fonts.slice(1)];
  const hasBox = (labels: string[]) => {
    const texts = labels.map((label) => `<text>${label}</text>`).join('');
    const sample = `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1" font-family="sans-serif">${texts}</svg>`;
    return labels.length > 0 && outlined(sample, fonts) !== outlined(sample, blankFonts);
  };
  const labels = unusualLabels(svg);
  const faulty = hasBox(labels) ? labels.filter((label) => hasBox([label])) : [];
  return faulty.map((label) => label.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code))));
}
