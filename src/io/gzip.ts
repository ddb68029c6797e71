// A gzip file may have several members (RFC 1952), and DecompressionStream takes one. Nothing marks where a member
// ends but the start of the next, which packed bytes can resemble by chance; so each such place is tried in turn.
import { sumOf } from '../data/sum.js';
import { inflate } from './inflate.js';
import { joined } from '../data/join.js';
import { checkExpansion, unreadable } from './limits.js';

const LEAST_MEMBER = 18;
// Chance gives a false start in about every 130 MB.
const MOST_FALSE_STARTS = 40;

/** Where the member at `from` may end: before another, or at the end of the file, which zeros may pad. */
function* endsOf(bytes: Uint8Array, from: number): Generator<number> {
  for (let at = bytes.indexOf(0x1f, from + LEAST_MEMBER); at >= 0; at = bytes.indexOf(0x1f, at + 1))
    if (bytes[at + 1] === 0x8b && bytes[at + 2] === 8 && bytes[at + 3] < 32) yield at;
  const last = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const longest = Math.min(bytes.length, last + 9);
  if (longest === bytes.length) yield longest;
  for (let end = last; end < bytes.length && end <= longest; end++) yield end;
}

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const all: Uint8Array[] = [];
  let [from, size, failures] = [0, 0, 0];
  const allowed = (more: number) => {
    checkExpansion(bytes.length, size + more);
    return true;
  };
  const nextMember = async () => {
    for (const end of endsOf(bytes, from)) {
      const pieces =
        end - from >= LEAST_MEMBER ? await inflate(bytes.subarray(from, end), 'gzip', allowed) : undefined;
      const length = sumOf(pieces?.map((piece) => piece.length) ?? []);
      // Node 20 passes over whatever follows a member, so its last field must be seen to be its size.
      if (pieces && length === view.getUint32(end - 4, true)) return { pieces, length, end };
      if (++failures > MOST_FALSE_STARTS) break;
    }
    throw unreadable('The gzip file is damaged or cut short. Copy or pack it again.');
  };
  while (bytes.subarray(from).some((byte) => byte !== 0)) {
    const { pieces, length, end } = await nextMember();
    for (const piece of pieces) all.push(piece);
    [from, size] = [end, size + length];
  }
  return joined(Uint8Array, all);
}
