// The two ways in which SAS compresses a row. Each fills `row`, and says whether it came out whole.

const [AT_SIGN, SPACE] = [64, 32];

/** COMPRESS=CHAR. The high half of a control byte is a command, and the low half part of its count. */
export function unpackRuns(packed: Uint8Array, row: Uint8Array): boolean {
  let [from, to] = [0, 0];
  while (from < packed.length) {
    const [command, low] = [packed[from] >> 4, packed[from++] & 15];
    if (command === 3) return false;
    const long = command < 8 && command !== 2 ? 256 * low + packed[from++] : low;
    const count = long + [64, 4160, 96, 0, 18, 17, 17, 17, 1, 17, 33, 49, 3, 2, 2, 2][command];
    if (!(to + count <= row.length)) return false;
    if (command < 3 || (command >= 8 && command < 12)) row.set(packed.subarray(from, (from += count)), to);
    else
      row.fill((command & 3) === 0 ? packed[from++] : [AT_SIGN, SPACE, 0][(command & 3) - 1], to, to + count);
    to += count;
  }
  return from === packed.length && to === row.length;
}

/** COMPRESS=BINARY, Ross's method. Sixteen control bits tell plain bytes from runs and from repeats of earlier bytes. */
export function unpackPatterns(packed: Uint8Array, row: Uint8Array): boolean {
  let [from, to, bits, mask] = [0, 0, 0, 0];
  while (from < packed.length && to < row.length) {
    if ((mask >>= 1) === 0) [bits, mask] = [256 * packed[from++] + packed[from++], 0x8000];
    const first = packed[from++];
    if ((bits & mask) === 0) {
      row[to++] = first;
      continue;
    }
    const command = first >> 4;
    const number = 3 + (first & 15) + (command === 0 ? 0 : 16 * packed[from++]);
    const count =
      command === 0 ? number : command === 1 ? number + 16 : command === 2 ? packed[from++] + 16 : command;
    if (!(to + count <= row.length) || (command > 1 && number > to)) return false;
    if (command < 2) row.fill(packed[from++], to, to + count);
    else for (let at = to; at < to + count; at++) row[at] = row[at - number];
    to += count;
  }
  return from <= packed.length && to === row.length;
}
