// The XML parts inside a workbook.
import { strFromU8, unzipSync } from 'fflate';
import { Parser } from 'saxen';
import { LacunaError } from '../../runtime/errors.js';
import { crc32 } from '../crc32.js';
import { decodePieces } from '../decode.js';
import { checkExpansion, unreadable } from '../limits.js';

export function damaged(cause?: unknown): LacunaError {
  return unreadable(
    'The workbook is damaged or cut short. Open it in Excel and save it again, or export it as CSV.',
    cause,
  );
}

export class Archive {
  private unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** From the part's entry in the directory at the end, which fflate does not pass on. */
  private checksumOf(name: string): number | undefined {
    const { bytes } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const nameAt = (at: number) =>
      strFromU8(
        bytes.subarray(at + 46, at + 46 + view.getUint16(at + 28, true)),
        !(view.getUint16(at + 8, true) & 2048),
      );
    for (let at = bytes.length - 46; at >= 0; at--)
      if (view.getUint32(at, true) === 0x02014b50 && nameAt(at) === name)
        return view.getUint32(at + 16, true);
    return undefined;
  }

  /** Undefined if there is no such part. Sizes are checked before anything is unpacked. */
  part(path: string): Uint8Array | undefined {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }) => {
      if (name.toLowerCase() !== path.toLowerCase()) return false;
      checkExpansion(this.bytes.length, (this.unpacked += originalSize));
      return true;
    };
    try {
      const found = Object.entries(unzipSync(this.bytes, { filter })).at(0);
      if (found && crc32(found[1]) !== this.checksumOf(found[0])) throw damaged();
      return found?.[1];
    } catch (cause) {
      throw cause instanceof LacunaError ? cause : damaged(cause);
    }
  }
}

/** Names come without their namespace prefix. */
export interface Listener {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  close?(name: string): void;
  text?(text: string): void;
}

const local = (name: string) => name.slice(name.indexOf(':') + 1);

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** The parser's own cuts a character past U+FFFF to 16 bits. */
function decode(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#x?)?(\w+);/g, (all, kind: string | undefined, name: string) => {
    const code = parseInt(name, kind === '#x' ? 16 : 10);
    return !kind ? (ENTITIES.get(name) ?? all) : code <= 0x10ffff ? String.fromCodePoint(code) : all;
  });
}

/** Feeds a part to the listener, pausing after each piece. */
export function* streamXml(part: Uint8Array, listener: Listener): Generator<void> {
  const parser = new Parser();
  parser.on('openTag', (name, attributes) => {
    listener.open?.(local(name), (wanted) => {
      const all = attributes() || {};
      const key =
        wanted in all
          ? wanted
          : wanted === 'id'
            ? Object.keys(all).find((each) => local(each) === 'id')
            : undefined;
      return key === undefined ? undefined : decode(all[key]);
    });
  });
  parser.on('closeTag', (name) => listener.close?.(local(name)));
  parser.on('text', (text) => listener.text?.(decode(text)));
  parser.on('cdata', (text) => listener.text?.(text));
  parser.on('error', (error) => {
    throw damaged(error);
  });
  for (const piece of decodePieces(part, 'utf-8')) {
    parser.write(piece);
    yield;
  }
  parser.end();
  yield;
}

export function readXml(part: Uint8Array | undefined, listener: Listener): void {
  if (part) Array.from(streamXml(part, listener));
}
