// A program written against a release keeps working, and what a release saved still opens.
import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import * as io from '../dist/io.js';
import * as drawing from '../dist/report.js';
import { expectClose } from './support/checks.js';
import { inProject } from './support/data.js';
import { smallJobs } from './support/jobs.js';
import { CLI } from './support/programs.js';
import { accepts, fieldsOf, flagsOf } from './support/surface.js';

const fixture = (path) => JSON.parse(readFileSync(inProject(`test/fixtures/${path}`), 'utf8'));
const lost = (before, now) => before.filter((each) => !now.includes(each));
const entries = { index: lacuna, 'io/index': io, 'report/index': drawing };

/** Each release and several tests ask for the same help and the same fits. */
const known = new Map();
function once(key, make) {
  if (!known.has(key)) known.set(key, make());
  return known.get(key);
}
const resultOf = (name, method, data, options) =>
  once(`result of ${name}`, () => lacuna[method](data, options));

describe.each(readdirSync(inProject('test/fixtures/releases')))('of %s there still is', (file) => {
  const release = fixture(`releases/${file}`);

  test.each(Object.keys(entries))('every export of %s', (entry) => {
    expect(lost(release.exports[entry], Object.keys(entries[entry]))).toEqual([]);
  });

  test.each(Object.entries(release.options))(
    'every option of %s, with its values',
    async (path, { position, values }) => {
      const refused = [];
      for (const [name, probes] of Object.entries(values)) {
        for (const value of probes)
          if (!(await accepts({ ...lacuna, ...io, ...drawing }, path, position, name, value)))
            refused.push([name, value]);
      }
      expect(refused).toEqual([]);
    },
  );

  test.each(Object.entries(release.flags))('every flag of %s', (command, flags) => {
    expect(
      lost(
        flags,
        once(`flags of ${command}`, () => flagsOf(CLI, command)),
      ),
    ).toEqual([]);
  });

  test.each(smallJobs(lacuna).filter(([name]) => name in release.fields))(
    'every field of a result and a prediction: %s',
    async (name, method, data, options) => {
      const result = await resultOf(name, method, data, options);
      expect(
        lost(release.fields[name], fieldsOf({ result, prediction: await lacuna.predict(result, data) })),
      ).toEqual([]);
    },
  );

  test.each(release.calls)('every field of what $name returns', async ({ name, input, fields }) => {
    expect(lost(fields, fieldsOf(await lacuna[name](...input)))).toEqual([]);
  });
});

describe.each(['miFuzzy', 'miKMeans', 'incompleteFuzzy', 'clusterTrajectories', 'zeroInflated', 'impute'])(
  'a %s result that 0.1.0 saved',
  (method) => {
    const { data, result } = fixture(`format-1/${method}.json`);

    if (result.model)
      test('still predicts', async () => {
        const { labels } = await lacuna.predict(result, data);
        const compared = result.votes
          ? [...data.keys()].filter((row) => !Object.values(data[row]).includes(null))
          : [...labels.keys()];
        expect(compared.map((row) => labels[row])).toEqual(compared.map((row) => result.labels[row]));
      });

    test('still draws, and names the version that made it', () => {
      const names = drawing.plots(result, { data }).map(({ name }) => name);
      expect(lost(fixture('releases/0.1.0.json').figures[method], names)).toEqual([]);
      const html = drawing.report(result, { data });
      expect(html).toContain(`${method} of Lacuna 0.1.0`);
      expect(html).not.toMatch(/NaN|undefined/);
    });
  },
);

test.each([
  ['latentClasses', 'Item probabilities'],
  ['latentClasses-outcomes', 'Kaplan-Meier'],
  ['latentClasses-weighted', 'sampling weights'],
  ['growthMixture', 'Dropout by class'],
  ['growthMixture-weighted', 'sampling weights'],
])('a saved result of %s predicts its own posterior, and draws', async (method, words) => {
  const { data, result } = fixture(`format-1/${method}.json`);
  expectClose((await lacuna.predict(result, data)).posterior, result.posterior, 1e-9);
  expect(drawing.report(result, { data })).toContain(words);
});

test('a new result and its methods paragraph carry the version of the package', async () => {
  const { version } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
  expect(readFileSync(inProject('CHANGELOG.md'), 'utf8')).toContain(`## ${version}`);
  for (const [name, method, data, options] of [
    ...smallJobs(lacuna),
    ['impute', 'impute', { x: [1, 2, null, 5] }],
  ]) {
    const result = await resultOf(name, method, data, options);
    expect(result.version).toBe(version);
    expect(drawing.report(result)).toContain(`of Lacuna ${version}`);
  }
});
