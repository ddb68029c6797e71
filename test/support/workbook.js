import { strToU8, zipSync } from 'fflate';

const escape = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const letters = (index) =>
  (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** The cell styles that `workbook` declares. */
export const STYLE = { date: 1, dateTime: 2, padded: 3, withUnit: 4 };

/**
 * A minimal XLSX file, from rows by sheet name. A cell is a number, text, null, or `{ attributes, xml }` written as is.
 */
export function workbook(sheets, { hidden = [], properties = '', parts = {} } = {}) {
  const strings = [];
  const cell = (value, reference) => {
    if (value === null) return '';
    if (typeof value === 'number') return `<c r="${reference}"><v>${value}</v></c>`;
    if (typeof value === 'string') return `<c r="${reference}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    return `<c r="${reference}" ${value.attributes ?? ''}>${value.xml}</c>`;
  };
  const sheet = (rows) =>
    rows.map(
      (row, i) =>
        `<row r="${i + 1}">${row.map((value, j) => cell(value, letters(j) + (i + 1))).join('')}</row>`,
    );
  const names = Object.keys(sheets);
  const state = (name) => (hidden.includes(name) ? ' state="hidden"' : '');
  const files = {
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/s${at}.xml`,
        `<worksheet><sheetData>${sheet(sheets[name]).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${names.map((name, at) => `<sheet name="${escape(name)}"${state(name)} r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Type="x/worksheet" Target="worksheets/s${at}.xml"/>`).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t xml:space="preserve">${escape(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/><numFmt numFmtId="165" formatCode="0000"/>' +
      '<numFmt numFmtId="166" formatCode="0.0&quot; days&quot;"/></numFmts>' +
      `<cellXfs>${[0, 14, 164, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...parts,
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])));
}
