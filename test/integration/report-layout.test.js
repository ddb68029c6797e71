// The report on paper and on a phone, with many classes and long names.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { latentClasses, simulate } from '../../dist/index.js';
import { report } from '../../dist/report.js';
import { launchChromium } from '../support/browser.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
// In CSS pixels, less two margins of three quarters of an inch.
const TEXT_WIDTHS = { A4: Math.floor((210 / 25.4 - 1.5) * 96), Letter: (8.5 - 1.5) * 96 };

let browser, page;
beforeAll(async () => {
  const { truth, ...items } = simulate.mixed({ rows: 600, k: 4 });
  const data = {
    ...items,
    'Days in hospital during the twelve months that followed the baseline interview': truth.map(
      (group, row) => 1000.5 * group + (row % 50),
    ),
    [`region_${'x'.repeat(60)}`]: truth.map(
      (_, row) => ['north', 'south', 'far beyond the mountains'][row % 3],
    ),
  };
  const [outcome, region] = Object.keys(data).slice(-2);
  const options = {
    k: 9,
    outcome,
    riskFactors: [region],
    pairs: 'none',
    bootstraps: 0,
    structure: false,
    starts: 2,
  };
  browser = await launchChromium();
  page = await browser.newPage({ bypassCSP: true });
  await page.setContent(report(await latentClasses(data, options), { data }));
});
afterAll(() => browser.close());

/** The elements that reach past the page, or whose text reaches past them. */
const overflowing = (selector) =>
  page.$$eval(selector, (all) =>
    all
      .filter(
        (each) =>
          each.getBoundingClientRect().right > innerWidth + 1 || each.scrollWidth > each.clientWidth + 1,
      )
      .map((each) => each.outerHTML.slice(0, 80)),
  );

test.each(Object.entries(TEXT_WIDTHS))('nothing is clipped on %s', async (_, width) => {
  await page.emulateMedia({ media: 'print' });
  await page.setViewportSize({ width, height: 900 });
  expect(await page.locator('#table-description table').count()).toBeGreaterThan(1);
  expect(await overflowing('table, th, td, p, li, figure, .wide')).toEqual([]);
});

test('at 400 px only tables and figures scroll sideways, and their text keeps a legible size', async () => {
  await page.emulateMedia({ media: 'screen' });
  await page.setViewportSize({ width: 400, height: 800 });
  expect(await overflowing('html, p, li, figure')).toEqual([]);
  const scales = await page.$$eval('figure svg', (all) =>
    all.map((svg) => svg.clientWidth / svg.viewBox.baseVal.width),
  );
  expect(Math.min(...scales)).toBeGreaterThan(0.8);
});

test('an accessibility checker finds nothing serious', async () => {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)}`)).toEqual([]);
});
