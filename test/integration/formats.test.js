// --docx, --png and --font on the command line.
import { existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FIT_ONLY_FLAGS } from '../support/checks.js';
import { WISCONSIN, inProject } from '../support/data.js';
import { lacuna, scratchFolder } from '../support/programs.js';
import { all, readWord } from '../support/word.js';

const COLUMNS = ['--columns', 'clump_thickness,bare_nuclei,mitoses', '--workers', '0'];
const FIT = ['mi-kmeans', WISCONSIN, ...COLUMNS, '--k', '2', '--imputations', '2', ...FIT_ONLY_FLAGS];
const FONT = inProject('node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf');

test('every command that writes a report writes it for Word, and its figures as PNG', () => {
  const cwd = scratchFolder();
  const commands = {
    fit: FIT,
    again: ['report', 'fit/result.json', WISCONSIN],
    replicated: ['replicate', 'fit/result.json', WISCONSIN, '--workers', '0'],
    short: ['short-form', 'fit/result.json', WISCONSIN, '--workers', '0'],
    imputed: ['impute', WISCONSIN, ...COLUMNS, '--imputations', '2'],
  };
  for (const [out, command] of Object.entries(commands)) {
    const { status, stdout, stderr } = lacuna([...command, '--out', out, '--docx', '--png'], { cwd });
    expect(status, stderr).toBe(0);
    expect(stdout + stderr).toContain(`Wrote ${join(out, 'report.docx')}`);
    const inPage = readFileSync(join(cwd, out, 'report.html'), 'utf8').matchAll(/<figure id="([^"]+)"/g);
    const expected = [...inPage].map(([, name]) => `${name}.png`).sort();
    expect(readdirSync(join(cwd, out, 'figures')).filter((name) => name.endsWith('.png'))).toEqual(expected);
    const { body } = readWord(readFileSync(join(cwd, out, 'report.docx')));
    expect(all(body, 'w:drawing')).toHaveLength(expected.length);
  }
  const [first, second] = ['fit', 'again'].map((out) => readFileSync(join(cwd, out, 'report.docx')));
  expect(first.equals(second)).toBe(true);
});

test('warns of a label that no font can draw, takes a font, and names a Word file that it leaves stale', () => {
  const cwd = scratchFolder();
  const names = ['--cluster-names', 'Հայ,b', '--quiet'];
  expect(lacuna([...FIT, '--out', '.', '--docx', ...names], { cwd }).stderr).toMatch(
    /Warning \(missing-characters\).*"sizes".*Հայ.*--font/,
  );
  expect(readdirSync(join(cwd, 'figures')).join()).not.toContain('.png');
  expect(lacuna(['report', 'result.json', '--png', '--font', FONT, ...names], { cwd })).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(lacuna(['report', 'result.json'], { cwd }).stderr).toContain('left as they were: "report.docx"');
});

test.each([
  [['mi-kmeans', '--docx'], /--docx needs a folder.*--out/],
  [['impute', '--png', '--out', 'a.csv'], /--png needs a folder/],
  [['mi-kmeans', '--docx', '--out', 'out', '--without-subjects'], /--docx cannot go with --without-subjects/],
  [['mi-kmeans', '--out', 'out', '--font', FONT], /--font is for --docx and --png/],
  [['mi-kmeans', '--out', 'out', '--png', '--font', 'none.ttf'], /"none.ttf": there is no such file/],
  [['mi-kmeans', '--out', 'out', '--png', '--font', WISCONSIN], /--font must be a \.ttf/],
  [['mi-kmeans', '--out', '.', '--docx'], /"report.docx": it is not a plain file/],
])('refuses %j before it reads the data', ([command, ...flags], message) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'report.docx'));
  const { status, stderr } = lacuna([command, 'absent.csv', ...flags], { cwd });
  expect(stderr).toMatch(message);
  expect([status, existsSync(join(cwd, 'out'))]).toEqual([2, false]);
});
