// The fonts of the PNG figures. Arimo is published as a file per script, and resvg neither keeps a label's weight nor
// its other letters' font when it turns to a second file, so the files of each weight are joined into one TrueType font.
// The format is at https://learn.microsoft.com/typography/opentype/spec/otff.
import { readFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';

const SCRIPTS = ['latin', 'latin-ext', 'vietnamese', 'greek', 'cyrillic', 'cyrillic-ext', 'hebrew'];
// Modifier letters, accents, punctuation, raised and lowered signs, numerals, arrows, mathematics, shapes and ticks.
const SYMBOL = /[\u02b0-\u036f\u2000-\u22ff\u25a0-\u25ff\u2605\u2606\u2640\u2642\u2713-\u2718]/;
const LAST_CODE = 0xfffd;

const count = (length) => [...Array(length).keys()];
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

/** Big-endian whole numbers of `size` bytes each. */
function packed(size, values) {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, at) => bytes.writeUIntBE(value, size * at, size));
  return bytes;
}

/** The tables of a TrueType or WOFF file, by tag. */
function readTables(path) {
  const file = readFileSync(path);
  const isWoff = path.endsWith('.woff');
  const entries = count(file.readUInt16BE(isWoff ? 12 : 4)).map((at) => {
    const entry = file.subarray(isWoff ? 44 + 20 * at : 12 + 16 * at);
    const [start, stored, length] = (isWoff ? [4, 8, 12] : [8, 12, 12]).map((to) => entry.readUInt32BE(to));
    const table = file.subarray(start, start + stored);
    return [entry.toString('latin1', 0, 4), stored < length ? inflateSync(table) : table];
  });
  return Object.fromEntries(entries);
}

/** Pairs of a character's code and its glyph, from the table's part in format 4. */
function characterMap({ cmap }) {
  const parts = count(cmap.readUInt16BE(2)).map((at) => cmap.subarray(cmap.readUInt32BE(8 + 8 * at)));
  const part = parts.find((each) => each.readUInt16BE(0) === 4);
  const step = part.readUInt16BE(6);
  return count(step / 2).flatMap((segment) => {
    const places = [14, 16 + step, 16 + 2 * step, 16 + 3 * step].map((start) => start + 2 * segment);
    const [last, first, delta, offset] = places.map((place) => part.readUInt16BE(place));
    return count(Math.max(0, Math.min(last, LAST_CODE) - first + 1)).flatMap((at) => {
      const base = offset ? part.readUInt16BE(places[3] + offset + 2 * at) : first + at;
      return base ? [[first + at, (base + delta) & 0xffff]] : [];
    });
  });
}

/** A copy of a glyph's outline, and its advance and left bearing. */
function readGlyph({ head, hhea, hmtx, loca, glyf }, id) {
  const start = (at) => (head.readUInt16BE(50) ? loca.readUInt32BE(4 * at) : 2 * loca.readUInt16BE(2 * at));
  const withAdvance = hhea.readUInt16BE(34);
  const advance = hmtx.readUInt16BE(4 * Math.min(id, withAdvance - 1));
  const bearing = hmtx.readUInt16BE(id < withAdvance ? 4 * id + 2 : 2 * (withAdvance + id));
  return { outline: padded(glyf.subarray(start(id), start(id + 1))), metrics: [advance, bearing] };
}

/** Where the outline of a composite glyph, such as é, names other glyphs. */
function componentPlaces(outline) {
  const places = [];
  let hasMore = outline.length > 0 && outline.readInt16BE(0) < 0;
  for (let at = 10; hasMore;) {
    const flags = outline.readUInt16BE(at);
    places.push(at + 2);
    const scaleBytes = flags & 0x08 ? 2 : flags & 0x40 ? 4 : flags & 0x80 ? 8 : 0;
    at += (flags & 0x01 ? 8 : 6) + scaleBytes;
    hasMore = Boolean(flags & 0x20);
  }
  return places;
}

/** The checksums are left at 0, since resvg does not read them. */
function writeFont(tables) {
  const tags = Object.keys(tables).sort();
  let start = 12 + 16 * tags.length;
  const directory = tags.map((tag) => {
    const entry = Buffer.concat([Buffer.from(tag), packed(4, [0, start, tables[tag].length])]);
    start += padded(tables[tag]).length;
    return entry;
  });
  const header = packed(2, [1, 0, tags.length, 0, 0, 0]);
  return Buffer.concat([header, ...directory, ...tags.map((tag) => padded(tables[tag]))]);
}

/** One font with the wanted characters of several that have the same em, under the name of the first. */
function joinFonts(fonts, isWanted = () => true) {
  const glyphs = [];
  const byCode = new Map();
  const add = (font, id) => {
    const glyph = readGlyph(font, id);
    const newId = glyphs.push(glyph) - 1;
    for (const place of componentPlaces(glyph.outline))
      glyph.outline.writeUInt16BE(add(font, glyph.outline.readUInt16BE(place)), place);
    return newId;
  };
  // The first glyph is the box that stands for a missing character.
  add(fonts[0], 0);
  for (const font of fonts)
    for (const [code, id] of characterMap(font))
      if (id > 0 && !byCode.has(code) && isWanted(code)) byCode.set(code, add(font, id));

  const { head, hhea, maxp, name, post, 'OS/2': style } = fonts[0];
  const changed = (table, at, value) =>
    Buffer.concat([table.subarray(0, at), packed(2, [value]), table.subarray(at + 2)]);
  const groups = [...byCode].sort(([a], [b]) => a - b).flatMap(([code, id]) => [code, code, id]);
  const starts = [0];
  for (const { outline } of glyphs) starts.push(starts.at(-1) + outline.length);
  const metrics = glyphs.flatMap((glyph) => glyph.metrics);
  return writeFont({
    'OS/2': style,
    name,
    // Version 3 has no names of glyphs.
    post: changed(post.subarray(0, 32), 0, 3),
    head: changed(head, 50, 1),
    hhea: changed(hhea, 34, glyphs.length),
    maxp: changed(maxp, 4, glyphs.length),
    // One part, for all of Unicode, in format 12.
    cmap: Buffer.concat([
      packed(2, [0, 1, 3, 10, 0, 12, 12, 0]),
      packed(4, [16 + 4 * groups.length, 0, byCode.size, ...groups]),
    ]),
    hmtx: packed(2, metrics),
    loca: packed(4, starts),
    glyf: Buffer.concat(glyphs.map(({ outline }) => outline)),
  });
}

/** Arimo, Arimo Bold and the symbols of DejaVu Sans, and the files that they were made from. */
export function buildFonts() {
  const weights = [400, 700].map((weight) =>
    SCRIPTS.map((script) => `node_modules/@fontsource/arimo/files/arimo-${script}-${weight}-normal.woff`),
  );
  const symbols = 'node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf';
  const fonts = [
    ...weights.map((paths) => joinFonts(paths.map(readTables))),
    joinFonts([readTables(symbols)], (code) => SYMBOL.test(String.fromCharCode(code))),
  ];
  return { fonts, inputs: [...weights.flat(), symbols] };
}
