import { readFileSync } from 'node:fs';
import { crc32, inflateSync } from 'node:zlib';
import { parseHTML } from 'linkedom';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { miKMeans, simulate } from '../dist/index.js';
import { plots, plotsPng, report, reportDocx } from '../dist/report.js';
import { picturesOf } from '../src/report/png/pictures.js';
import { setTable } from '../src/report/table-layout.js';
import { wordOf } from '../src/report/word/document.js';
import { INDENT } from '../src/result/text-table.js';
import { FIT_ONLY, codesOf, expectError } from './support/checks.js';
import { inProject } from './support/data.js';
import { all, readWord, textOf, valueOf } from './support/word.js';

const styleOf = (paragraph) => valueOf(paragraph, 'w:pStyle');
const has = (element, name) => all(element, name).some(({ attributes }) => attributes['w:val'] !== 'false');

function chunksOf(png) {
  const bytes = Buffer.from(png);
  const chunks = [];
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const end = at + 8 + bytes.readUInt32BE(at);
    expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(at + 4, end)));
    chunks.push({ type: bytes.toString('latin1', at + 4, at + 8), data: bytes.subarray(at + 8, end) });
  }
  return chunks;
}

describe('the files of a result', () => {
  const NAMES = ['</w:t><w:fldSimple w:instr="DATE"/>', 'https://a.example & \u0001\ud800', 'CURRENT'];
  const options = { clusterNames: NAMES, title: '<b>\u0000{bullets-0}' };
  let result, word, page;
  beforeAll(async () => {
    const data = simulate.trial({ rows: 60, missing: 0 });
    const columns = Object.keys(data).slice(1, 3);
    result = await miKMeans(data, { columns, k: 3, workers: 0, ...FIT_ONLY });
    word = readWord(await reportDocx(result, options));
    page = parseHTML(report(result, options)).document;
  });

  test('the Word file has the headings, captions and cells of the HTML report', () => {
    const inPage = (selector) => [...page.querySelectorAll(selector)].map((each) => each.textContent);
    const inWord = (styles) =>
      all(word.body, 'w:p')
        .filter((each) => styles.test(styleOf(each)))
        .map(textOf);
    expect(inWord(/^(Title|Heading\d)$/)).toEqual(inPage('h1, h2, h3'));
    expect(inWord(/^Caption$/)).toEqual(inPage('figcaption'));
    expect(all(word.body, 'w:tc').map(textOf)).toEqual(
      inPage('th, td').map((text) => text.replaceAll('\n', '')),
    );
    expect(inPage('td').length).toBeGreaterThan(5);
  });

  test("users' names stay text, and the only fields number the captions", () => {
    for (const name of [NAMES[0], 'https://a.example & \ufffd\ufffd', NAMES[2], '<b>\ufffd{bullets-0}'])
      expect(textOf(word.body)).toContain(name);
    for (const { attributes } of all(word.body, 'w:fldSimple'))
      expect(attributes['w:instr']).toMatch(/^SEQ (Table|Figure)(_S)? \\\* ARABIC$/);
    expect(['w:instrText', 'w:hyperlink'].flatMap((name) => all(word.body, name))).toEqual([]);
  });

  test('every style is defined, pages are numbered, and the supplement starts one', () => {
    const defined = all(word.xml['word/styles.xml'], 'w:style').map(
      ({ attributes }) => attributes['w:styleId'],
    );
    const paragraphs = all(word.body, 'w:p');
    expect(defined).toEqual(expect.arrayContaining([...new Set(paragraphs.map(styleOf))]));
    expect(new Set(defined).size).toBe(defined.length);
    expect(all(word.xml['word/footer1.xml'], 'w:instrText')[0].children).toEqual(['PAGE']);
    expect(paragraphs.filter((each) => has(each, 'w:pageBreakBefore')).map(textOf)).toEqual(['Supplement']);
  });

  test('each figure is a PNG file of 6.75 inches at 300 dpi, and is in the Word file with a description', async () => {
    const figures = await plotsPng(result, { clusterNames: NAMES });
    expect(figures.map(({ name }) => name)).toEqual(plots(result).map(({ name }) => name));
    const descriptions = all(word.body, 'wp:docPr').map(({ attributes }) => attributes.descr);
    for (const { png, width, height, title, caption, warnings } of figures) {
      const [header, resolution, ...others] = chunksOf(png);
      expect([header.data.readUInt32BE(0), width, header.data.readUInt32BE(4)]).toEqual([2025, 2025, height]);
      // 11,811 dots in a metre, both ways.
      expect([resolution.type, resolution.data.toString('hex')]).toEqual(['pHYs', '00002e2300002e2301']);
      const pixels = inflateSync(Buffer.concat(others.map(({ data }) => data)));
      expect(pixels.length).toBe(height * (1 + 4 * width));
      expect(Object.values(word.parts).some((part) => Buffer.compare(part, png) === 0)).toBe(true);
      expect(descriptions).toContain(`${title}. ${caption}`);
      expect(warnings).toEqual([]);
    }
  });

  test('a font that is not one, and a result that is not one, are refused', async () => {
    await expectError(() => plotsPng(result, { font: 'Noto.ttf' }), 'invalid-option', /font/, /bytes/);
    await expectError(() => reportDocx(result, { font: new Uint8Array(9) }), 'invalid-option', /font/);
    await expectError(() => reportDocx({}), 'invalid-data', /whole result/);
  });
});

describe('a table in Word', () => {
  const table = {
    head: ['Variable', 'A\nn = 3', 'B', 'p'],
    spanners: [{ title: 'Class', from: 1, count: 2 }],
    rows: [
      ['Sex', '', '', '0.1'],
      [`${INDENT}Female`, '1', '2', ''],
      [`${INDENT}Male`, '2', '1', ''],
      ...Array.from({ length: 30 }, (_, at) => [`x${at}`, '1', '2', '0.5']),
    ],
    footnotes: [{ text: 'Wald test.', at: [[-1, 3]] }],
  };
  const block = { kind: 'table', label: 'Table 1', name: 't', title: 'Made up', ...setTable(table) };
  const manuscript = { title: 'T', sections: [{ heading: 'H', blocks: [block] }], supplement: [] };
  afterEach(() => vi.useRealTimers());

  test('repeats its head, merges a spanner, indents levels, and keeps together what belongs together', async () => {
    const { body } = readWord(await wordOf(manuscript, []));
    const rows = all(body, 'w:tr');
    const rowsWith = (name) => [...rows.keys()].filter((at) => has(rows[at], name));
    expect(rowsWith('w:tblHeader')).toEqual([0, 1]);
    expect(rowsWith('w:cantSplit')).toHaveLength(35);
    expect(rowsWith('w:ind')).toEqual([3, 4]);
    expect(rowsWith('w:keepNext')).toEqual([0, 1, 2, 3, 33, 34]);
    const over = all(rows[0], 'w:tc').map((cell) => [textOf(cell), valueOf(cell, 'w:gridSpan')]);
    expect(over).toEqual([
      ['', '1'],
      ['Class', '2'],
      ['', '1'],
    ]);
    const raised = all(body, 'w:r').filter((run) => valueOf(run, 'w:vertAlign') === 'superscript');
    expect(raised.map(textOf)).toEqual(['a', 'a']);
    const widths = all(body, 'w:gridCol').map(({ attributes }) => Number(attributes['w:w']));
    expect(widths).toEqual(block.parts[0].widths.map((points) => Math.round(20 * points)));
  });

  test('gives the same bytes on another day', async () => {
    const first = await wordOf(manuscript, []);
    vi.setSystemTime(Date.now() + 1e9);
    expect(await wordOf(manuscript, [])).toEqual(first);
  });
});

describe('the fonts', () => {
  const DEJAVU = readFileSync(inProject('node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf'));
  async function drawn(text, { weight = 'normal', fonts = [] } = {}) {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="20" font-family="Helvetica, Arial, sans-serif"><title>題</title><text y="15" font-weight="${weight}">${text}</text></svg>`;
    const [figure] = await picturesOf([{ name: 'sizes', title: 'Sizes', caption: '', svg }], fonts);
    return figure;
  }
  const isSame = (a, b) => Buffer.compare(a.png, b.png) === 0;

  test('have Latin, Greek, Cyrillic and the symbols, in one label, and bold', async () => {
    const label = 'fit Łódź Việt Cafe\u0301 Ωμέγα Жёлтый − χ² ≥ ≤ × 10⁻¹⁴ ₂ † ‡ √ ∞ ± … – ■ µ';
    expect((await drawn(label)).warnings).toEqual([]);
    for (const word of ['fit', 'Ωμέγα', 'Жёлтый'])
      expect(isSame(await drawn(word), await drawn(word, { weight: 'bold' }))).toBe(false);
  });

  test('a label that they cannot draw is named with its figure, until a font is given', async () => {
    const figure = await drawn('Հայ &#38; b');
    expect(codesOf(figure)).toEqual(['missing-characters']);
    expect(figure.warnings[0].message).toMatch(/"sizes".*"Հայ & b".*`font`/);
    const mended = await drawn('Հայ &#38; b', { fonts: [DEJAVU] });
    expect([mended.warnings, isSame(figure, mended)]).toEqual([[], false]);
    expect(codesOf(await drawn('血压', { fonts: [DEJAVU] }))).toEqual(['missing-characters']);
  });

  test('the Word file says so under such a figure, and holds its SVG too', async () => {
    const figure = await drawn('血压');
    const blocks = [{ kind: 'figure', label: 'Figure 1', ...figure }];
    const { body, parts } = readWord(
      await wordOf({ title: 'T', sections: [{ heading: 'H', blocks }], supplement: [] }, [figure]),
    );
    expect(textOf(body)).toContain(figure.warnings[0].message);
    expect(Object.keys(parts).filter((name) => name.endsWith('.svg'))).toHaveLength(1);
  });
});
