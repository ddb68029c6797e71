// The XML parts inside a workbook.
import { unzipSync } from 'fflate';
import { Parser } from 'saxen';
import { LacunaError } from '../../runtime/errors.js';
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

  /** Undefined if there is no such part. Sizes are checked before anything is unpacked. */
  part(path: string): Uint8Array | undefined {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }) => {
      if (name.toLowerCase() !== path.toLowerCase()) return false;
      checkExpansion(this.bytes.length, (this.unpacked += originalSize));
      return true;
    };
    try {
      return Object.values(unzipSync(this.bytes, { filter })).at(0);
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

/** Feeds a part to the listener, pausing after each piece. */
export function* streamXml(part: Uint8Array, listener: Listener): Generator<void> {
  const parser = new Parser();
  parser.on('openTag', (name, attributes, decode) => {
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
  parser.on('text', (text, decode) => listener.text?.(decode(text)));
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
