// Input is fed in small pieces, so that little is unpacked past a limit.
const PIECE_BYTES = 65_536;

/** One whole stream, with its checksum verified. Undefined if it is none, or as soon as its size so far is not `allowed`. */
export async function inflate(
  bytes: Uint8Array,
  format: 'gzip' | 'deflate',
  allowed: (size: number) => boolean,
): Promise<Uint8Array[] | undefined> {
  const { readable, writable } = new DecompressionStream(format);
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
  try {
    for (let size = 0; ;) {
      const piece = await reader.read().catch(() => undefined);
      if (piece?.done) return pieces;
      if (!piece || !allowed((size += piece.value.length))) return undefined;
      pieces.push(piece.value);
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
}
