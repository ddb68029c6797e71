import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  latentClasses,
  predict,
  shortForm,
  simulate,
  toRows,
  withoutSubjects,
  zeroInflated,
} from '../dist/index.js';
import { toCsv } from '../dist/io.js';
import { calculator, reportFiles } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { inProject } from './support/data.js';
import { generator, times } from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';
import { nearestCenter, normalRows } from './support/short-forms.js';

const FIT = { ...FIT_ONLY, standardErrors: false, starts: 3, workers: 0, exclude: ['truth'] };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const saved = (method) =>
  JSON.parse(readFileSync(inProject(`test/fixtures/format-1/${method}.json`), 'utf8'));

// The class is 1 where a + b > 0.
const NAMES = ['noise', 'a', 'other', 'b'];
const diagonal = nearestCenter(NAMES, [
  [0, -1, 0, -1],
  [0, 1, 0, 1],
]);
const rows = normalRows(600, NAMES, 1);
const form = await shortForm(diagonal, rows);
const classes = (await predict(diagonal, rows)).labels;

describe('the choice', () => {
  test('takes the two variables that decide, and one alone agrees three times in four', () => {
    expect(form.variables.toSorted()).toEqual(['a', 'b']);
    expect(form.accuracy).toBeGreaterThan(0.98);
    expect(Math.abs(form.steps[0].accuracy - 0.75)).toBeLessThan(0.04);
    expect(form.warnings).toEqual([]);
    expectPlainData(form);
  });

  test('is made inside the folds, so that the best of many useless variables earns nothing', async () => {
    const useless = times(60, (j) => `x${j}`);
    const model = nearestCenter(
      ['key', ...useless],
      [-1, 1].map((key) => [key, ...useless.map(() => 0)]),
    );
    const forms = await Promise.all(
      times(4, (at) =>
        shortForm(model, normalRows(60, model.variables, 2 + at), { exclude: ['key'], maxVariables: 3 }),
      ),
    );
    // One table's figure has a standard deviation of about 0.1.
    const accuracy = sum(forms.map(({ steps }) => steps[2].accuracy)) / forms.length;
    expect(accuracy).toBeLessThan(0.63);
    expect(codesOf(forms[0])).toEqual(expect.arrayContaining(['weak-short-form', 'rough-accuracy']));
  });

  test('leaves out a variable that one class lacks, so that the class is found where it is measured', async () => {
    const names = ['sbp', 'glucose', 'bmi'];
    const centers = [
      [0, 0, 0],
      [6, 0, 0],
      [0, 6, 3],
    ];
    const model = nearestCenter(names, centers);
    const cohort = (seed) =>
      normalRows(300, names, seed).map((row, at) =>
        Object.fromEntries(names.map((name, j) => [name, row[name] + centers[at % 3][j]])),
      );
    const unmeasured = cohort(2).map((row, at) => (at % 3 === 1 && at > 3 ? { ...row, glucose: null } : row));
    const found = await shortForm(model, unmeasured);
    expect([found.variables.includes('glucose'), codesOf(found).includes('column-lacks-class')]).toEqual([
      false,
      true,
    ]);
    const { labels } = await predict(found, cohort(3));
    expect(labels.filter((label, at) => at % 3 === 1 && label === 1).length).toBeGreaterThan(95);
  });

  test('goes on for a rare class that the overall accuracy would give up', async () => {
    const model = nearestCenter(
      ['a', 'b'],
      [
        [-1, 0],
        [1, 0],
        [0, 20],
      ],
    );
    const data = rows.map(({ a, b }, row) => ({ a, b: row < 9 ? 20 + b : b }));
    const [long, short] = await Promise.all(
      [2, 1].map((maxVariables) => shortForm(model, data, { maxVariables, tolerance: 0.05 })),
    );
    expect(long.variables).toEqual(['a', 'b']);
    expect(long.reason).toMatch(/misses too much of a class/);
    expect(codesOf(short)).toContain('missed-class');
  });

  test('repeats from its settings, with the rows in another order and on a worker', async () => {
    const again = await shortForm(diagonal, rows.toReversed(), { ...form.settings, workers: 1 });
    expect(again).toEqual(form);
  });
});

describe('the equation', () => {
  test('solves the weighted score equations of the ridge logit', async () => {
    const weights = rows.map((_, row) => 1 + (row % 3));
    const data = rows.map((row, at) => ({ ...row, n: weights[at] }));
    const { equation } = await shortForm(diagonal, data, { columns: ['a'], frequencyWeights: 'n' });
    const [intercept, [slope]] = [equation.intercepts[1], equation.coefficients[1]];
    const residuals = rows.map(
      ({ a }, at) => weights[at] * (classes[at] - 1 / (1 + Math.exp(-intercept - slope * a))),
    );
    expect(Math.abs(sum(residuals))).toBeLessThan(0.02);
    // The penalty is 0.1 × ½ × 2 × (slope / 2)², for a variable whose variance is 1.
    expect(Math.abs(sum(residuals.map((residual, at) => residual * rows[at].a)) - 0.05 * slope)).toBeLessThan(
      0.02,
    );
  });

  test("gives predict's probabilities by hand, with logs, piles of zeros and the group that is all zero", async () => {
    const data = simulate.lognormal({ rows: 400 });
    const result = await zeroInflated(data, { ...FIT_ONLY, k: 2, starts: 2, exclude: ['truth'] });
    const found = await shortForm(withoutSubjects(result), data);
    const { terms, intercepts, coefficients } = found.equation;
    const byHand = (term, row) => {
      const [, name, least, center] =
        /ln\((\w+), or ([\d.]+) if it is 0\)(?: ([+−] [\d.]+))?/.exec(term) ?? [];
      if (!name) return Number(row[/^(\w+) = 0$/.exec(term)[1]] === 0);
      const value =
        Math.log(row[name] || Number(least)) + Number(center?.replace('−', '-').replace(' ', '') ?? 0);
      return term.endsWith('²') ? value ** 2 : value;
    };
    const expected = toRows(data).map((row) => {
      const odds = intercepts.map((intercept, c) =>
        intercept === null
          ? 0
          : Math.exp(intercept + sum(terms.map((term, t) => coefficients[c][t] * byHand(term, row)))),
      );
      return odds.map((each) => each / sum(odds));
    });
    expectClose((await predict(found, data)).posterior, expected, 1e-10);
    expect(found.classes[2].name).toBe('Group 2 (all zero)');
  });

  test('has a square for classes that differ in spread alone', async () => {
    const data = rows.map(({ a }, row) => ({ a: 50 + a * (row % 2 ? 8 : 1), truth: 0 }));
    const found = await shortForm(await latentClasses(data, { ...FIT, k: 2, robust: false }), data);
    expect(found.equation.terms).toEqual(['a', expect.stringMatching(/^\(a − (49|50)[\d.]*\)²$/)]);
    expect(found.accuracy).toBeGreaterThan(0.97);
  });
});

describe('intervals and weights', () => {
  test("the interval is Wilson's, as R's prop.test(40, 40, correct = FALSE)", async () => {
    const apart = rows.slice(0, 40).map((row, at) => ({ ...row, a: row.a + (at % 2 ? 9 : -9) }));
    const { accuracy, lower, upper } = await shortForm(diagonal, apart, { maxVariables: 1 });
    expectClose([accuracy, lower, upper], [1, 0.9123784, 1]);
  });

  test('sensitivity, specificity and accuracy are one table of two classes', async () => {
    const {
      accuracy,
      classes: [first, second],
    } = await shortForm(diagonal, rows, { maxVariables: 1 });
    expect(first.subjects).toBe(classes.filter((c) => c === 0).length);
    expect(first.sensitivity).toEqual(second.specificity);
    expectClose(
      accuracy,
      first.share * first.sensitivity.estimate + second.share * second.sensitivity.estimate,
    );
  });

  test("the fit's weights tilt the shares, a weight of 0 leaves a row out, and their absence is said", async () => {
    const weights = classes.map((c, row) => (row < 100 ? 0 : 0.5 + c));
    const result = { model: diagonal, settings: { samplingWeights: 'w' } };
    const found = await shortForm(
      result,
      rows.map((row, at) => ({ ...row, w: weights[at] })),
      { maxVariables: 1 },
    );
    expect(found.subjects).toBe(500);
    expectClose(found.classes[1].share, sum(weights.filter((_, at) => classes[at])) / sum(weights));
    expect(codesOf(await shortForm(result, rows, { maxVariables: 1 }))).toContain('design-not-used');
  });

  test('a sampling unit is held out whole, so that its copies do not vouch for each other', async () => {
    const levels = times(30, (at) => `site ${at}`);
    const model = nearestCenter(
      ['a', ...levels],
      [-1, 1].map((a) => [a, ...levels.map(() => 0)]),
      {
        variables: ['a', 'site'],
        levels: [null, levels],
      },
    );
    const data = times(150, (row) => ({ a: row % 2 ? 1 : -1, site: levels[row % 30], unit: row % 30 }));
    expect((await shortForm(model, data, { columns: ['site'] })).accuracy).toBe(1);
    const held = await shortForm(model, data, { columns: ['site'], psu: 'unit' });
    expect(held.accuracy).toBeLessThan(0.6);
    expect(held.upper - held.lower).toBeGreaterThan(0.25);
  });

  test('a sample that favours a rare class leaves its probability as it is', async () => {
    const data = normalRows(6000, ['a', 'b'], 3);
    const both = await shortForm(
      nearestCenter(
        ['a', 'b'],
        [
          [0, 0],
          [2, 2],
        ],
      ),
      data,
    );
    expect(both.sampled.map(({ cap }) => cap)).toContain('shortFormChoice');
    const { posterior } = await predict(
      both,
      data.map(({ a }) => ({ a, b: null })),
    );
    // a + b > 2 has the chance 1 − Φ(√2).
    expect(Math.abs(sum(posterior.map((row) => row[1])) / 6000 - 0.0786)).toBeLessThan(0.015);
  });
});

describe('new subjects', () => {
  test('a blank widens the probabilities to those that the other value leaves', async () => {
    const { posterior } = await predict(form.model, [
      { a: 1, b: 0 },
      { a: 1, b: null },
    ]);
    expect(posterior[0][1]).toBeGreaterThan(0.999);
    // 1 + b > 0 has the chance Φ(1).
    expect(Math.abs(posterior[1][1] - 0.841)).toBeLessThan(0.05);
  });

  test('with no value there is no class, and the probabilities are the shares', async () => {
    const found = await predict(form, [{ a: null, b: null }]);
    expect(found.labels).toEqual([-1]);
    expectClose(found.posterior[0], [1 - sum(classes) / 600, sum(classes) / 600]);
    expect(codesOf(found)).toContain('class-shares-only');
  });

  test('a value outside the range is taken as its end, and a code or text is not used', async () => {
    const most = Math.max(...rows.map(({ a }) => a));
    const found = await predict(
      form,
      [most, most + 0.1, 40, 999, 'high', null].map((a) => ({ a, b: -2.5 })),
    );
    expect(found.posterior).toEqual([0, 0, 0, 5, 5, 5].map((row) => found.posterior[row]));
    expect(found.notes.map(({ length }) => length)).toEqual([0, 1, 1, 1, 1, 0]);
    expect(found.atypical).toEqual([false, false, true, true, false, false]);
  });

  test('past eight variables, a value that no equation takes is named', async () => {
    const names = times(10, (j) => `x${j}`);
    const model = nearestCenter(
      names,
      [-1, 1].map((side) => names.map(() => side)),
    );
    const found = await shortForm(model, normalRows(300, names, 4), { maxVariables: 10, tolerance: 0 });
    const lacking = (count) =>
      Object.fromEntries(found.variables.map((name, j) => [name, j < count ? null : 1]));
    const { notes, labels } = await predict(found, [2, 3, 9].map(lacking));
    expect(notes.map(({ length }) => length)).toEqual([0, 2, 0]);
    expect(labels).toEqual([1, 1, 1]);
  });

  test("the fit's codes, limits and skips are repeated, with or without the question that allows the skip", async () => {
    const preparation = {
      censored: ['a'],
      missingCodes: [{ column: 'a', codes: [2.22] }],
      skips: [{ column: 'b', gate: 'asked', levels: ['no'], value: 0 }],
      fences: [],
      transforms: [],
    };
    const found = await shortForm(
      { ...diagonal, preparation },
      rows.map((row) => ({ ...row, asked: 'yes' })),
    );
    expect(codesOf(found)).toContain('skip-outside-form');
    const given = [
      { a: '<0.2', b: 0, asked: 'yes' },
      { a: 2.22, b: 1, asked: 'yes' },
      { a: 0.1, b: null, asked: 'no' },
    ];
    const meant = [
      { a: 0.1, b: 0 },
      { a: null, b: 1 },
      { a: 0.1, b: 0 },
    ];
    expect((await predict(found, given)).posterior).toEqual((await predict(found, meant)).posterior);
  });

  test('a covariate of the classes is a candidate, and an unseen level counts as a blank', async () => {
    const { uniform } = generator(5);
    const data = rows.map(({ a, b }, row) => {
      const high = row % 2;
      return {
        a: a + 1.5 * high,
        b: b + 1.5 * high,
        ward: uniform() < 0.95 === Boolean(high) ? 'icu' : 'day',
        truth: 0,
      };
    });
    const found = await shortForm(await latentClasses(data, { ...FIT, k: 2, membership: ['ward'] }), data);
    expect(found.variables[0]).toBe('ward');
    const { posterior, notes } = await predict(
      found,
      ['home', null].map((ward) => ({ a: 1, b: 1, ward })),
    );
    expect(posterior[0]).toEqual(posterior[1]);
    expect(notes[0][0]).toMatch(/none of the model's/);
  });

  test.each([
    ['format', (model) => (model.format = 1)],
    ['shares', (model) => (model.shares[0] = 0.9)],
    ['classes', (model) => model.classes.reverse()],
    ['fields', (model) => (model.fields[0].max = -9)],
    ['fields', (model) => (model.fields[0].transform = { kind: 'log', shift: 0, least: 1 })],
    ['terms', (model) => (model.terms[0].variable = 2)],
    ['equations', (model) => model.equations.shift()],
    ['equations', (model) => model.equations[1].coefficients[1].push(1)],
    ['equations', (model) => (model.equations[0].intercepts[1] = null)],
    ['preparation', (model) => (model.preparation = {})],
  ])('a model with damaged %s is refused', async (field, damage) => {
    const model = structuredClone(form.model);
    damage(model);
    await expectError(() => predict(model, rows), 'invalid-model', new RegExp(`"${field}"`));
  });
});

describe('what it takes', () => {
  test.each(['miFuzzy', 'miKMeans', 'incompleteFuzzy', 'zeroInflated'])(
    'a %s result that 0.1.0 saved',
    async (method) => {
      const { data, result } = saved(method);
      const found = await shortForm(result, data, { maxVariables: 2 });
      expect(found.accuracy).toBeGreaterThan(Math.max(...found.model.shares));
    },
  );

  test('it refuses visits, one class, too few rows, a column that the model lacks, and a short form', async () => {
    const { data, result } = saved('clusterTrajectories');
    await expectError(() => shortForm(result, data), 'invalid-model', /clusterTrajectories.*visits/);
    await expectError(
      () => shortForm(nearestCenter(['a'], [[0]]), rows),
      'invalid-data',
      /nothing to tell apart/,
    );
    await expectError(() => shortForm(diagonal, rows.slice(0, 19)), 'too-few-rows', /19 rows/);
    await expectError(() => shortForm(diagonal, rows, { columns: ['c'] }), 'invalid-option', /"c"/);
    await expectError(() => shortForm(form, rows), 'invalid-model', /is a short form/);
    await expectError(() => calculator(form.model), 'invalid-data', /whole result/);
  });
});

test('the report has the figures, the equation as saved, and the calculator', () => {
  const files = reportFiles(form, { clusterNames: ['Low', '<High>'] });
  expect(Object.keys(files).filter((path) => path.startsWith('figures/'))).toHaveLength(2);
  expect(files['tables/short-form-equation.csv']).toContain(`Intercept,0,${form.equation.intercepts[1]}`);
  expect(files['report.html']).toMatch(/agreement with the full model, and not with any true class/);
  for (const page of ['report.html', 'calculator.html']) expect(files[page]).toContain('&#60;High&#62;');
});

test('the command writes what predict takes, and spares the report of the fit', () => {
  const cwd = scratchFolder();
  const files = {
    'result.json': JSON.stringify(diagonal),
    'report.html': 'first',
    'all.csv': toCsv(rows),
    'new.csv': 'a,b\n1,1\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const run = (out) => lacuna(['short-form', 'result.json', 'all.csv', '--out', out], { cwd });
  expect(run('.').stderr).toMatch(/report of another analysis/);
  expect(run('form').stdout).toMatch(/With 2 variables/);
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toBe('first');
  expect(existsSync(join(cwd, 'form/calculator.html'))).toBe(true);
  expect(lacuna(['predict', 'form/short-form.json', 'new.csv'], { cwd }).stdout).toMatch(/\n\d,1,/);
});
