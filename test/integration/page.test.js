import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as lacuna from '../../dist/index.js';
import { clustersCsv, toCsv } from '../../dist/io.js';
import { chromiumPath } from '../support/browser.js';
import { fault, inProject } from '../support/data.js';
import { generator, times } from '../support/plain.js';
import { workbook } from '../support/workbook.js';
import { PHONE, userOfThePage } from './page-driver.js';

const { simulate } = lacuna;
const QUICK = { structure: false, bootstraps: 0 };

describe.skipIf(!chromiumPath)("the page's settings", () => {
  const user = userOfThePage();

  test('runs a wide file as it suggests, to the labels that Node gives', async () => {
    const wide = fault('wide');
    await user.open('wide.csv', toCsv({ ...wide, time: wide.id.map((id) => 20 + (id % 7)) }));
    expect(await user.page.inputValue('#method')).toBe('growthMixture');
    await user.set({ most: 2, ...QUICK });
    await user.run();
    const expected = await lacuna.growthMixture(wide, { k: { min: 1, max: 2 }, ...QUICK });
    expect(await user.text('Labels')).toBe(clustersCsv(expected));
  });

  const blobs = simulate.blobs({ rows: 150, missing: 0.1 });
  test.each([
    ['latentClasses', simulate.mixed({ rows: 150, missing: 0.1 })],
    ['miFuzzy', blobs, { imputer: 'mixture', imputations: 3 }],
    ['miKMeans', blobs, { imputations: 3 }],
    ['incompleteFuzzy', blobs],
    ['clusterTrajectories', simulate.trajectories({ subjects: 90 })],
    ['growthMixture', simulate.growth({ subjects: 90 })],
    ['zeroInflated', simulate.poisson({ rows: 150, missing: 0.05 })],
  ])('runs %s to the labels that Node gives, and looks at another k', async (method, data, options) => {
    await user.open('data.csv', toCsv(data));
    await user.set({ method, least: 2, most: 3, ...QUICK, ...options });
    await user.giveRoles({ truth: 'Not used' });
    await user.run();
    const given = { ...(!('response' in data) && { exclude: ['truth'] }), ...QUICK, ...options };
    const expected = await lacuna[method](data, { ...given, k: { min: 2, max: 3 } });
    expect(await user.text('Labels')).toBe(clustersCsv(expected));
    expect(await user.text('HTML report')).toBe(await user.page.getAttribute('#report', 'srcdoc'));

    const k = 5 - expected.k;
    await user.run(`Look at k = ${k}`);
    expect(await user.text('Labels')).toBe(clustersCsv(await lacuna[method](data, { ...given, k })));
    // A search abandons a fit that cannot win, and alone that fit runs to its end.
    const { abandoned } = expected.selection.find((row) => row.k === k);
    expect(await user.page.textContent('#same-solution')).toMatch(
      abandoned ? /^This is not the solution/ : /^This is the solution/,
    );
  });

  test('leads from a messy export to a named report, by keyboard on a phone, and gives the command for it', async () => {
    const { page } = user;
    const press = async (locator, key = 'Enter') => {
      await locator.focus();
      await page.keyboard.press(key);
    };
    const lines = readFileSync(inProject('examples/clinic-export.csv'), 'utf8').split('\n');
    await page.setViewportSize(PHONE);
    await user.open('my export.csv', lines.slice(0, 303).join('\n'));
    await press(user.button(/^Read the codes as missing/));
    for (const name of ['Sex', 'Smoker', 'Cigarettes']) await press(user.menu(`Select ${name}`), 'Space');
    await press(user.button('Set for 3 selected'));
    for (const [name, typed] of [
      ['Years', 'Follow'],
      ['Status', 'Event'],
      ['Age', 'Risk'],
    ]) {
      await user.menu(`Role of ${name}`).focus();
      await page.keyboard.type(typed);
    }
    await press(user.button('Another role for Age'));
    await user.menu('Role 2 of Age').selectOption('Covariate of the outcome');
    await user.menu('Kind of Flares').selectOption('poisson');
    await user.set({ least: 3, most: 3, ...QUICK });
    await user.finish(() => press(user.button('Run')));
    expect(await page.evaluate('document.activeElement.id')).toBe('results');
    const result = await user.result();
    expect(result.variables).toEqual(['FEV1', 'CRP', 'BMI', 'Breathless', 'Flares', 'Heart disease']);
    expect(result.settings).toMatchObject({
      id: 'Patient',
      missingCodes: { Breathless: [9] },
      kinds: { Flares: 'poisson' },
      survival: ['Years', 'Status'],
      riskFactors: ['Age'],
      adjust: ['Age'],
    });

    await user.menu('Label of FEV1').fill('Lung function, "best"');
    await user.set({ clusterNames: '<b>Mild,Severe,Other', reference: 1 });
    await press(user.button('Redraw'));
    await user.button('Redraw').waitFor({ state: 'detached' });
    const report = await page.getAttribute('#report', 'srcdoc');
    expect(report).toMatch(/&(lt|#60);b[^]*Lung function, /);
    expect(await user.repeatInShell('results/report.html')).toBe(report);
    expect(JSON.parse(user.shell('', 'results/result.json'))).toEqual(result);
    expect(await user.barriers()).toEqual([]);
  });

  test("starts from a survey's design, and has each remedy act on its own column", async () => {
    const { uniform, normal } = generator(1);
    const rows = times(300, (row) => {
      const [examined, smokes] = [row % 10 > 0, uniform() < 0.5];
      const amount = () => (smokes ? Math.ceil(20 * uniform()) : null);
      return {
        smoker: smokes ? 'yes' : 'no',
        cigarettes: amount(),
        'pipes, weekly': amount(),
        bmi: examined ? 27 + 4 * normal() : null,
        exam_wt: examined ? 9000 * Math.exp(normal()) : 0,
        stratum: 1 + (row % 7),
      };
    });
    await user.open('survey.csv', toCsv(rows));
    const fills = user.button(/^Fill/);
    await fills.first().click();
    expect([await fills.count(), await user.page.inputValue('#fillSkipped')]).toEqual([2, 'cigarettes=0']);
    await fills.last().click();
    await fills.first().click();

    await user.set({ method: 'miFuzzy' });
    expect(await user.page.textContent('#unused')).toMatch(/cannot use "exam_wt" \(sampling weight\)/);
    await user.set({ method: 'latentClasses', most: 2, ...QUICK });
    await user.run();
    const { variables, settings } = await user.result();
    expect(variables).toEqual(['smoker', 'cigarettes', 'pipes, weekly', 'bmi']);
    expect([settings.samplingWeights, settings.strata]).toEqual(['exam_wt', 'stratum']);
    expect(settings.fillSkipped).toEqual({ 'pipes, weekly': 0 });
  });

  test('gives several outcomes, a treatment and a group for invariance their options', async () => {
    const { uniform, normal } = generator(2);
    const data = simulate.mixed({
      rows: 200,
      k: 2,
      continuous: 0,
      binary: 5,
      nominal: 0,
      counts: 0,
      separation: 4,
    });
    const column = (draw) => data.id.map(draw);
    const others = {
      arm: column(() => (uniform() < 0.5 ? 'placebo' : 'drug')),
      'cost, total': column(normal),
      falls: column(() => Math.floor(4 * uniform())),
      years: column(() => 1 + uniform()),
      sex: column(() => (uniform() < 0.5 ? 'F' : 'M')),
    };
    await user.open('trial.csv', toCsv({ ...data, ...others }));
    await user.giveRoles({
      truth: 'Not used',
      arm: 'Treatment',
      'cost, total': 'Outcome',
      falls: 'Outcome',
      years: 'Exposure',
      sex: 'Group for invariance',
    });
    await user.menu('Kind of falls').selectOption('poisson');
    await user.set({ least: 2, most: 2, pairs: 'none', predictiveValue: true, ...QUICK });
    await user.run();
    const result = await user.result();
    expect(result.regressions.map(({ outcome, family }) => [outcome, family])).toEqual([
      ['cost, total', 'linear'],
      ['falls', 'poisson'],
    ]);
    expect(result.settings).toMatchObject({
      treatment: 'arm',
      exposure: 'years',
      invariance: 'sex',
      predictiveValue: true,
    });
    expect(JSON.parse(await user.repeatInShell('results/result.json'))).toEqual(result);
  });

  test('opens the survey sample with its roles, and saves it for its command', async () => {
    await user.click('Open a sample');
    await user.set({ least: 2, most: 2, pairs: 'none', starts: 2, ...QUICK });
    await user.run();
    const { labels, settings } = await user.result();
    expect(settings).toMatchObject({ psu: 'psu', outcome: 'admitted', adjust: ['age'] });
    await user.click('Command');
    writeFileSync(join(user.folder, 'survey.csv'), await user.save('Save survey.csv'));
    expect(JSON.parse(await user.repeatInShell('results/result.json')).labels).toEqual(labels);
  });

  test('filters hundreds of variables, and sets the role of many at once', async () => {
    const { normal } = generator(3);
    const names = times(400, (at) => `${at % 100 === 0 ? 'lab' : 'gene'}_${(at + 1000).toString(36)}`);
    await user.open('many.csv', toCsv(Object.fromEntries(names.map((name) => [name, times(30, normal)]))));
    await user.set({ method: 'latentClasses' });
    expect(await user.page.locator('.variables tbody').count()).toBe(50);
    await user.click('Set for these 400');
    await user.menu('Filter the variables').fill('LAB');
    await user.menu('Role for many').selectOption('Indicator');
    await user.click('Set for these 4');
    expect(await user.page.textContent('#role-counts')).toBe('Indicator: 4');
  });

  test('keeps the roles when the codes for missing change', async () => {
    await user.open('coded.csv', toCsv({ a: [1.5, -99, 3.1, 4.2, 2.2], b: [2.5, 1.1, 7.3, 1.9, 5.5] }));
    await user.giveRoles({ b: 'Outcome' });
    await user.set({ na: -99 });
    await user.page.keyboard.press('Enter');
    await user.page.getByRole('cell', { name: '20%' }).waitFor();
    expect(await user.menu('Role of b').inputValue()).toBe('outcome');
  });

  test('reads a dropped workbook, and shows its names as text', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const bytes = workbook({ Data: [[name, 'b'], ...[1, 2, 3, 11, 12, 13].map((x) => [x, x % 2])] });
    await user.page.evaluate(
      (contents) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(contents)], 'data.xlsx'));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      [...bytes],
    );
    await user.page.getByRole('rowheader', { name }).waitFor();
    expect(await user.page.locator('img').count()).toBe(0);
    expect(await user.page.textContent('#read')).toMatch(/^data.xlsx: 6 rows, 2 variables/);
  });

  test('shows progress, cancels a long run, and then runs again', async () => {
    await user.set({ sample: 'trial', imputations: 2000 });
    await user.click('Run');
    await user.page.getByText(/Imputing: [1-9]\d* of 2000/).waitFor();
    await user.click('Cancel');
    await user.page.getByText('Cancelled.').waitFor();
    await user.set({ imputations: 2, most: 2, ...QUICK });
    await user.run();
    expect((await user.result()).imputation.imputations).toBe(2);
  });

  test("says what is wrong beside what was clicked, in the page's words", async () => {
    const alertIn = (part) => user.page.locator(part).getByRole('alert').textContent();
    expect(await user.barriers()).toEqual([]);
    await user.choose('#file', 'ragged.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');
    expect(await alertIn('.card')).toMatch(/line 4/i);
    expect(await user.button('Run').isDisabled()).toBe(true);

    await user.set({ sample: 'survey', maxIterations: 'many' });
    await user.click('Run');
    expect(await alertIn('.run-bar')).toBe('Check “Max iterations”. It must be a number.');
    await user.giveRoles({ age: 'Follow-up time' });
    await user.click('Run');
    expect(await alertIn('.run-bar')).toMatch(/needs both roles/);
    await user.giveRoles({ age: 'No further role' });
    await user.click(/^Set for these/);
    expect(await user.page.textContent('#role-counts')).toMatch(/Sampling weight: 1/);
    await user.click('Run');
    expect(await alertIn('.run-bar')).toBe('Give at least one variable the role “Indicator”.');
  });
});
