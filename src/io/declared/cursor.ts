// Reads a file's fields in turn, and never past its end.
import { show } from '../../runtime/words.js';
import { startsWith } from '../sniff.js';
import { damagedFile } from './data-file.js';

export class Cursor {
  readonly view: DataView;
  at = 0;
  little = true;

  constructor(
    readonly bytes: Uint8Array,
    private readonly format: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  damaged(fault: string): Error {
    return damagedFile(this.format, fault);
  }

  /** A cursor on some of the bytes, in the same byte order. */
  within(bytes: Uint8Array): Cursor {
    return Object.assign(new Cursor(bytes, this.format), { little: this.little });
  }

  seek(position: number): this {
    this.at = position;
    return this.skip(0);
  }

  skip(count: number): this {
    if (!(count >= 0 && this.at >= 0 && count <= this.left))
      throw this.damaged('a part of it reaches past its end');
    this.at += count;
    return this;
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.at, this.skip(count).at);
  }

  ascii(count: number): string {
    return Array.from(this.take(count), (byte) => String.fromCharCode(byte)).join('');
  }

  unsigned(size: number): number {
    const bytes = this.take(size);
    return bytes.reduce((sum, _, at) => 256 * sum + bytes[this.little ? size - 1 - at : at], 0);
  }

  int32(): number {
    return this.view.getInt32(this.skip(4).at - 4, this.little);
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8).at - 8, this.little);
  }

  /** Steps over `text` if it comes next. */
  accept(text: string): boolean {
    const found = startsWith(this.bytes, text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  expect(text: string): this {
    if (!this.accept(text)) throw this.damaged(`${show(text)} is not where it should be`);
    return this;
  }
}
