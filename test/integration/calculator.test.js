import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { latentClasses, predict, shortForm, simulate, toRows } from '../../dist/index.js';
import { calculator } from '../../dist/report.js';
import { chromiumPath, launchChromium } from '../support/browser.js';
import { FIT_ONLY, expectClose } from '../support/checks.js';
import { scratchFolder } from '../support/programs.js';

const MARKUP = '</script><img src="missing.png">"&';
const [LAB, KIND] = [`lab ${MARKUP}`, `kind ${MARKUP}`];

describe.skipIf(!chromiumPath)('the calculator', () => {
  const rows = toRows(simulate.mixed({ rows: 900, binary: 1, counts: 0 })).map((row) => ({
    [LAB]: Number(Math.exp(row.x1).toPrecision(3)),
    [KIND]: `${row.type1} ${MARKUP}`,
    second: Number(row.x2.toFixed(2)),
    item: row.item1,
  }));
  let browser, form;
  beforeAll(async () => {
    const result = await latentClasses(rows, { ...FIT_ONLY, k: 3, columns: Object.keys(rows[0]) });
    [browser, form] = await Promise.all([launchChromium(), shortForm(result, rows, { tolerance: 0 })]);
  });
  afterAll(() => browser?.close());

  /** At the end of the test, the page must have asked for nothing but itself, and raised no error. */
  async function open(options) {
    const path = join(scratchFolder(), 'calculator.html');
    writeFileSync(path, calculator(JSON.parse(JSON.stringify(form)), options));
    const page = await browser.newPage({ viewport: { width: 400, height: 700 } });
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('pageerror', (error) => events.push(error.message));
    page.on('console', (message) => events.push(message.text()));
    await page.goto(pathToFileURL(path).href);
    onTestFinished(async () => {
      await page.close();
      expect(events).toEqual([pathToFileURL(path).href]);
    });
    return page;
  }
  async function enter(page, row) {
    for (const [j, { name, levels }] of form.model.fields.entries()) {
      const text = String(row[name] ?? '');
      if (levels) await page.selectOption(`#field-${j}`, { label: text || '(not known)' });
      else await page.fill(`#field-${j}`, text);
    }
  }
  const shown = (page) =>
    page.$$eval('.probability', (all) => all.map(({ dataset }) => Number(dataset.value || NaN)));
  const status = (page) => page.getByRole('status').textContent();
  const messageAt = (page, name) => page.textContent(`#message-${form.variables.indexOf(name)}`);

  test('gives the probabilities of predict, for every pattern of blanks and for odd values', async () => {
    expect(form.variables).toHaveLength(4);
    expect(form.equation.terms.join()).toContain('ln(lab');
    const blanked = rows
      .slice(0, 16)
      .map((row, pattern) =>
        Object.fromEntries(form.variables.map((name, j) => [name, (pattern >> j) & 1 ? null : row[name]])),
      );
    const odd = ['<0.5', 0, -1, 5000, 9999].map((value) => ({ ...rows[20], [LAB]: value }));
    const subjects = [...blanked, ...odd];
    const { posterior } = await predict(form, subjects);
    const page = await open();
    for (const [at, row] of subjects.entries()) {
      await enter(page, row);
      expectClose(await shown(page), posterior[at], 1e-12);
    }
  });

  test('names blank fields, warns outside the range, and gives no answer to text or a comma', async () => {
    const page = await open();
    expect(await status(page)).toMatch(/only the classes' shares/);
    await enter(page, { ...rows[0], second: null });
    expect(await status(page)).toMatch(/without second,/);
    await enter(page, { ...rows[0], second: Math.max(...rows.map(({ second }) => second)) + 0.5 });
    expect(await messageAt(page, 'second')).toMatch(/outside the range of the data/);
    await enter(page, { ...rows[0], second: 30 });
    expect(await messageAt(page, 'second')).toMatch(/far from the fitted data and was not used/);
    expect(await status(page)).toMatch(/without second,.*warning at second/);
    for (const [second, message] of [
      ['1,5', /without a comma/],
      ['5 mg', /not a number/],
    ]) {
      await enter(page, { ...rows[0], second });
      expect(await messageAt(page, 'second')).toMatch(message);
      expect(await shown(page)).toEqual([NaN, NaN, NaN]);
    }
  });

  test("keeps users' names as text, within 400 px", async () => {
    const page = await open({
      title: MARKUP,
      units: { second: MARKUP },
      clusterNames: [MARKUP, MARKUP, MARKUP],
    });
    await enter(page, { second: 1 });
    expect(await page.title()).toBe(MARKUP);
    expect(await page.getByLabel(`second (${MARKUP})`).inputValue()).toBe('1');
    expect(await status(page)).toContain(`Most likely: ${MARKUP}`);
    expect(await status(page)).toContain(LAB);
    expect(await page.locator('img, script').count()).toBe(1);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(400);
    expect(await page.getAttribute('meta[http-equiv]', 'content')).toMatch(
      /^default-src 'none'; script-src 'sha256-/,
    );
  });

  test('is filled in and cleared by keyboard', async () => {
    const page = await open();
    const row = {};
    for (const { name, levels } of form.model.fields) {
      await page.keyboard.press('Tab');
      await page.keyboard.press(levels ? 'ArrowDown' : '1');
      if (!levels) await page.keyboard.press('Enter');
      row[name] = levels ? levels[0] : 1;
    }
    expectClose(await shown(page), (await predict(form, [row])).posterior[0], 1e-12);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await expect.poll(() => status(page)).toMatch(/only the classes' shares/);
  });
});
