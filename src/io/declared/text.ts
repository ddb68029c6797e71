// Text in a field of fixed width.
import type { Warning } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { westernDoubts } from '../decode.js';
import { unreadable } from '../limits.js';
import { isEncoding } from '../options.js';

/** The text of some bytes up to any NUL, without its trailing spaces. */
export type Decode = (bytes: Uint8Array, from?: number, to?: number) => string;

const SHORT = 16;

/** Streaming drops a character that the field's end has cut in two, and avoids a fault of Node 20 in Windows-1252. */
function decoderFor(encoding: string): (bytes: Uint8Array) => string {
  const decoder = new TextDecoder(encoding);
  return (bytes) => {
    const text = decoder.decode(bytes, { stream: true });
    decoder.decode();
    return text;
  };
}

/** Adds a warning at the first text that looks wrong in this encoding. */
function doubtingDecoder(encoding: string, warnings: Warning[]): (bytes: Uint8Array) => string {
  const decode = decoderFor(encoding);
  const isWestern = new TextDecoder(encoding).encoding === 'windows-1252';
  let warned = false;
  const doubtsAbout = (bytes: Uint8Array, text: string): Warning[] => {
    if (isWestern) return westernDoubts(bytes);
    if (!text.includes('\uFFFD')) return [];
    const message = `The file declares ${encoding}, but some of its text is not, such as ${show(text)}. Set \`encoding\`.`;
    return [{ code: 'doubtful-encoding', message }];
  };
  return (bytes) => {
    const text = decode(bytes);
    const doubts = warned ? [] : doubtsAbout(bytes, text);
    warned ||= doubts.length > 0;
    warnings.push(...doubts);
    return text;
  };
}

/** Where the file does not say: UTF-8 if it can be, else Windows-1252. */
function guesser(warnings: Warning[]): (bytes: Uint8Array) => string {
  const strict = new TextDecoder('utf-8', { fatal: true });
  const western = doubtingDecoder('windows-1252', warnings);
  return (bytes) => {
    try {
      return strict.decode(bytes);
    } catch {
      return western(bytes);
    }
  };
}

/** An encoding that this platform lacks is an error only if some text needs it. */
function declaredDecoder(encoding: string, warnings: Warning[]): (bytes: Uint8Array) => string {
  if (isEncoding(encoding)) return doubtingDecoder(encoding, warnings);
  return () => {
    throw unreadable(
      `This file's text is in ${encoding}, which cannot be decoded here. Name a like one with \`encoding\`, or save it as UTF-8.`,
    );
  };
}

/** The encoding `given` in the options is believed. Doubts about any other go to `warnings` as text is decoded. */
export function textDecoder(
  given: string | undefined,
  declared: string | undefined,
  warnings: Warning[],
): Decode {
  const decode = given
    ? decoderFor(given)
    : declared
      ? declaredDecoder(declared, warnings)
      : guesser(warnings);
  return (bytes, from = 0, to = bytes.length) => {
    let [end, bits] = [from, 0];
    for (; end < to && bytes[end] !== 0; end++) bits |= bytes[end];
    while (end > from && bytes[end - 1] === 32) end--;
    if (bits > 127) return decode(bytes.subarray(from, end));
    if (end - from > SHORT) return ASCII.decode(bytes.subarray(from, end));
    let text = '';
    for (let at = from; at < end; at++) text += String.fromCharCode(bytes[at]);
    return text;
  };
}

const ASCII = new TextDecoder();

const CODE_PAGES: Record<number, string> = {
  866: 'ibm866',
  874: 'windows-874',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  10_000: 'macintosh',
  20_127: 'windows-1252',
  20_866: 'koi8-r',
  51_932: 'euc-jp',
  51_949: 'euc-kr',
  54_936: 'gb18030',
  65_001: 'utf-8',
};

/** The name of a Windows code page. */
export function codePage(number: number): string {
  if (number >= 1250 && number <= 1258) return `windows-${number}`;
  return number > 28_590 && number <= 28_606
    ? `iso-8859-${number - 28_590}`
    : (CODE_PAGES[number] ?? `code page ${number}`);
}
