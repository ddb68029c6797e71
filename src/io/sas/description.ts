// What the subheaders of a .sas7bdat file say of its rows and columns.
import type { Cursor } from '../declared/cursor.js';
import type { Decode } from '../declared/text.js';
import type { Subheader } from './pages.js';

/** Which block of text, where in it, and how long. */
type Reference = number[];

const SIGNATURE = {
  rows: 0xf7f7f7f7,
  columns: 0xf6f6f6f6,
  text: 0xfffffffd,
  names: 0xffffffff,
  places: 0xfffffffc,
  format: 0xfffffbfe,
  counts: 0xfffffc00,
  list: 0xfffffffe,
};

export class SasDescription {
  rowLength = 0;
  /** With those that are deleted. */
  rowCount = 0;
  mostMixed = 0;
  private columnCount = -1;
  private readonly texts: Uint8Array[] = [];
  private readonly names: Reference[] = [];
  private readonly places: { offset: number; width: number; isText: boolean }[] = [];
  private readonly formats: { format: Reference; label: Reference }[] = [];

  constructor(
    private readonly file: Cursor,
    private readonly word: number,
  ) {}

  /** SASYZCRL, SASYZCR2, or nothing. */
  get compression(): string | undefined {
    const first = this.texts.at(0);
    return first && /SASYZCR[L2]/.exec(this.file.within(first).ascii(Math.min(80, first.length)))?.[0];
  }

  /** Takes in a subheader that is stored plainly. False if it is a row that compression did not shorten. */
  add({ bytes, mayBeRow }: Subheader): boolean {
    const { word } = this;
    const subheader = this.file.within(bytes);
    const halves = bytes.length < word ? [] : Array.from({ length: word / 4 }, () => subheader.unsigned(4));
    const signature =
      halves[0] === SIGNATURE.rows || halves[0] === SIGNATURE.columns || subheader.little
        ? halves[0]
        : halves.at(-1);
    const known =
      Object.values(SIGNATURE).includes(signature ?? 0) &&
      (signature === SIGNATURE.text || this.formats.length !== this.columnCount);
    if (!known && mayBeRow && bytes.length === this.rowLength && this.compression) return false;
    const reference = () => [subheader.unsigned(2), subheader.unsigned(2), subheader.unsigned(2)];
    const each = (size: number, read: () => void) => {
      for (let at = word + 8; at + size <= bytes.length - word - 4; at += size) {
        subheader.seek(at);
        read();
      }
    };
    if (signature === SIGNATURE.rows)
      [this.rowLength, this.rowCount, this.mostMixed] = [5, 6, 15].map((at) =>
        subheader.seek(at * word).unsigned(word),
      );
    else if (signature === SIGNATURE.columns) this.columnCount = subheader.unsigned(word);
    else if (signature === SIGNATURE.text) this.texts.push(bytes.subarray(word));
    else if (signature === SIGNATURE.names) each(8, () => this.names.push(reference()));
    else if (signature === SIGNATURE.places)
      each(word + 8, () =>
        this.places.push({
          offset: subheader.unsigned(word),
          width: subheader.unsigned(4),
          isText: subheader.skip(2).unsigned(1) !== 1,
        }),
      );
    else if (signature === SIGNATURE.format) {
      subheader.seek(22 + 3 * word);
      this.formats.push({ format: reference(), label: reference() });
    }
    return true;
  }

  columns(decode: Decode) {
    const { file, columnCount, rowLength } = this;
    if (this.names.length !== columnCount || this.places.length !== columnCount || rowLength === 0)
      throw file.damaged('its columns are not all described');
    const textOf = ([block, offset, length]: Reference = [0, 0, 0]) => {
      const texts = file.within(this.texts.at(block) ?? new Uint8Array());
      return length === 0 ? '' : decode(texts.seek(offset).take(length));
    };
    return this.places.map((place, j) => {
      if (place.offset + place.width > rowLength || (!place.isText && (place.width < 2 || place.width > 8)))
        throw file.damaged('a column lies outside its row');
      return {
        ...place,
        name: textOf(this.names[j]),
        label: textOf(this.formats.at(j)?.label),
        format: textOf(this.formats.at(j)?.format),
      };
    });
  }
}
