import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import * as lacuna from '../../dist/index.js';
import { toCsv } from '../../dist/io.js';
import { chromiumPath } from '../support/browser.js';
import { fault, inProject } from '../support/data.js';
import { userOfThePage } from './page-driver.js';

const QUICK = { structure: false, bootstraps: 0 };
const ONE_DECIMAL = { minimumFractionDigits: 1, maximumFractionDigits: 1 };
const items = (seed) =>
  lacuna.simulate.mixed({
    rows: 200,
    k: 2,
    continuous: 0,
    binary: 6,
    nominal: 0,
    counts: 0,
    separation: 3,
    seed,
  });

describe.skipIf(!chromiumPath)("the page's results", () => {
  const user = userOfThePage();

  async function fitItems(range, label = '') {
    await user.open('items.csv', toCsv(items(1)));
    await user.giveRoles({ truth: 'Not used' });
    await user.page.getByPlaceholder('Add a label').nth(1).fill(label);
    await user.set({ ...range, pairs: 'none', ...QUICK });
    await user.run();
  }

  test('keeps runs, says when one is stale, and compares BIC only for the same observations', async () => {
    const { page } = user;
    await fitItems({ least: 1, most: 3 });
    const first = await user.result();
    await user.run('Look at k = 3');
    const second = await user.result();
    expect(await page.textContent('#same-solution')).toMatch(/^This is the solution in the table of run 1/);
    expect(await page.textContent('#stale')).toBe('');
    expect(JSON.parse(await user.repeatInShell('results/result.json')).labels).toEqual(second.labels);

    await user.giveRoles({ [first.variables[0]]: 'Not used' });
    await user.set({ seed: 2 });
    expect(await page.textContent('#stale')).toMatch(/changed since this run: “Indicator” and “Seed”/);
    await user.run();
    expect(await page.textContent('#stale')).toBe('');
    await user.set({ runs: '1' });
    await user.click('Compare runs');
    const line = (title) => page.getByRole('row', { name: title }).getByRole('cell').allTextContents();
    const bicAt = (k) => first.selection[k - 1].bic.toLocaleString('en-US', ONE_DECIMAL).replace('-', '−');
    expect(await line(/^BIC/)).toEqual([bicAt(2), bicAt(3), 'not comparable']);
    expect((await line(/^Agreement/))[1]).toBe(
      lacuna.adjustedRandIndex(first.labels, second.labels).toFixed(2),
    );
    expect(await user.barriers()).toEqual([]);
    await user.click('Restore its settings');
    expect([await page.textContent('#stale'), await page.inputValue('#seed')]).toEqual(['', '']);
  });

  test('saves the Word file, the PNG figures and the tables, with the labels that were typed', async () => {
    await fitItems({ least: 2, most: 2 });
    await user.page.getByPlaceholder('Add a label').nth(1).fill('Cough & <wheeze>');
    await user.page.keyboard.press('Tab');
    await user.click('Redraw');
    const word = unzipSync(await user.save('Word file'));
    expect(strFromU8(word['word/document.xml'])).toContain('Cough &amp; &lt;wheeze&gt;');
    const pictures = Object.values(unzipSync(await user.save('PNG figures')));
    expect(new Set(pictures.map((png) => strFromU8(png.subarray(1, 4))))).toEqual(new Set(['PNG']));
    expect(Object.keys(unzipSync(await user.save('SVG and CSV')))).toContain('tables/fits.csv');
  });

  test('replicates a run in a second file, and alike from a result that was saved without subjects', async () => {
    await fitItems({ least: 2, most: 2 });
    const shared = await user.text('Result without subjects');
    expect(JSON.parse(shared)).not.toHaveProperty('labels');
    await user.click('Replication');
    await user.click('Replicate');
    expect(await user.page.locator('.panel').getByRole('alert').textContent()).toMatch(/Second cohort/);
    expect(await user.barriers()).toEqual([]);
    await user.choose('#second', 'second.csv', toCsv(items(2)));
    await user.run('Replicate');
    const replication = await user.result();
    expect(JSON.parse(await user.repeatInShell('replication/replication.json'))).toEqual(replication);

    await user.click('Replication');
    await user.choose('#saved', 'shared.json', shared);
    await user.choose('#second', 'second.csv');
    await user.run('Replicate');
    expect((await user.result()).clusters).toEqual(replication.clusters);
  });

  test('finds a short form, whose calculator works in the page', async () => {
    await fitItems({ least: 2, most: 2 }, 'Cough');
    await user.click('Short form');
    await user.set({ 'shortForm-maxVariables': 3 });
    await user.run('Find the short form');
    expect(JSON.parse(await user.repeatInShell('short-form/short-form.json'))).toEqual(await user.result());
    expect(await user.text('HTML report')).toBe(user.shell('', 'short-form/report.html'));
    expect(await user.text('Calculator file')).toBe(user.shell('', 'short-form/calculator.html'));
    await user.click('Calculator');
    const calculator = user.page.frameLocator('#calculator');
    const before = await calculator.locator('section').textContent();
    await calculator.locator('#field-0').selectOption({ index: 1 });
    expect(await calculator.locator('section').textContent()).not.toBe(before);
  });

  test('gives the risks of a joint model within a horizon, as its command does', async () => {
    const lines = readFileSync(inProject('examples/cohort.csv'), 'utf8').split('\n');
    await user.open('cohort.csv', lines.slice(0, 600).join('\n'));
    await user.giveRoles({ followup: 'Follow-up time', status: 'Event' });
    await user.menu('Kind of moca').selectOption('normal');
    await user.set({
      least: 2,
      most: 2,
      joint: true,
      event: 'dementia',
      degree: 1,
      random: 'intercept',
      starts: 4,
      ...QUICK,
    });
    await user.run();
    await user.click('New patients');
    await user.choose('#second', 'new.csv', 'id,year,moca\n1,0,25\n1,1,25\n2,0,22\n2,1,18\n');
    await user.set({ 'predict-horizon': 3 });
    await user.click('Assign');
    const assigned = await user.text('Save the assignments');
    expect(assigned.split('\n')[0]).toContain('risk');
    expect(user.shell(await user.page.textContent('#assignment pre'), 'predictions/predicted.csv')).toBe(
      assigned,
    );
  });

  test('assigns from a saved result, and lists the new patients who are unlike every class', async () => {
    const saved = await lacuna.latentClasses(fault('predict-far-train'), {
      exclude: ['truth'],
      k: 2,
      ...QUICK,
    });
    await user.click('New patients');
    await user.choose('#saved', 'saved.json', JSON.stringify(saved));
    await user.choose(
      '#second',
      'new.csv',
      'id,bmi,sbp,glucose,hba1c\nusual,25,122,5,5.3\n<i>,25,122,90,5.3\n',
    );
    await user.click('Assign');
    expect(await user.page.textContent('#flagged li')).toMatch(/^Subject "<i>" is atypical.*glucose/);
    expect(await user.page.locator('#flagged li').count()).toBe(1);
    expect(await user.barriers()).toEqual([]);
  });
});
