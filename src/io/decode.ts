// Bytes to text, in pieces: a large file does not fit in one string.
import type { Warning } from '../runtime/errors.js';
import { nodeProcess } from '../runtime/node-process.js';
import { show } from '../runtime/words.js';
import { unreadable } from './limits.js';

export interface Text {
  /** The text from the top, without a byte order mark. Can be called again. */
  pieces(): Iterable<string>;
  /** The same, if it came as UTF-8. */
  utf8?: Uint8Array;
  /** In bytes or characters. */
  size: number;
  notes: string[];
  warnings: Warning[];
}

const PIECE = 1 << 18;

/** Cut between characters, since decoding a whole piece is several times as fast as decoding a stream. */
function* utf8Pieces(bytes: Uint8Array): Generator<string, void> {
  for (let at = 0, end = 0; at < bytes.length; at = end) {
    end = at + PIECE;
    for (let back = 0; back < 3 && bytes[end] >> 6 === 2; back++) end--;
    yield new TextDecoder('utf-8', { fatal: true, ignoreBOM: at > 0 }).decode(bytes.subarray(at, end));
  }
}

export function* decodePieces(bytes: Uint8Array, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    if (decoder.encoding === 'utf-8') return yield* utf8Pieces(bytes);
    for (let at = 0; at < bytes.length; at += PIECE)
      yield decoder.decode(bytes.subarray(at, at + PIECE), { stream: true });
    yield decoder.decode();
  } catch (cause) {
    throw unreadable(
      `The file is not valid ${encoding} text. Name its encoding with \`encoding\`, or save it as UTF-8.`,
      cause,
    );
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  const native = nodeProcess()?.getBuiltinModule('node:buffer');
  if (native) return native.isUtf8(bytes);
  try {
    for (const pieces = decodePieces(bytes, 'utf-8'); !pieces.next().done;);
    return true;
  } catch {
    return false;
  }
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** Digits and delimiters have a zero byte in UTF-16, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < head.length / 8 || Math.min(...zeros) >= Math.max(...zeros) / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

export function decode(input: Uint8Array | string, given: string | undefined): Text {
  if (typeof input === 'string') {
    const pieces = function* () {
      for (let at = input.startsWith('\uFEFF') ? 1 : 0; at < input.length; at += PIECE)
        yield input.slice(at, at + PIECE);
    };
    return { pieces, size: input.length, notes: [], warnings: [] };
  }
  const known =
    markedEncoding(input) ?? given ?? unmarkedUtf16(input) ?? (isUtf8(input) ? 'utf-8' : undefined);
  const encoding = known ?? 'windows-1252';
  const notes = encoding === 'utf-8' ? [] : [`encoding ${encoding}${known ? '' : ', assumed'}`];
  return {
    pieces: () => decodePieces(input, encoding),
    ...(encoding === 'utf-8' && { utf8: input }),
    size: input.length,
    notes,
    warnings: known ? [] : westernDoubts(input),
  };
}

/** Western text has its accents one at a time. Runs of them betray another code page, or damaged UTF-8. */
export function westernDoubts(bytes: Uint8Array): Warning[] {
  const isOdd = (at: number) =>
    bytes[at] > 127 && bytes[at + 1] > 127 && (bytes[at + 2] > 127 || bytes[at + 1] < 0xc0);
  const at = bytes.findIndex((_, index) => isOdd(index));
  if (at < 0) return [];
  const [near] = decodePieces(bytes.subarray(Math.max(0, at - 10), at + 10), 'windows-1252');
  const message = `The file is not UTF-8 and was read as Windows-1252, which gives ${show(near)}. If that is wrong, set \`encoding\`.`;
  return [{ code: 'doubtful-encoding', message }];
}
