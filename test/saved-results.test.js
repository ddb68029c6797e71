// What 0.3.0 saved still opens. scripts/record-models.js wrote these fixtures, which are never regenerated.
import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { predict, replicate, shortForm } from '../dist/index.js';
import { report } from '../dist/report.js';
import { expectClose } from './support/checks.js';
import { inProject } from './support/data.js';

const FOLDER = inProject('test/fixtures/format-2');
const fixture = (file) => JSON.parse(readFileSync(`${FOLDER}/${file}`, 'utf8'));

describe.each(readdirSync(FOLDER))('the saved %s', (file) => {
  const { data, result, predictOptions, prediction } = fixture(file);

  if (prediction)
    test('predicts what it did', async () => {
      const { labels, posterior, risk } = await predict(result, data, predictOptions);
      expect(labels).toEqual(prediction.labels);
      expectClose(posterior, prediction.posterior, 1e-9);
      if (prediction.risk) expectClose(risk, prediction.risk, 1e-9);
    });

  if (!result.withoutSubjects)
    test('has its report, which names the version that made it', () => {
      const html = report(result);
      expect(html).toContain(`${result.method} of Lacuna 0.3.0`);
      expect(html).not.toMatch(/NaN|undefined/);
    });
});

test('a saved result without subjects is replicated, and gives a short form', async () => {
  const { data, result } = fixture('withoutSubjects.json');
  const { clusters, outcomes } = await replicate(result, data, { k: 2 });
  expect([clusters.map(({ first }) => first.subjects), outcomes.length]).toEqual([result.sizes, 1]);
  expect(result.variables).toEqual(
    expect.arrayContaining((await shortForm(result, data, { maxVariables: 2 })).variables),
  );
});
