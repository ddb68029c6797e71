// What the sheets of a workbook share: their names, strings and number formats (ECMA-376, part 1, chapter 18).
import { unreadable } from '../limits.js';
import { type Archive, readXml } from './archive.js';

/** A date, a whole number padded with zeros to this many digits, or a plain number. */
export type NumberFormat = 'date' | number | undefined;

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

function formatOf(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) {
    const ranges = [
      [14, 17],
      [22, 22],
      [27, 31],
      [34, 36],
      [50, 58],
    ];
    return ranges.some(([first, last]) => id >= first && id <= last) ? 'date' : undefined;
  }
  if (/^0{2,20}$/.test(code)) return code.length;
  return /[dy]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '')) ? 'date' : undefined;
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

export function readWorkbook(archive: Archive): Workbook {
  const main = archive.part('xl/workbook.xml');
  if (!main) {
    throw unreadable(
      'This is a zip archive but no .xlsx workbook. Unpack it; or, if it is .ods or .xlsb, save it as .xlsx or CSV.',
    );
  }
  const links: { id?: string; type: string; path: string }[] = [];
  readXml(archive.part('xl/_rels/workbook.xml.rels'), {
    open(_, attribute) {
      const target = attribute('Target') ?? '';
      links.push({
        id: attribute('Id'),
        type: attribute('Type') ?? '',
        path: target.startsWith('/') ? target.slice(1) : `xl/${target}`,
      });
    },
  });
  const partOfType = (type: string) =>
    archive.part(links.find((link) => link.type.endsWith(`/${type}`))?.path ?? `xl/${type}.xml`);

  const sheets: Workbook['sheets'] = [];
  let epoch = 25_569;
  readXml(main, {
    open(name, attribute) {
      if (name === 'workbookPr' && ['1', 'true'].includes(attribute('date1904') ?? '')) epoch = 24_107;
      if (name !== 'sheet') return;
      const path = links.find(({ id }) => id === attribute('id'))?.path ?? '';
      sheets.push({
        name: attribute('name') ?? '',
        path,
        hidden: (attribute('state') ?? 'visible') !== 'visible',
      });
    },
  });
  return {
    sheets,
    epoch,
    strings: readStrings(partOfType('sharedStrings')),
    formats: readFormats(partOfType('styles')),
  };
}
