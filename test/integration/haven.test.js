// SPSS, Stata and SAS files as R's haven reads and writes them.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, toLong, toRows, toWide } from '../../dist/index.js';
import { readTable } from '../../dist/io.js';
import { expectClose } from '../support/checks.js';
import { hasShared, inProject, shared } from '../support/data.js';
import { scratchFolder } from '../support/programs.js';
import { hasHaven, rscript } from '../support/r.js';

describe.skipIf(!hasHaven)('every cell is what haven reads', () => {
  const clock = (text) => text.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
  const asHaven = {
    date: (text) => Date.parse(text) / 86_400_000,
    moment: (text) => Date.parse(text.includes('T') ? `${text}Z` : text) / 1000,
    clock,
  };

  async function expectHaven(...args) {
    const options = { encoding: 'utf8', maxBuffer: 1e9, env: { ...process.env, LC_ALL: 'C.UTF-8' } };
    const files = execFileSync('Rscript', [inProject('test/support/haven.R'), ...args], options)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    for (const { file, columns } of files) {
      const [coded, named] = await Promise.all(
        [false, true].map((valueLabels) => readTable(readFileSync(file), { valueLabels })),
      );
      const [codedRows, namedRows] = [toRows(coded), toRows(named)];
      expect(
        coded.columns.map(({ name, label = '' }) => [name, label]),
        file,
      ).toEqual(columns.map(({ name, label }) => [name, label]));
      columns.forEach(({ name, kind, cells, codes, names }, j) => {
        // haven gives the row that this file marks as deleted.
        const deleted = basename(file).includes('with_deleted')
          ? columns[0].cells.findIndex((cell, row) => cell !== codedRows[row]?.[columns[0].name])
          : -1;
        const expected = cells
          .filter((_, row) => row !== deleted)
          .map((cell) => (kind in asHaven && cell !== null ? Math.round(1000 * cell) / 1000 : cell));
        const found = codedRows.map((row) =>
          row[name] === null || !(kind in asHaven)
            ? row[name]
            : typeof row[name] === 'string'
              ? asHaven[kind](row[name])
              : `the number ${row[name]}`,
        );
        expect(found, `${file}: ${name}`).toEqual(expected.map((cell) => (cell === 0 ? 0 : cell)));
        if (named.columns[j].kind === 'text' && codes.length > 0)
          expect(
            namedRows.map((row) => row[name]),
            `${file}: ${name}`,
          ).toEqual(
            expected.map((cell) => (cell === null ? null : (names[codes.indexOf(cell)] ?? String(cell)))),
          );
      });
    }
    return files.length;
  }

  test('in seeded tables that it writes in each format', async () => {
    expect(await expectHaven('write', scratchFolder())).toBe(72);
  });

  test.skipIf(!hasShared)('in the files of other test suites', async () => {
    const files = readdirSync(shared('formats'), { recursive: true }).filter((path) => path.includes('.'));
    expect(await expectHaven('read', ...files.map((path) => join(shared('formats'), path)))).toBe(44);
    expect(
      (await readTable(readFileSync(shared('formats/parso/all_rand_normal_with_deleted.sas7bdat')))).rowCount,
    ).toBe(36);
  });
});

describe.skipIf(!hasHaven)('in a file that haven wrote', () => {
  const cellsOf = (table, name) => toRows(table).map((row) => row[name]);
  const fit = (table, options) => latentClasses(table, { k: 1, structure: false, bootstraps: 0, ...options });
  const levelsOf = ({ parameters }, name) =>
    parameters.filter(({ column }) => column === name).map(({ level }) => level);

  /** The bytes that R code writes to `path`. */
  function writtenBy(code, ending) {
    const path = join(scratchFolder(), `data.${ending}`);
    const { status, stderr } = rscript(`library(haven); path <- commandArgs(TRUE)[1]; ${code}`, path);
    expect(status, stderr).toBe(0);
    return readFileSync(path);
  }

  test("a missing code is matched in SAS's numbers of four bytes", async () => {
    const whole = writtenBy('write_xpt(data.frame(a = c(99.9, 99.8)), path, version = 5, name = "d")', 'xpt');
    const data = whole.length - 80;
    // The column's width follows its type and a hash, in the first card after the header of the variables.
    whole.writeUInt16BE(4, 8 * 80 + 4);
    whole.copy(whole, data + 4, data + 8, data + 12);
    whole.fill(32, data + 8);
    const [first, second] = cellsOf(await readTable(whole, { na: [99.9] }), 'a');
    expect(first).toBeNull();
    expectClose(second, 99.8);
  });

  test('value labels do not make No the event where Yes is coded first', async () => {
    const table = await readTable(
      writtenBy(
        `set.seed(3); write_sav(data.frame(id = rep(1:40, each = 3), time = 1:3, x = rnorm(120) + c(0, 6),
         response = labelled(sample(1:2, 120, TRUE), c(Yes = 1, No = 2))), path)`,
        'sav',
      ),
    );
    expect((await growthMixture(table, { k: 1, bootstraps: 0 })).model.responses[0].levels).toEqual([
      'No',
      'Yes',
    ]);
    expect((await fit(table, { k: 2, columns: ['x'], outcome: 'response' })).regression.event).toBe('Yes');
  });

  test("value labels keep their order in Stata's files, and through reshaping", async () => {
    const table = await readTable(
      writtenBy(
        `set.seed(2); write_dta(data.frame(id = rep(1:40, each = 2), time = labelled(rep(2:1, 40), c(Start = 1, End = 2)),
         pain = labelled(sample(c(-1, 2, 10), 80, TRUE), c(Severe = 10, None = -1, Mild = 2))), path)`,
        'dta',
      ),
    );
    const wide = toWide(table);
    expect(wide.columns.map(({ name }) => name)).toEqual(['id', 'pain_Start', 'pain_End']);
    expect(levelsOf(await fit(wide), 'pain_End')).toEqual(['None', 'Mild', 'Severe']);
    const long = toLong(wide, { measures: ['pain'] });
    const columns = long.columns.filter(({ name }) => name !== 'id');
    expect(levelsOf(await fit({ ...long, columns }), 'pain')).toEqual(['None', 'Mild', 'Severe']);
  });
});
