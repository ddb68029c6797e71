// The tables of Basagaña et al. and the figure of Zhang et al., against plain counts from a result's labels.
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { miFuzzy, miKMeans, simulate, toRows } from '../dist/index.js';
import { plots, reportFiles } from '../dist/report.js';
import { readTable } from '../dist/io.js';
import { expectError } from './support/checks.js';

const rows = toRows(simulate.trial({ rows: 160, components: 2, periods: 3, missing: 0.1 })).map(
  ({ truth, ...row }, at) => ({ ...row, id: `p${at}`, known: truth }),
);
const options = { id: 'id', exclude: ['known'], k: 3, imputations: 4, bootstraps: 0, structure: false };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function tableOf(result, name) {
  const csv = reportFiles(result)[`tables/${name}.csv`];
  return csv && toRows(await readTable(new TextEncoder().encode(csv))).map(Object.values);
}

describe('the report of miKMeans', async () => {
  const result = await miKMeans(rows, { ...options, search: 'none' });
  const members = (c) => [...rows.keys()].filter((row) => result.labels[row] === c);

  test('has the extremes of how often each subject was put in their cluster', async () => {
    const fuzzy = await miFuzzy(rows, { ...options, indices: [] });
    for (const fit of [result, fuzzy]) {
      const expected = fit.sizes.map((_, c) => {
        const own = [...rows.keys()].filter((row) => fit.labels[row] === c);
        const shares = own.map((row) =>
          mean(fit.imputationLabels.map((labels) => Number(labels[row] === c))),
        );
        return [Math.min(...shares), Math.max(...shares)];
      });
      expect((await tableOf(fit, 'assignment')).map((row) => [row[1], row[5]])).toEqual(expected);
    }
  });

  test('sets the observed means and their F beside the imputed ones', async () => {
    const table = await tableOf(result, 'observed-and-imputed');
    expect(table.map(([name]) => name)).toEqual(result.variables);
    const [name, , ...cells] = table[0];
    const groups = [0, 1, 2].map((c) => members(c).flatMap((row) => rows[row][name] ?? []));
    const all = groups.flat();
    const within = groups.flatMap((group) => group.map((value) => (value - mean(group)) ** 2));
    const between = groups.flatMap((group) => group.map(() => (mean(group) - mean(all)) ** 2));
    const f = mean(between) / 2 / (mean(within) / (all.length - 3));
    expect(cells.slice(0, 4)).toEqual([...groups.map(mean), f].map((value) => Number(value.toPrecision(3))));
    expect(cells).toHaveLength(8);
  });

  test('says whom a complete-case analysis loses', async () => {
    const isComplete = (row) => result.variables.every((name) => rows[row][name] !== null);
    const table = await tableOf(result, 'complete-case-clusters');
    expect(table.map((row) => [row[1] + row[2] + row[3], parseInt(row[4])])).toEqual(
      [0, 1, 2].map((c) => [
        members(c).filter(isComplete).length,
        members(c).filter((row) => !isComplete(row)).length,
      ]),
    );
    const [subjects] = await tableOf(result, 'complete-cases');
    expect(parseInt(subjects[2])).toBe([...rows.keys()].filter(isComplete).length);
  });

  test('has none of these where nothing is missing', async () => {
    const whole = await miKMeans(simulate.blobs({ rows: 60 }), { k: 2, search: 'none', bootstraps: 0 });
    expect(
      Object.keys(reportFiles(whole)).filter((path) => /assignment|imputed|complete/.test(path)),
    ).toEqual([]);
  });

  test("draws each cluster's own subjects, and refuses rows in another order", async () => {
    const figureOf = (data) => plots(result, { data }).find(({ name }) => name === 'individual-trajectories');
    const { document } = parseHTML(figureOf(rows).svg);
    const faint = [...document.querySelectorAll('[aria-label=line][stroke-opacity]')];
    const first = result.variables.slice(0, 3);
    const seen = (c) => members(c).filter((row) => first.some((name) => rows[row][name] !== null)).length;
    expect(faint).toHaveLength(6);
    for (const c of [0, 1, 2].filter((each) => result.sizes[each] <= 60))
      expect(faint[c].children).toHaveLength(seen(c));
    expect(figureOf(undefined)).toBeUndefined();
    await expectError(() => figureOf(rows.toReversed()), 'invalid-option', /order differ/);
  });
});
