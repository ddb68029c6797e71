// Long labels, measured by a browser: none is cut, leaves its figure or runs into another.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { growthMixture, impute, latentClasses, replicate, shortForm } from '../../dist/index.js';
import { plots } from '../../dist/report.js';
import { launchChromium } from '../support/browser.js';
import { FIT_ONLY } from '../support/checks.js';
import { LONG_LABELS, questionnaire, textsOf, unspaced } from '../support/figures.js';

const [QUESTION, WORD, CHINESE] = LONG_LABELS.map((label) => label.trim());
const QUICK = { ...FIT_ONLY, starts: 2, workers: 0 };
const clusterNames = [QUESTION, CHINESE];

let browser, page;
beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
});
afterAll(() => browser.close());

/** Runs in the page. The boxes of slanted texts overlap where their letters do not, so those are not compared. */
function faultsInPage() {
  const svg = globalThis.document.querySelector('svg');
  const { width, height } = svg.viewBox.baseVal;
  const boxes = [...svg.querySelectorAll('text')]
    .filter(({ textContent }) => textContent)
    .map((text) => {
      const [box, matrix] = [text.getBBox(), text.getCTM()];
      const corners = [box.x, box.x + box.width].flatMap((x) =>
        [box.y, box.y + box.height].map((y) => new globalThis.DOMPoint(x, y).matrixTransform(matrix)),
      );
      const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
      const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
      return {
        text: text.textContent,
        isSlanted: Math.abs(matrix.a * matrix.b) > 0.01,
        left,
        right,
        top,
        bottom,
      };
    });
  // A line's box is a little higher than its letters.
  const overlap = (a, b) =>
    Math.min(a.right, b.right) > Math.max(a.left, b.left) &&
    Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 2;
  const level = boxes.filter(({ isSlanted }) => !isSlanted);
  return [
    ...(height > 830 ? [`${height} high`] : []),
    ...boxes.filter(({ text }) => text.includes('…')).map(({ text }) => `cut: ${text}`),
    ...boxes
      .filter(({ left, right, top, bottom }) => left < 0 || top < 0 || right > width || bottom > height)
      .map(({ text }) => `outside: ${text}`),
    ...level.flatMap((a, at) =>
      level
        .slice(0, at)
        .filter((b) => overlap(a, b))
        .map((b) => `${a.text} over ${b.text}`),
    ),
  ];
}

/** `shown` has, by the name of a figure, labels that it must hold in full. */
async function expectLegible(figures, shown) {
  const faults = [];
  for (const { name, svg } of figures) {
    await page.setContent(`<!doctype html>${svg}`);
    faults.push(...(await page.evaluate(faultsInPage)).map((fault) => `${name}: ${fault}`));
  }
  expect(faults).toEqual([]);
  for (const [name, labels] of Object.entries(shown)) {
    const text = figures
      .filter((figure) => figure.name.startsWith(name))
      .flatMap(textsOf)
      .join();
    for (const label of labels) expect(text, name).toContain(unspaced(label));
  }
}

/** Items under each long label, a number, and missing values. */
function survey() {
  const parts = LONG_LABELS.map((prefix, at) => questionnaire({ yesNo: 3 + at, ratings: 2, prefix }));
  return parts[0].map((_, at) => ({
    ...Object.fromEntries(
      parts.flatMap((rows, part) =>
        Object.entries(rows[(at + 14 * part) % rows.length]).map(([name, value], j) => [
          name,
          (at + j) % 23 === 9 ? null : value,
        ]),
      ),
    ),
    [WORD]: 2e6 + 1e5 * (at % 2) + 3571 * ((at * 37) % 101),
  }));
}

test('latent classes with outcomes and risk factors', async () => {
  const time = `Time: ${QUESTION}`;
  const data = survey().map((row, at) => ({
    ...row,
    [time]: 1 + ((at * 13) % 47),
    [CHINESE]: Number(at % 5 < 2 + (at % 2)),
    [QUESTION]: [WORD, CHINESE, 'elsewhere'][at % 3],
  }));
  const options = {
    ...QUICK,
    k: { min: 1, max: 2 },
    pairs: 'none',
    survival: [time, CHINESE],
    riskFactors: [QUESTION],
  };
  await expectLegible(plots(await latentClasses(data, options), { data, clusterNames }), {
    'item-probabilities': LONG_LABELS,
    'level-probabilities': LONG_LABELS,
    missingness: LONG_LABELS,
    'kaplan-meier': [time, ...clusterNames],
    'risk-factors': LONG_LABELS,
  });
});

test.each([45, 200])('%i items in 8 classes', async (yesNo) => {
  const data = questionnaire({ yesNo, ratings: 40, prefix: 'Question ' });
  const result = await latentClasses(data, {
    ...QUICK,
    k: 8,
    pairs: 'none',
    maxIterations: 5,
    standardErrors: false,
  });
  await expectLegible(plots(result), { 'item-probabilities': [`Question q${yesNo - 1}`] });
});

test('trajectories', async () => {
  const data = Array.from({ length: 400 }, (_, at) => {
    const [id, visit] = [Math.floor(at / 5), at % 5];
    return { id, [CHINESE]: visit, [QUESTION]: 1e5 * (20 + 4 * visit * (id % 2) + ((at * 37) % 11) / 3) };
  });
  const result = await growthMixture(data, {
    ...QUICK,
    k: { min: 1, max: 2 },
    id: 'id',
    time: CHINESE,
    response: QUESTION,
  });
  await expectLegible(plots(result, { data, clusterNames }), {
    curves: clusterNames,
    'own-courses': clusterNames,
  });
});

test('an imputation, a replication and a short form', async () => {
  const data = survey();
  await expectLegible(plots(await impute(data, { imputations: 2, workers: 0 })), {
    missingness: LONG_LABELS,
  });
  const result = await latentClasses(data, { ...QUICK, k: 2, pairs: 'none' });
  await expectLegible(plots(await replicate(result, data, { workers: 0 }), { clusterNames }), {
    profiles: LONG_LABELS,
  });
  await expectLegible(plots(await shortForm(result, data, { workers: 0 }), { clusterNames }), {
    'short-form-classes': clusterNames,
  });
});
