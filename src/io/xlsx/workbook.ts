// What the sheets of a workbook share: their names, strings and number formats (ECMA-376, part 1, chapter 18).
import { unreadable } from '../limits.js';
import { type Archive, readXml } from './archive.js';

/** A date, a time of day, a duration, a whole number padded with zeros to this many digits, or a plain number. */
export type NumberFormat = 'date' | 'time' | 'duration' | number | undefined;

export const SINCE_1900 = 25_569;

export interface Workbook {
  sheets: { name: string; path: string; hidden: boolean }[];
  strings: string[];
  /** By cell style. */
  formats: NumberFormat[];
  /** The day number of 1 January 1970. */
  epoch: number;
}

/** Excel writes a control character as _x000D_. */
export function unescapeText(text: string): string {
  return text.replace(/_x([0-9A-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function readStrings(part: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  let current = '';
  let inText = false;
  let inPhonetic = false;
  readXml(part, {
    open(name) {
      if (name === 'si') current = '';
      if (name === 'rPh') inPhonetic = true;
      inText = name === 't' && !inPhonetic;
    },
    text(text) {
      if (inText) current += text;
    },
    close(name) {
      inText = false;
      if (name === 'rPh') inPhonetic = false;
      if (name === 'si') strings.push(unescapeText(current));
    },
  });
  return strings;
}

// The built-in ones, with those of East Asia and Thailand.
const BUILT_IN: [NumberFormat, first: number, last: number][] = [
  ['time', 18, 21],
  ['time', 32, 33],
  ['duration', 46, 46],
  ['time', 45, 47],
  ['duration', 79, 79],
  ['time', 75, 76],
  ['time', 78, 80],
  ['date', 14, 22],
  ['date', 27, 36],
  ['date', 50, 58],
  ['date', 71, 81],
];

function formatOf(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) return BUILT_IN.find(([, first, last]) => id >= first && id <= last)?.[0];
  if (/^0{2,20}$/.test(code)) return code.length;
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return 'duration';
  const letters = unquoted.replace(/\[[^\]]*\]|general|standard|AM\/PM|A\/P|e[+-]/gi, '');
  // An m is a minute only beside an hour or a second.
  if (/[dyeb]|mmm/i.test(letters)) return 'date';
  if (/[hs]/i.test(letters)) return 'time';
  return /m/i.test(letters) ? 'date' : undefined;
}

function readFormats(part: Uint8Array | undefined): NumberFormat[] {
  const codes = new Map<number, string | undefined>();
  const formats: NumberFormat[] = [];
  let inCellStyles = false;
  readXml(part, {
    open(name, attribute) {
      if (name === 'cellXfs') inCellStyles = true;
      const id = Number(attribute('numFmtId'));
      if (name === 'numFmt') codes.set(id, attribute('formatCode'));
      if (name === 'xf' && inCellStyles) formats.push(formatOf(id, codes.get(id)));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  });
  return formats;
}

/** A part's relationships, with their targets as paths from the root. The package's own are those of ''. */
function linksOf(archive: Archive, path: string) {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const links: { id?: string; type: string; path: string }[] = [];
  readXml(archive.part(`${folder}_rels/${path.slice(folder.length)}.rels`), {
    open(_, attribute) {
      const target = (attribute('Target') ?? '').replaceAll('\\', '/');
      const resolved: string[] = [];
      for (const step of (target.startsWith('/') ? target : folder + target).split('/')) {
        if (step === '..') resolved.pop();
        else if (step !== '' && step !== '.') resolved.push(step);
      }
      links.push({ id: attribute('Id'), type: attribute('Type') ?? '', path: resolved.join('/') });
    },
  });
  return links;
}

export function readWorkbook(archive: Archive): Workbook {
  const { path: mainPath = 'xl/workbook.xml' } =
    linksOf(archive, '').find(({ type }) => type.endsWith('/officeDocument')) ?? {};
  const main = /\.bin$|^(word|ppt)\//i.test(mainPath) ? undefined : archive.part(mainPath);
  if (!main) {
    throw unreadable(
      'This is a zip archive but no .xlsx workbook. Unpack it; or, if it is .ods or .xlsb, save it as .xlsx or CSV.',
    );
  }
  const links = linksOf(archive, mainPath);
  const partOfType = (type: string) =>
    archive.part(links.find((link) => link.type.endsWith(`/${type}`))?.path ?? `xl/${type}.xml`);

  const sheets: Workbook['sheets'] = [];
  let epoch = SINCE_1900;
  readXml(main, {
    open(name, attribute) {
      if (name === 'workbookPr' && ['1', 'true'].includes(attribute('date1904') ?? '')) epoch = 24_107;
      if (name !== 'sheet') return;
      const path = links.find(({ id }) => id === attribute('id'))?.path ?? '';
      const hidden = (attribute('state') ?? 'visible') !== 'visible';
      sheets.push({ name: attribute('name') ?? '', path, hidden });
    },
  });
  return {
    sheets,
    epoch,
    strings: readStrings(partOfType('sharedStrings')),
    formats: readFormats(partOfType('styles')),
  };
}
