// Every column that a job reads is checked, whatever its role.
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, poolRegression, predict, toRows } from '../dist/index.js';
import { codesOf, expectError } from './support/checks.js';
import { fault, hasShared, readColumns, shared } from './support/data.js';
import { FOR_VISITS, METHODS, QUICK, fit, said, study } from './support/roles.js';

const classes = (data, options) => latentClasses(data, { ...QUICK, exclude: ['truth'], ...options });
const growth = (data, options) => growthMixture(data, { ...QUICK, degree: 1, ...options });
const termNames = ({ terms }) => terms.map(({ term }) => term);
const ratioOf = ({ regression: { terms } }) => (terms.at(-1).hazardRatio ?? terms.at(-1).oddsRatio).estimate;
const blanked = (data, name, code) => ({
  ...data,
  [name]: data[name].map((each) => (each === code ? null : each)),
});
/** The warnings on one column `x` of a study, with these options. */
const onColumn = (name, draw, options, size) =>
  fit(
    'incompleteFuzzy',
    study('incompleteFuzzy', (...given) => ({ [name]: draw(...given) }), size),
    options,
  );

describe('codes for missing', () => {
  test.each([
    ['outcome-sentinel', { outcome: 'readmitted' }, 'readmitted', 9],
    ['risk-sentinel', { riskFactors: ['age'] }, 'age', 999],
    ['time-sentinel', { survival: ['AVAL', 'died'] }, 'AVAL', 999],
  ])('in %s are named, and missingCodes makes them gaps', async (name, options, column, code) => {
    const data = fault(name);
    expect(said(await classes(data, options), 'likely-sentinel')).toContain(`"${column}" has ${code}`);
    const mended = await classes(data, { ...options, missingCodes: { [column]: [code] } });
    const gapped = await classes(blanked(data, column, code), options);
    expect(codesOf(mended)).not.toContain('likely-sentinel');
    expect([mended.regression, mended.riskFactors]).toEqual([gapped.regression, gapped.riskFactors]);
  });

  // The rows are removed, since imputing them gives 3.3 to 3.5 by seed. Release 0.2.0 has 3.409 for these rows.
  test('without the 9s the odds ratio is 3.41', async () => {
    const answered = toRows(fault('outcome-sentinel')).filter(({ readmitted }) => readmitted !== 9);
    expect(ratioOf(await classes(answered, { outcome: 'readmitted' }))).toBeCloseTo(3.409, 3);
  });

  test.each(METHODS)('%s finds them in every role, and takes the remedies', async (method) => {
    const data = study(method, ({ whole, gamma, normal }, row) => ({
      months: row % 17 ? Math.round(100 * gamma(2)) / 10 : 999,
      died: row % 19 ? whole(0, 1) : 9,
      age: row % 13 ? Math.round(60 + 8 * normal()) : -99,
      sex: row % 23 ? whole(1, 2) : -1,
      q7: whole(1, 3),
    }));
    const options = {
      survival: ['months', 'died'],
      event: 1,
      adjust: ['age', 'q7'],
      riskFactors: ['sex', 'q7'],
    };
    const warned = await fit(method, data, options);
    for (const name of ['months', 'died', 'age', 'sex'])
      expect(said(warned, 'likely-sentinel')).toContain(`"${name}"`);
    expect(said(warned, 'codes-as-amounts')).toMatch(/"q7".*`categorical`/);

    const missingCodes = { months: [999], died: [9], age: [-99], sex: [-1] };
    const mended = await fit(method, data, { ...options, missingCodes, categorical: ['q7'] });
    expect(codesOf(mended).filter((code) => /sentinel|codes|far/.test(code))).toEqual([]);
    expect(termNames(mended.regression).slice(-3)).toEqual(['age', 'q7=2', 'q7=3']);
    expect(termNames(mended.riskFactors).join()).toContain('q7=3');
    expect(mended.settings.categorical).toEqual(['q7']);
  });

  test.each([
    ['one 9 beside 0 and 1', ({ whole }, row) => (row ? whole(0, 1) : 9), 9],
    ['99 in half the cells', ({ whole }, row) => (row % 2 ? whole(1, 2) : 99), 99],
    ['-1 beside 0 and 1', ({ whole }, row) => (row % 9 ? whole(0, 1) : -1), -1],
    ['-1 among ages', ({ whole }, row) => (row % 30 ? whole(40, 80) : -1), -1],
    ['99 among ages', ({ whole }, row) => (row % 10 ? whole(30, 88) : 99), 99],
    ['999 among days', ({ whole }, row) => (row % 10 ? whole(1, 1800) : 999), 999],
  ])('%s', async (_, draw, code) => {
    for (const options of [{ outcome: 'x' }, { riskFactors: ['x'] }])
      expect(said(await onColumn('x', draw, options), 'likely-sentinel')).toContain(`"x" has ${code} in`);
  });

  test('in an auxiliary column and a known class', async () => {
    const data = study('miFuzzy', (_, row, group) => ({ x: row % 11 ? group : 9 }));
    expect(said(await fit('miFuzzy', data, { auxiliary: ['x'] }), 'likely-sentinel')).toContain('"x" has 9');
    const classified = (options) => fit('incompleteFuzzy', data, { classColumn: 'x', ...options });
    expect(said(await classified(), 'likely-sentinel')).toContain('"x" has 9');
    expect((await classified({ missingCodes: { x: [9] } })).classifier.classes).toEqual([0, 1]);
  });

  test.each(FOR_VISITS)('%s finds them in the time and the id', async (method) => {
    const data = study(method).map((row, at) => ({ ...row, time: at % 41 === 3 ? 999 : row.time }));
    expect(said(await fit(method, data), 'likely-sentinel')).toContain('"time" has 999');
    expect(codesOf(await fit(method, data, { missingCodes: { time: [999] } }))).not.toContain(
      'likely-sentinel',
    );
    const unknown = study(method).map((row, at) => ({ ...row, id: at < 12 ? -99 : at >> 2 }));
    expect(said(await fit(method, unknown), 'likely-sentinel')).toMatch(/"id" has -99.*remove those rows/);
    const planned = study(method).map((row) => ({ ...row, time: [-7, 0, 7, 14][row.time] }));
    expect(codesOf(await fit(method, planned))).not.toContain('likely-sentinel');
  });

  test('"unknown" is not taken for no event in silence', async () => {
    const result = await onColumn('x', ({ whole }) => ['yes', 'no', 'Unknown'][whole(0, 2)], {
      outcome: 'x',
      event: 'yes',
    });
    expect(said(result, 'likely-sentinel')).toContain('"x" has "Unknown"');
  });

  test('a far covariate is named, and kept', async () => {
    const result = await onColumn('x', ({ normal }, row) => (row === 4 ? 2730 : 27 + 4 * normal()), {
      riskFactors: ['x'],
    });
    expect(said(result, 'far-values')).toContain('"x" has 2730 in row 5');
  });
});

describe('zeros that stand for missing', () => {
  test.skipIf(!hasShared)('make no class of the Pima women', async () => {
    const data = readColumns(shared('faults/zeros-for-missing.csv'));
    const impossible = ['glucose', 'pressure', 'triceps', 'insulin', 'mass'];
    const result = await latentClasses(data, { ...QUICK, outcome: 'diabetes' });
    for (const name of impossible) expect(said(result, 'likely-sentinel')).toContain(`"${name}"`);
    expect(said(result, 'likely-sentinel')).not.toContain('pregnant');
    const gapped = impossible.reduce((each, name) => blanked(each, name, 0), data);
    expect(result.labels).toEqual((await latentClasses(gapped, { ...QUICK, outcome: 'diabetes' })).labels);
  });

  const withZeros = ({ normal }, row) => ({ c: row % 12 ? Math.round(130 + 15 * normal()) : 0 });
  const columns = ['a', 'b', 'c'];

  test('are gaps for latentClasses, unless they are kept or declared', async () => {
    const data = study('latentClasses', withZeros);
    const result = await fit('latentClasses', data, { columns });
    expect(said(result, 'likely-sentinel')).toContain('"c" (10 cells)');
    expect(result.preparation.missingCodes).toEqual([{ column: 'c', codes: [0] }]);
    expect((await latentClasses(data, result.settings)).posterior).toEqual(result.posterior);
    for (const options of [{ farValues: 'keep' }, { robust: false }, { kinds: { c: 'censored' } }])
      expect((await fit('latentClasses', data, { columns, ...options })).preparation.missingCodes).toEqual(
        [],
      );
  });

  test.each([
    ['miKMeans', { columns }, true],
    ['incompleteFuzzy', { columns }, true],
    ['growthMixture', { covariates: ['c'] }, true],
    ['zeroInflated', { riskFactors: ['c'] }, true],
    ['zeroInflated', { columns }, false],
  ])('%s with %j names them: %s', async (method, options, named) => {
    const result = await fit(method, study(method, withZeros), options);
    expect(said(result, 'likely-sentinel').includes('"c" has 0 in')).toBe(named);
  });

  test.each([
    ['an amount', ({ normal }, row) => ({ c: row % 6 ? Math.exp(5 + 0.6 * normal()) : 0 })],
    [
      'a score whose long tail ends at 0',
      ({ normal }, row) => ({
        c: row % 12 ? Math.min(30, Math.round(27 + 2 * normal())) : Math.max(0, row / 12 - 5),
      }),
    ],
    ['a count', ({ poisson }, row) => ({ c: row % 6 ? poisson(25) : 0 })],
    [
      'a skipped question',
      ({ normal }, row) => ({ asked: Number(row % 6 > 0), c: row % 6 ? 40 + 4 * normal() : 0 }),
    ],
  ])('the zeros of %s are values', async (_, more) => {
    const result = await fit('latentClasses', study('latentClasses', more, { subjects: 300 }), { columns });
    expect(codesOf(result)).not.toContain('likely-sentinel');
  });
});

describe('the event', () => {
  test('in a column named for censoring is 0', async () => {
    const result = await classes(fault('cnsr'), { survival: ['AVAL', 'CNSR'] });
    expect(ratioOf(result)).toBeCloseTo(3.14, 2);
    expect(said(result, 'event-guessed')).toMatch(/"CNSR", 0 was taken.*`event`/);
    expect(codesOf(await classes(fault('cnsr'), { survival: ['AVAL', 'CNSR'], event: 0 }))).toEqual([]);
  });

  test('is the relapse, and not the remission', async () => {
    const result = await classes(fault('event-words'), { survival: ['years', 'status'] });
    expect(ratioOf(result)).toBeCloseTo(3.37, 2);
    expect(said(result, 'event-guessed')).toContain('"relapse" was taken');
  });

  test.each([
    ['status', [0, 1], 1, false],
    ['census', [0, 1], 1, false],
    ['status', ['No', 'Yes'], 'Yes', false],
    ['status', [false, true], true, false],
    ['status', ['Dead', 'alive'], 'Dead', false],
    ['status', ['stroke', 'no stroke'], 'stroke', false],
    ['censor', ['censored', 'event'], 'event', false],
    ['alive', ['alive', 'dead'], 'dead', false],
    ['status', [1, 2], 2, true],
    ['status', ['censored', 'amputated'], 'amputated', true],
    ['status', ['p', 'Q'], 'Q', true],
    ['is_censored', ['no', 'yes'], 'no', true],
    ['OSCNSR', [0, 1, 2], 0, true],
    ['cens', [false, true], false, true],
    ['survived', [0, 1], 0, true],
  ])('of %s with %j is %j; guessed: %s', async (name, values, event, guessed) => {
    const data = study('miFuzzy', ({ gamma }, row) => ({ t: gamma(2), [name]: values[row % values.length] }));
    const result = await fit('incompleteFuzzy', data, { survival: ['t', name] });
    expect([result.regression.event, codesOf(result).includes('event-guessed')]).toEqual([event, guessed]);
  });

  test('of an outcome called survived is survival', async () => {
    const result = await onColumn('survived', ({ whole }) => whole(0, 1), { outcome: 'survived' });
    expect([result.regression.event, codesOf(result)]).toEqual([1, []]);
  });
});

describe('codes for categories', () => {
  test('as a covariate are named; categorical equals text, in the fit and in predict', async () => {
    const data = fault('coded-covariate');
    const options = { covariates: ['site'], random: 'intercept' };
    expect(said(await growth(data, options), 'codes-as-amounts')).toMatch(/"site".*`categorical`/);
    const coded = await growth(data, { ...options, categorical: ['site'] });
    const worded = await growth({ ...data, site: data.site.map((site) => `s${site}`) }, options);
    expect(coded.logLikelihood).toBe(worded.logLikelihood);
    expect(codesOf(coded)).not.toContain('codes-as-amounts');
    expect((await predict(JSON.parse(JSON.stringify(coded.model)), data)).labels).toEqual(coded.labels);
    expect((await growthMixture(data, coded.settings)).posterior).toEqual(coded.posterior);
  });

  test('as a risk factor are named', async () => {
    const result = await growth(fault('coded-risk'), { riskFactors: ['race'] });
    expect(said(result, 'codes-as-amounts')).toMatch(/"race".*`categorical`/);
  });

  test('as an outcome are named, and compared all together or as one event', async () => {
    const run = (options) =>
      classes(fault('outcome-codes'), {
        exclude: ['truth', 'discharge', 'discharge_text'],
        outcome: 'discharge',
        ...options,
      });
    expect(said(await run(), 'codes-as-amounts')).toMatch(/"discharge".*`categorical`/);
    expect((await run({ categorical: ['discharge'] })).regression).toMatchObject({
      family: 'multinomial',
      referenceLevel: 1,
    });
    const hospice = await run({ categorical: ['discharge'], event: 3 });
    expect(ratioOf(hospice)).toBe(ratioOf(await run({ outcome: 'discharge_text', event: 'hospice' })));
    expect(codesOf(hospice)).toEqual([]);
  });

  test('in a clustered column are known by its name, or by its blocks of rows', async () => {
    const { clinic, ...rest } = fault('clinics');
    expect(said(await classes({ clinic, ...rest }), 'codes-as-amounts')).toMatch(/"clinic".*`categorical`/);
    expect(said(await classes({ v2: clinic, ...rest }), 'codes-as-amounts')).toContain('"v2"');
    expect(codesOf(await classes({ clinic, ...rest }, { categorical: ['clinic'] }))).not.toContain(
      'codes-as-amounts',
    );
  });

  test.each(['miFuzzy', 'incompleteFuzzy', 'zeroInflated'])(
    '%s names a clustered site, and takes the remedy',
    async (method) => {
      const data = study(method, ({ whole }) => ({
        studySite: whole(1, 6),
        pain_2: whole(1, 5),
        q1: whole(1, 4),
      }));
      const warned = said(await fit(method, data, { columns: null }), 'codes-as-amounts');
      expect(warned.match(/"\w+"/g)).toEqual(['"studySite"']);
      const mended = await fit(method, data, { columns: null, categorical: ['studySite'] });
      expect(codesOf(mended)).not.toContain('codes-as-amounts');
      expect(mended.variables.includes('studySite')).toBe(method === 'miFuzzy');
    },
  );

  test.each([
    ['x', ({ whole }) => whole(0, 3), true],
    ['x', ({ whole }) => whole(101, 105), true],
    ['x', (_, row) => [1, 1, 1, 1, 1, 1, 2, 2, 3, 4][row % 10], true],
    ['region', ({ whole }) => 10 * whole(1, 5), true],
    ['x', ({ poisson }) => poisson(1.5), false],
    ['hospital', ({ poisson }) => poisson(0.8), false],
    ['n_children', ({ whole }) => whole(0, 3), false],
    ['frailtyScore', ({ whole }) => whole(1, 5), false],
    ['days_in_hospital', ({ whole }) => whole(1, 7), false],
    ['x', ({ whole }) => whole(8, 18), false],
  ])('a risk factor %s, case %#', async (name, draw, named) => {
    expect(codesOf(await onColumn(name, draw, { riskFactors: [name] })).includes('codes-as-amounts')).toBe(
      named,
    );
  });

  test('the time cannot be one', () =>
    expectError(() => growth(fault('coded-risk'), { categorical: ['time'] }), 'invalid-option', /`time`/));
});

describe.each(FOR_VISITS)('repeated times in %s', (method) => {
  test('name the column that tells subjects apart', async () => {
    const rows = toRows(fault('site-ids'));
    expect(said(await fit(method, rows), 'shared-ids')).toContain('Column "site" tells them apart');
    const renamed = rows.map(({ site, ...row }) => ({ ...row, source: site === 'A' ? 1 : 2 }));
    expect(said(await fit(method, renamed), 'shared-ids')).toContain('Column "source" tells them apart');
    const joined = await fit(
      method,
      rows.map((row) => ({ ...row, id: `${row.site}-${row.id}` })),
    );
    expect([joined.ids.length, said(joined, 'shared-ids')]).toEqual([200, '']);
  });

  test('are not needed to see that ids restart at each site', async () => {
    const rows = toRows(fault('site-ids')).map((row) => ({
      ...row,
      time: row.time + (row.site === 'A') / 2,
    }));
    expect(said(await fit(method, rows), 'shared-ids')).toContain('more than one "site"');
  });

  test('are reported where no column explains them', async () => {
    const data = study(method);
    const result = await fit(method, [...data, { ...data[1], response: 31 }]);
    expect(said(result, 'repeated-times')).toMatch(/^1 row .* row 481 repeats row 2\./);
  });
});

test('poolRegression checks its columns, and takes an event', () => {
  const data = study('miFuzzy', ({ whole }, row) => ({
    y: ['relapse', 'remission'][whole(0, 1)],
    race: whole(1, 3),
    age: row % 20 ? whole(40, 80) : 999,
  }));
  const guessed = poolRegression(data, { outcome: 'y', adjust: ['race', 'age'] });
  expect([guessed.event, ...codesOf(guessed).sort()]).toEqual([
    'relapse',
    'codes-as-amounts',
    'event-guessed',
    'likely-sentinel',
  ]);
  expect(said(guessed, 'likely-sentinel')).not.toContain('missingCodes');
  const other = poolRegression(data, { outcome: 'y', event: 'Remission', adjust: ['race', 'age'] });
  expect(other.terms[1].estimate).toBeCloseTo(-guessed.terms[1].estimate, 10);
});
