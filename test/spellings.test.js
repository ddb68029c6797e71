// Letter case and stray spaces do not matter, in any role.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { draws, times } from '../bench/accuracy/draws.js';
import { describeClusters, growthMixture, latentClasses, poolRegression, predict } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { reportFiles } from '../dist/report.js';
import { codesOf, fc } from './support/checks.js';
import { fault, faultFile } from './support/data.js';
import { FOR_VISITS, METHODS, QUICK, fit, said, study } from './support/roles.js';

const withoutWarnings = (result) => ({ ...result, warnings: [] });
const folded = (value) => JSON.parse(JSON.stringify(value).replace(/ +/g, '').toLowerCase());

describe('the files', () => {
  test.each([
    ['case', { outcome: 'smoker', event: 'Yes' }],
    ['case2', { survival: ['fu', 'smoker'] }],
  ])('%s is as mixed', async (name, options) => {
    const data = fault(name);
    const result = await latentClasses(data, { ...QUICK, ...options });
    const clean = await latentClasses({ ...data, smoker: fault('mixed').smoker }, { ...QUICK, ...options });
    expect(withoutWarnings(result)).toEqual(withoutWarnings(clean));
    expect(said(result, 'similar-levels')).toMatch(/"smoker".*count as one level.*"YES" as "Yes"/);
  });

  test.each(['long-idcase.csv.gz', 'long-idspace.parquet'])('%s is as long', async (name) => {
    const data = await readTable(readFileSync(faultFile(name)));
    const [result, clean] = [await growthMixture(data, QUICK), await growthMixture(fault('long'), QUICK)];
    expect(folded([result.ids, result.posterior])).toEqual(folded([clean.ids, clean.posterior]));
    expect(said(result, 'similar-levels')).toMatch(/"id".*count as one subject/);
  });

  test('long-covcase has two sexes', async () => {
    const result = await growthMixture(fault('long-covcase'), { ...QUICK, covariates: ['sex'] });
    expect(result.model.covariates).toEqual([{ name: 'sex', levels: ['Female', 'Male'] }]);
    expect(codesOf(result)).toContain('similar-levels');
  });
});

const SLIPS = [
  (text) => text.toUpperCase(),
  (text) => text.toLowerCase(),
  (text) => `${text} `,
  (text) => ` ${text}`,
];
function misspelled(rows, seed, share, names) {
  const { uniform, whole } = draws(`slips/${seed}`);
  const slip = ([name, cell]) => [
    name,
    names.includes(name) && uniform() < share ? SLIPS[whole(0, 3)](cell) : cell,
  ];
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(slip)));
}
const texts = ({ whole, gamma }, _, group) => ({
  years: gamma(2),
  status: ['Alive', 'Dead'][whole(0, 1)],
  sex: ['Female', 'Male'][whole(0, 1)],
  town: ['East End', 'North', 'West'][whole(0, 2)],
  kind: ['Low', 'High'][whole(0, 5) ? group : 1 - group],
});
const OWN_ROLES = {
  latentClasses: { columns: ['a', 'b', 'kind'] },
  miFuzzy: { columns: ['a', 'b', 'kind'] },
  miKMeans: { auxiliary: ['kind'] },
  incompleteFuzzy: { classColumn: 'kind' },
  growthMixture: { covariates: ['sex', 'town'] },
};

test.each(METHODS)('%s gives the same result however the cells are spelled', async (method) => {
  const data = study(method, texts, { subjects: 80 });
  const options = {
    survival: ['years', 'status'],
    adjust: ['sex'],
    riskFactors: ['town'],
    ...OWN_ROLES[method],
  };
  const clean = await fit(method, data, options);
  const slips = fc.tuple(fc.nat(), fc.constantFrom(0.2, 1));
  const property = fc.asyncProperty(slips, async ([seed, share]) => {
    const dirty = misspelled(data, seed, share, ['id', 'status', 'sex', 'town', 'kind']);
    const result = await fit(method, dirty, options);
    expect(folded(withoutWarnings(result))).toEqual(folded(withoutWarnings(clean)));
    expect(codesOf(result).filter((code) => code !== 'similar-levels')).toEqual(codesOf(clean));
    expect(said(result, 'similar-levels')).toContain('"sex"');
  });
  await fc.assert(property, { numRuns: 4, endOnFailure: true });
});

test.each(FOR_VISITS)('%s predicts and draws the subjects that it fitted', async (method) => {
  const data = misspelled(study(method), 1, 0.3, ['id']);
  const result = await fit(method, data);
  const predicted = await predict(result, data);
  expect([predicted.ids, predicted.labels, codesOf(predicted)]).toEqual([
    result.ids,
    result.labels,
    ['similar-levels'],
  ]);
  expect(reportFiles(result, { data })['report.html']).toContain('<svg');
});

test('the commonest spelling is kept, whatever the order of the rows', () => {
  const x = ['yes', 'YES', 'Yes ', 'Yes', 'no', 'No', 'no', 'No'];
  const y = [1, 4, 2, 8, 5, 7, 3, 6];
  for (const data of [
    { x, y },
    { x: x.toReversed(), y },
  ]) {
    expect(poolRegression(data, { outcome: 'y', adjust: ['x'] }).terms[1].term).toBe('x=Yes');
    expect(describeClusters(data, { labels: [0, 0, 0, 1, 0, 1, 1, 1] }).columns[0].levels).toEqual([
      'No',
      'Yes',
    ]);
  }
});

test('imputed tables are spelled alike', () => {
  const y = [1, 4, 2, 8, 5, 7];
  const tables = [
    ['a', 'a', 'a', 'b', 'b', 'B'],
    ['a', 'a', 'a', 'B', 'B', 'B'],
  ].map((x) => ({ x, y }));
  expect(poolRegression(tables, { outcome: 'y', adjust: ['x'] }).terms.map(({ term }) => term)).toEqual([
    '(Intercept)',
    'x=B',
  ]);
});

describe('where letter case has a meaning it is kept, with a warning', () => {
  test('genotypes', async () => {
    const data = study('latentClasses', ({ whole }) => ({ gene: ['AA', 'Aa', 'aa', 'Aa '][whole(0, 3)] }));
    const result = await fit('latentClasses', data, { riskFactors: ['gene'] });
    expect(result.description.columns.find(({ column }) => column === 'gene').levels).toEqual([
      'AA',
      'Aa',
      'aa',
    ]);
    expect(said(result, 'similar-levels')).toContain('"AA" and "Aa", which count as different');
  });

  test('ids that would have two visits at one time', async () => {
    const data = study('growthMixture', (_, row) => ({ id: `${'aA'[row % 2]}${row >> 1}` }));
    const result = await fit('growthMixture', data);
    expect([result.ids.length, said(result, 'similar-levels')]).toEqual([
      120,
      expect.stringContaining('count as different'),
    ]);
  });

  test('ids of random letters', async () => {
    const random = ({ whole }) => times(6, () => 'abcdefghABCDEFGH'[whole(0, 15)]).join('');
    const data = study('growthMixture', (draw, row) => ({ id: ['xYzQ', 'XyzQ'][row] ?? random(draw) }));
    const result = await fit(
      'growthMixture',
      data.map((row, at) => ({ ...row, time: row.time + (at < 4) / 2 })),
    );
    expect([result.ids.length, said(result, 'similar-levels')]).toEqual([
      120,
      expect.stringContaining('count as different'),
    ]);
  });
});
