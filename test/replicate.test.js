import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { draws } from '../bench/accuracy/draws.js';
import * as library from '../dist/index.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { measurements, trueClasses } from './support/cohorts.js';
import { lacuna, scratchFolder } from './support/programs.js';

const { incompleteFuzzy, latentClasses, predict, replicate, withoutSubjects } = library;
const QUICK = { ...FIT_ONLY, workers: 0, starts: 2, columns: ['x0', 'x1', 'x2', 'x3'] };
const CLASSES = { ...QUICK, covariance: 'EEI', standardErrors: false };
const SHARES = [0.5, 0.3, 0.2];

function cohort(name, subjects, shares) {
  const draw = draws(`replicate ${name}`);
  return measurements(subjects, shares, draw, { missing: 0 }).map((row) => ({
    ...row,
    ill: Number(draw.uniform() < 0.2 + 0.25 * row.truth),
    weight: 0.5 + draw.uniform(),
    clinic: row.id % 20,
  }));
}
const again = (result, rows, options) => replicate(result, rows, { workers: 0, ...options });
const findings = ({ clusters }) => clusters.map(({ finding }) => finding);

const rows = cohort('first', 300, SHARES);
const second = cohort('second', 300, [0.3, 0.3, 0.4]);
let first, found;
beforeAll(async () => {
  first = await latentClasses(rows, {
    ...CLASSES,
    k: 3,
    outcome: 'ill',
    correction: 'none',
    start: rows.map(({ truth }) => truth),
  });
  found = await again(first, second);
});

describe('a cohort with the same classes in other shares', () => {
  test('confirms each, and clusters no further column', () => {
    expect(trueClasses(first, rows)).toEqual([0, 1, 2]);
    expect(found.replicated).toEqual([true, true, true]);
    expect(found.newClasses).toEqual([]);
    expect(found.fresh.settings.columns).toEqual(QUICK.columns);
    expect(found.fresh.settings.k).toEqual({ min: 1, max: 5 });
    expectPlainData(found);
  });

  test('has the shares, means and odds ratios of a calculation by hand', async () => {
    const { labels } = await predict(first, second);
    const members = [0, 1, 2].map((c) => second.filter((_, at) => labels[at] === c));
    const mean = (some, name) => some.reduce((sum, row) => sum + row[name], 0) / some.length;
    const odds = members.map((some) => mean(some, 'ill') / (1 - mean(some, 'ill')));
    expectClose(
      found.profiles[0].second,
      members.map((some) => mean(some, 'x0')),
    );
    expectClose(
      found.outcomes[0].effects.map(({ second: { estimate } }) => estimate),
      [odds[1] / odds[0], odds[2] / odds[0]],
    );
    // Wilson's limits are the shares from which the observed one lies 1.96 standard errors.
    const { share, lower, upper } = found.clusters[2].second;
    expect(share).toBe(members[2].length / 300);
    for (const limit of [lower, upper])
      expectClose(Math.abs(share - limit) / Math.sqrt((limit * (1 - limit)) / 300), 1.959964);
  });

  test('gives the same without the subjects, and from its own settings', async () => {
    expect(await again(JSON.parse(JSON.stringify(withoutSubjects(first))), second, found.settings)).toEqual(
      found,
    );
  });

  test("has a report, in which a cluster's name stays text", () => {
    const html = report(found, { clusterNames: ['<b>mild'] });
    expect(html).toContain('3 of 3 classes come back');
    expect(html).toContain('&#60;b&#62;mild');
    expect(html).not.toMatch(/<b>mild|NaN|undefined/);
  });
});

describe('no wrong answer in silence', () => {
  test('a class that is replaced by another is not confirmed, and the other is new', async () => {
    const result = await again(first, cohort('replaced', 300, [0.4, 0.3, 0, 0.3]));
    expect(result.replicated).toEqual([true, true, false]);
    expect(result.newClasses).toHaveLength(1);
  });

  test('the strays of an absent class are no reference for an outcome', async () => {
    const strays = cohort('strays', 12, [1]).map((row) => ({ ...row, id: 1000 + row.id }));
    const result = await again(first, [...cohort('absent', 300, [0, 0.5, 0.5]), ...strays], { k: 2 });
    expect(findings(result)).toEqual(['absent', 'confirmed', 'confirmed']);
    expect(result.outcomes).toEqual([]);
    expect(codesOf(result)).toContain('outcome-not-compared');
  });

  test('a cut of one group is not confirmed, though a fixed k repeats it', async () => {
    const stretched = (name) =>
      cohort(name, 300, [1]).map((row) => ({ ...row, x1: row.x0 + row.x1 / 3, x2: row.x0 + row.x2 / 3 }));
    const cut = await incompleteFuzzy(stretched('one'), { ...QUICK, k: 2 });
    const result = await again(cut, stretched('another'), { k: 2 });
    expect(Math.min(...result.clusters.map(({ jaccard }) => jaccard))).toBeGreaterThan(0.75);
    expect(findings(result)).toEqual(['no-groups', 'no-groups']);
  });

  test('merged clusters are not confirmed, and a divided one is', async () => {
    const merged = await again(first, second, { k: 2 });
    expect(findings(merged).sort()).toEqual(['confirmed', 'merged', 'merged']);
    const coarse = await latentClasses(rows, { ...CLASSES, k: 2 });
    expect(findings(await again(coarse, cohort('alike', 300, SHARES))).sort()).toEqual([
      'confirmed',
      'split',
    ]);
  });

  test('neighbours that an index merges beside a distant new class are confirmed', async () => {
    const far = cohort('far', 300, [0.4, 0.4, 0, 0.2]).map((row) =>
      row.truth === 3 ? { ...row, x0: row.x0 + 9, x1: row.x1 + 9, x2: row.x2 - 9, x3: row.x3 - 9 } : row,
    );
    const result = await again(await incompleteFuzzy(rows, { ...QUICK, k: 3 }), far);
    expect(result.fresh.reason).toContain('groups within those clusters');
    expect(result.replicated).toEqual([true, true, false]);
  });

  test('one class comes back only in a cohort without groups', async () => {
    const single = await latentClasses(cohort('single', 200, [1]), { ...CLASSES, k: 1 });
    expect((await again(single, cohort('single again', 200, [1]))).replicated).toEqual([true]);
    const whole = await latentClasses(rows, { ...CLASSES, k: 1 });
    expect(findings(await again(whole, cohort('alike', 300, SHARES)))).toEqual(['has-groups']);
  });

  test('a small cohort cannot tell', async () => {
    expect((await again(first, second.slice(0, 12))).replicated).toEqual([null, null, null]);
    expect((await again(first, cohort('small', 60, [0.6, 0.4]))).replicated[2]).toBeNull();
  });

  test('a change of unit, missing values and a lacking outcome are named, and deny no cluster', async () => {
    const changed = second.map(({ id, x0, x1, x2, x3 }) => ({
      id,
      x0: 18 * x0,
      x1,
      x2,
      x3: id % 3 ? x3 : null,
    }));
    const result = await again(first, changed);
    expect(result.shifts.map(({ causes }) => causes.map(({ cause }) => cause))).toEqual([
      ['unit'],
      [],
      [],
      ['missing'],
    ]);
    expect(result.replicated).not.toContain(false);
    expect(codesOf(result)).toEqual(
      expect.arrayContaining(['measured-differently', 'more-missing', 'outcome-not-compared']),
    );
  });

  test('another coding and a new level are named', async () => {
    const coded = (all, shift, other) =>
      all.map((row) => ({
        ...row,
        sex: (row.id % 2) + shift,
        site: row.id % 9 === 0 ? other : 'ab'[row.truth % 2],
      }));
    const result = await latentClasses(coded(rows, 0, 'a'), {
      ...CLASSES,
      k: 3,
      columns: ['x0', 'x1', 'sex', 'site'],
    });
    const { shifts } = await again(result, coded(second, 1, 'c'), { k: 3 });
    expect(shifts.map(({ causes }) => causes.map(({ cause }) => cause))).toEqual([
      [],
      [],
      ['coding'],
      ['new-level'],
    ]);
  });

  test('the same data are named, in any order', async () => {
    expect(codesOf(await again(first, rows.toReversed(), { k: 3 }))).toContain('same-data');
    expect(codesOf(found)).not.toContain('same-data');
  });

  test("a design's columns may be renamed or lacking, and give the linearized interval", async () => {
    const design = { samplingWeights: 'weight', psu: 'clinic' };
    const survey = await latentClasses(rows, { ...CLASSES, k: 3, ...design });
    const renamed = second.map(({ weight, ...row }) => ({ ...row, w: weight }));
    expect(codesOf(await again(survey, renamed, { k: 3 }))).toEqual(
      expect.arrayContaining(['design-not-repeated', 'weighted-differently']),
    );

    const { share, lower } = (await again(survey, renamed, { k: 3, samplingWeights: 'w' })).clusters[0]
      .second;
    const { labels } = await predict(survey, second);
    const total = (term) =>
      second.reduce((sum, row, at) => sum + row.weight * term(row, labels[at] === 0), 0);
    expectClose(share, total((_, isIn) => isIn) / total(() => 1));
    const units = Array.from(
      { length: 20 },
      (_, unit) => total(({ clinic }, isIn) => (clinic === unit) * (isIn - share)) / total(() => 1),
    );
    const variance = (20 / 19) * units.reduce((sum, unit) => sum + unit * unit, 0);
    // R: qt(0.975, 19).
    expectClose(
      (share - lower) / Math.sqrt((variance * lower * (1 - lower)) / (share * (1 - share))),
      2.093024,
    );
  });

  test('what cannot be compared is refused by name', async () => {
    await expectError(() => again(first.model, second), 'invalid-model', /model alone/);
    await expectError(() => again({ ...first, description: null }, second), 'invalid-model', /damaged/);
    await expectError(
      () => again({ ...withoutSubjects(first), profiles: [{}] }, second),
      'invalid-model',
      /"profiles"/,
    );
    await expectError(
      () =>
        again(
          first,
          second.map(({ x0 }) => ({ x0 })),
        ),
      'unknown-column',
      /"x1"/,
    );
    await expectError(
      () =>
        again(
          first,
          second.map((row) => ({ ...row, '.imp': 1 })),
        ),
      'invalid-data',
      /imputed/,
    );
    const fuzzy = await incompleteFuzzy(rows, { ...QUICK, k: 3 });
    await expectError(() => again(fuzzy, second, { psu: 'clinic' }), 'invalid-option', /`psu`/);
  });
});

test("the command writes its files, and never over the first fit's", () => {
  const folder = scratchFolder();
  const [result, data, shared, out] = ['result.json', 'second.json', 'shared.json', 'out'].map((name) =>
    join(folder, name),
  );
  writeFileSync(result, JSON.stringify(first));
  writeFileSync(data, JSON.stringify(second));
  expect(lacuna(['without-subjects', result, '--out', shared]).status).toBe(0);
  expect(lacuna(['replicate', result, data, '--out', folder]).stderr).toContain('holds a fit');
  expect(existsSync(join(folder, 'report.html'))).toBe(false);
  const { stdout } = lacuna(['replicate', shared, data, '--k', '3', '--workers', '0', '--out', out]);
  expect(stdout).toContain('3 of 3 classes come back');
  expect(readdirSync(out).sort()).toEqual(['figures', 'replication.json', 'report.html', 'tables']);
  expect(JSON.parse(readFileSync(join(out, 'replication.json'), 'utf8')).replicated).toEqual([
    true,
    true,
    true,
  ]);
});
