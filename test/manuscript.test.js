// The order, the numbers and the references of a report, and how its tables are set.
import { readFileSync, readdirSync } from 'node:fs';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { latentClasses, simulate } from '../dist/index.js';
import { report, reportFiles } from '../dist/report.js';
import { REFERENCES, referencesIn } from '../src/report/references.js';
import { PAGE, setTable } from '../src/report/table-layout.js';
import { INDENT } from '../src/result/text-table.js';
import { fc } from './support/checks.js';
import { inProject } from './support/data.js';

const texts = (root, selector) => [...root.querySelectorAll(selector)].map(({ textContent }) => textContent);

describe('a report', async () => {
  const { truth, ...items } = simulate.mixed({ rows: 200 });
  const cost = truth.map((group, row) => 100 * group + (row % 50));
  const options = { k: { min: 2, max: 3 }, pairs: 'none', bootstraps: 0, structure: false, starts: 3 };
  const fit = await latentClasses({ ...items, cost }, { ...options, outcome: 'cost' });
  const warnings = [
    { code: 'row-names', message: 'A note.' },
    { code: 'not-converged', message: 'A doubt.' },
  ];
  const { document } = parseHTML(report({ ...fit, warnings }));
  const supplement = document.querySelector('.supplement');

  test('opens with the finding and what casts doubt on it, and keeps diagnostics for the supplement', () => {
    expect(texts(document, 'h2').join()).toBe(
      'Finding,Warnings,The classes,The model,Outcomes,Methods,References,Supplement',
    );
    expect(texts(document, '.warnings li')).toEqual(['A doubt.']);
    expect(texts(supplement, '.notes li')).toContain('A note.');
    const isBehind = (id) => supplement.contains(document.getElementById(id));
    expect(['table-description', 'table-outcome', 'table-classification', 'certainty'].map(isBehind)).toEqual(
      [false, false, true, true],
    );
  });

  test.each([
    ['Table', '.caption b', 'tables/'],
    ['Figure', 'figcaption b', 'figures/'],
  ])('numbers every %s, anew in the supplement', (word, selector, folder) => {
    const labels = texts(document, selector).map((text) => text.split('.')[0]);
    const behind = texts(supplement, selector).length;
    const numbered = (count, prefix) =>
      Array.from({ length: count }, (_, at) => `${word} ${prefix}${at + 1}`);
    expect(labels).toEqual([...numbered(labels.length - behind, ''), ...numbered(behind, 'S')]);
    expect(labels).toHaveLength(
      Object.keys(reportFiles(fit)).filter((path) => path.startsWith(folder)).length,
    );
  });

  test('lists the sources that it cites, and no other', () => {
    const authors = texts(document, '.references li').map((text) => text.split(' ')[0]);
    expect(authors).toEqual(['Bolck', 'McLachlan', 'Vermunt']);
  });
});

test('every source that a sentence cites has a reference, and every reference is cited', () => {
  const lines = readdirSync(inProject('src'), { recursive: true })
    .filter((path) => path.endsWith('.ts') && !/generated|references|^(io|page)/.test(path))
    .flatMap((path) => readFileSync(inProject(`src/${path}`), 'utf8').split('\n'))
    .filter((line) => !/^\s*(\/\/|\/\*|\*)/.test(line));
  const cited = lines.flatMap(
    (line) => line.match(/(?:[\p{L}-]+ and )?\p{Lu}[\p{L}-]+(?: et al\.)? \(?(?:19|20)\d\d\)?/gu) ?? [],
  );
  expect(cited.filter((label) => referencesIn(label).length !== 1)).toEqual([]);
  expect(referencesIn(cited.join(' '))).toEqual(Object.values(REFERENCES));
});

describe('a table', () => {
  const cell = fc.oneof(fc.string({ maxLength: 14 }), fc.string({ unit: 'grapheme', maxLength: 90 }));
  const tables = fc
    .integer({ min: 2, max: 40 })
    .chain((columns) =>
      fc.array(fc.array(cell, { minLength: columns, maxLength: columns }), { minLength: 2, maxLength: 4 }),
    );

  test('of any width is set within the page, with every cell once and the names in each part', () => {
    fc.assert(
      fc.property(tables, fc.nat(40), fc.integer({ min: 1, max: 12 }), ([head, ...rows], start, count) => {
        const from = 1 + (start % (head.length - 1));
        const spanner = { title: 'over', from, count: Math.min(count, head.length - from) };
        const { parts } = setTable({ name: 't', title: 'T', head, rows, spanners: [spanner] });
        for (const { widths } of parts)
          expect(widths.reduce((sum, width) => sum + width)).toBeLessThanOrEqual(PAGE.textWidth + 1e-9);
        const rejoined = (cellsOf) =>
          parts.flatMap((part) =>
            cellsOf(part)
              .slice(1)
              .map(({ text }) => text),
          );
        expect(rejoined((part) => part.head)).toEqual(head.slice(1));
        expect(rejoined((part) => part.rows[0].cells)).toEqual(rows[0].slice(1));
        expect(parts.map((part) => part.head[0].text)).toEqual(parts.map(() => head[0]));
        const spanned = parts.flatMap((part) => part.spanners).filter(({ title }) => title);
        expect(spanned.reduce((sum, each) => sum + each.count, 0)).toBe(spanner.count);
      }),
    );
  });

  test('never loses a cell that has no heading', () => {
    expect(() => setTable({ name: 't', title: 'T', head: ['a', 'b'], rows: [['x', '1', '2']] })).toThrow(
      /heading/,
    );
  });

  test('letters its footnotes as they are read, and knows a variable by its levels', () => {
    const { parts, footnotes } = setTable({
      name: 't',
      title: 'T',
      head: ['Characteristic', 'p'],
      rows: [
        ['Sex', '0.5'],
        [`${INDENT}female`, ''],
        ['Age', '0.1'],
      ],
      footnotes: [
        { text: 'Late', at: [[2, 1]] },
        { text: 'Unused', at: [] },
        {
          text: 'Early',
          at: [
            [-1, 1],
            [2, 1],
          ],
        },
      ],
    });
    expect(footnotes).toEqual([
      { mark: 'a', text: 'Early' },
      { mark: 'b', text: 'Late' },
    ]);
    expect(parts[0].rows.map(({ kind, cells }) => [kind, cells[0].text, cells[1].marks])).toEqual([
      ['variable', 'Sex', ''],
      ['level', 'female', ''],
      ['plain', 'Age', 'a,b'],
    ]);
  });
});
