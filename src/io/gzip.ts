import { LacunaError } from '../runtime/errors.js';
import { checkExpansion, unreadable } from './limits.js';

// Input is fed in small pieces, so that little is unpacked past the limit.
const PIECE_BYTES = 16_384;

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const reader = readable.getReader();
  const feed = async () => {
    const writer = writable.getWriter();
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      await writer.write(new Uint8Array(bytes.subarray(at, at + PIECE_BYTES)));
    await writer.close();
  };
  // A failure to write shows as a failure to read.
  feed().catch(() => undefined);

  const pieces: Uint8Array[] = [];
  let size = 0;
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      checkExpansion(bytes.length, (size += piece.value.length));
      pieces.push(piece.value);
    }
  } catch (cause) {
    reader.cancel().catch(() => undefined);
    throw cause instanceof LacunaError
      ? cause
      : unreadable('The gzip file is damaged or cut short. Copy or pack it again.', cause);
  }
  const whole = new Uint8Array(size);
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}
