import { joined } from '../data/join.js';

const LONGEST_PIECE = 1 << 16;

/** A list of numbers that grows by pieces, so that no value is copied more than once. */
export class Growing<Values extends Float64Array | Int32Array> {
  private full: Values[] = [];
  private values: Values;
  private length = 0;

  constructor(private readonly type: new (length: number) => Values) {
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.extend(1);
    this.values[this.length++] = value;
  }

  get last(): number {
    return this.values[this.length - 1];
  }

  /** `write` is given room for `most` values, and returns how many it wrote. */
  append(most: number, write: (room: Values) => number): number {
    if (this.length + most > this.values.length) this.extend(most);
    const count = write(this.values.subarray(this.length, this.length + most) as Values);
    this.length += count;
    return count;
  }

  /** Room for all at once spares the copy at the end, and what stays untouched of it costs nothing. */
  reserve(total: number): void {
    const held = this.finish();
    if (held.length >= total) return;
    this.values = new this.type(total);
    this.values.set(held);
  }

  private extend(least: number): void {
    this.full.push(this.values.subarray(0, this.length) as Values);
    this.values = new this.type(Math.max(least, Math.min(LONGEST_PIECE, 2 * this.length)));
    this.length = 0;
  }

  finish(): Values {
    const last = this.values.subarray(0, this.length) as Values;
    if (this.full.length === 0 && 2 * this.length >= this.values.length) return last;
    const all = joined(this.type, [...this.full, last]);
    [this.full, this.values, this.length] = [[], all, all.length];
    return all;
  }
}
