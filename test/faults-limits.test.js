// Limits, bands, negated events, skipped questions and recoded columns, in every role.
import { describe, expect, test } from 'vitest';
import { inspect, latentClasses, predict } from '../dist/index.js';
import { codesOf } from './support/checks.js';
import { FOR_VISITS, METHODS, QUICK, fit, said, study } from './support/roles.js';

const FOR_SUBJECTS = METHODS.filter((method) => !FOR_VISITS.includes(method));
const term = ({ regression }, name) => regression.terms.find((each) => each.term === name).estimate;
const rounded = (value) => Number(value.toFixed(2));
const quickly = (more, options, size) =>
  fit('incompleteFuzzy', study('incompleteFuzzy', more, size), options);

describe('cells beyond a limit', () => {
  const measured = (method) =>
    study(
      method,
      ({ normal }, _, group) => {
        const [kidney, load] = [65 - 15 * group + 12 * normal(), 1 + group + normal()].map(rounded);
        const marker = rounded(Math.exp(group + normal()));
        return {
          kidney: kidney > 60 ? '>60' : kidney,
          load: load < 1.5 ? '<1.5' : load,
          marker: marker < 1 ? '<1' : marker,
          wholeMarker: marker,
          y: rounded(100 - 0.5 * kidney + 3 * normal()),
        };
      },
      { subjects: 1500 },
    );

  // The bounds are about three standard errors.
  test.each(FOR_SUBJECTS)('%s finds the true effects, and says what it did', async (method) => {
    const run = (options) => fit(method, measured(method), { censored: true, ...options });
    const above = await run({ outcome: 'kidney' });
    expect(Math.abs(term(above, 'cluster=1') + 15)).toBeLessThan(2.2);
    expect(above.regression.note).toMatch(/imputed beyond it.* of 1,500 in "kidney"/);
    expect(above.preparation.censoredElsewhere).toContain('kidney');
    expect(Math.abs(term(await run({ outcome: 'load' }), 'cluster=1') - 1)).toBeLessThan(0.18);
    expect(Math.abs(term(await run({ outcome: 'y', adjust: ['kidney'] }), 'kidney') + 0.5)).toBeLessThan(
      0.04,
    );
  });

  test('a skewed amount is not drawn below 0', async () => {
    const run = (outcome) => fit('latentClasses', measured('latentClasses'), { outcome });
    const [limited, whole] = [await run('marker'), await run('wholeMarker')];
    expect(term(limited, 'cluster=1')).toBeCloseTo(term(whole, 'cluster=1'), 1);
  });

  test('limits that were not read are refused by name', async () => {
    await expect(fit('miFuzzy', measured('miFuzzy'), { riskFactors: ['load'] })).rejects.toThrow(
      /"load".*limits/,
    );
  });

  test.each(METHODS)('%s censors a follow-up time such as >8 at 8', async (method) => {
    const data = study(method, ({ whole }) => {
      const [time, died] = [whole(1, 120) / 10, whole(0, 1)];
      return { written: time > 8 ? '>8' : time, died, cut: Math.min(8, time), early: time > 8 ? 0 : died };
    });
    const run = async (survival) => (await fit(method, data, { survival })).regression.terms;
    expect(await run(['written', 'died'])).toEqual(await run(['cut', 'early']));
  });

  test('a follow-up time below a limit is refused', async () => {
    const run = quickly((_, row) => ({ years: row ? row : '<1', died: row % 2 }), {
      survival: ['years', 'died'],
    });
    await expect(run).rejects.toThrow('"years" has <1 in row 1');
  });
});

describe('bands', () => {
  const BANDS = [
    ['0', '1', '2', '>2'],
    [0, 1, 2, '3+'],
    ['<65', '>=65'],
    ['<18', '18-25', '>25'],
  ];
  const banded = (bands) =>
    study('latentClasses', ({ whole }) => ({ band: bands[whole(0, bands.length - 1)] }));
  const clustered = (data, options) => latentClasses(data, { ...QUICK, columns: ['a', 'band'], ...options });

  test.each(BANDS.map((bands) => [bands]))('%j are categories in that order', async (bands) => {
    const data = banded(bands);
    const kind = bands.length > 2 ? 'ordinal' : 'binary';
    expect(inspect(data).columns.find(({ column }) => column === 'band')).toMatchObject({
      kind,
      levels: bands,
    });
    for (const options of [{}, { categorical: ['band'] }]) {
      const { riskFactors } = await fit('latentClasses', data, { riskFactors: ['band'], ...options });
      expect(riskFactors.terms.slice(1).map((each) => each.term)).toEqual(
        bands.slice(1).map((band) => `band=${band}`),
      );
      const result = await clustered(data, options);
      expect(result.model.columns[1]).toMatchObject({ kind, levels: bands });
      expect((await predict(result, data)).labels).toEqual(result.labels);
    }
  });

  test('the options overrule the look of a column, and the settings repeat the run', async () => {
    const many = banded([0.5, 1.5, 2.5, '>3']);
    for (const [data, options, kind] of [
      [banded(BANDS[0]), { censored: ['band'] }, 'censored'],
      [banded(BANDS[0]), { kinds: { band: 'censored' } }, 'censored'],
      [many, {}, 'censored'],
      [many, { kinds: { band: 'ordinal' } }, 'ordinal'],
      [many, { categorical: ['band'] }, 'ordinal'],
    ]) {
      const result = await clustered(data, options);
      expect(result.model.columns[1].kind).toBe(kind);
      expect((await latentClasses(data, result.settings)).model).toEqual(result.model);
    }
  });
});

describe('the event', () => {
  const survival = (name, values, options) =>
    quickly((_, row) => ({ years: 1 + (row % 17), [name]: values[row % values.length] }), {
      survival: ['years', name],
      ...options,
    });

  test.each([
    ['Survivor', 'Non-survivor'],
    ['Survivor', 'Nonsurvivor'],
    ['Survival', 'No survival'],
    ['Survived', 'Did not survive'],
    ['survivors', 'non-survivors'],
    ['Censored', 'Uncensored'],
    ['In remission', 'Not in remission'],
    ['Alive without disease', 'Dead without disease'],
    ['Not dead', 'Dead'],
  ])('beside %s is %s', async (other, event) => {
    expect((await survival('state', [other, event])).regression.event).toBe(event);
  });

  test.each([
    ['surv5', 0],
    ['survival_1yr', 0],
    ['surv_status', 1],
  ])('of a column called %s is guessed aloud', async (name, event) => {
    const result = await survival(name, [0, 1]);
    expect([result.regression.event, codesOf(result).includes('event-guessed')]).toEqual([event, true]);
  });

  test.each([
    [['Yes', 'Y', 'No'], true],
    [['Dead', 'Died', 'Alive'], true],
    [['Relapse', 'Relapsed', 'Well'], true],
    [['Dead', 'Transplanted', 'Alive'], false],
  ])('that is named among %j warns of another word for it: %s', async (values, warns) => {
    const message = said(await survival('state', values, { event: values[0] }), 'similar-levels');
    expect(message.includes(`"${values[1]}" seems to mean the same`)).toBe(warns);
  });
});

describe('the columns of a regression', () => {
  const smoking = ({ whole, normal }, row) => ({
    smoker: row % 3 ? 'No' : 'Yes',
    cigarettes: row % 3 ? null : whole(8, 16),
    y: normal(),
  });
  const roles = { outcome: 'y', adjust: ['cigarettes'] };

  test.each(FOR_SUBJECTS)('%s names a skip pattern, and what it imputed', async (method) => {
    const data = study(method, smoking);
    const result = await fit(method, data, roles);
    expect(said(result, 'skip-pattern')).toContain('"cigarettes" is empty where "smoker" is "No" (80 rows)');
    expect(result.regression.note).toContain('imputed: 80 of 120 in "cigarettes"');
    const filled = await fit(method, data, { ...roles, fillSkipped: { cigarettes: 0 } });
    expect(codesOf(filled)).not.toContain('skip-pattern');
  });

  test('so does inspect', () => {
    expect(said(inspect(study('miFuzzy', smoking), roles), 'skip-pattern')).toContain('"cigarettes"');
  });

  test('separation disowns the p-value', async () => {
    const result = await quickly((_, row, group) => ({ died: group || row % 2 }), { outcome: 'died' });
    expect(said(result, 'separation')).toContain('p-value');
  });

  test('a heap of 98 at the end of the ages is a likely code', async () => {
    const age = (_, row) => ({ age: row % 10 ? 45 + (row % 52) : 98 });
    expect(
      said(await quickly(age, { riskFactors: ['age'] }, { subjects: 200 }), 'likely-sentinel'),
    ).toContain('has 98');
  });
});

describe('predict', () => {
  test("names a growth mixture's covariate that has another coding or unit", async () => {
    const data = study('growthMixture', ({ whole }) => ({ sex: whole(1, 2), age: whole(40, 80) }));
    const result = await fit('growthMixture', data, { covariates: ['sex', 'age'] });
    const warned = async (change) =>
      said(
        await predict(
          result,
          data.map((row) => ({ ...row, ...change(row) })),
        ),
        'unlike-fitted-values',
      );
    expect(await warned(() => ({}))).toBe('');
    expect(await warned(({ sex }) => ({ sex: sex - 1 }))).toContain('"sex" has 0');
    expect(await warned(({ age }) => ({ age: 12 * age }))).toMatch(/"age" has .* far from the fitted data/);
  });

  test.each(['miFuzzy', 'miKMeans', 'incompleteFuzzy'])(
    '%s flags a two-valued number that was recoded',
    async (method) => {
      const data = study(method, ({ whole }) => ({ smokes: whole(0, 1) }));
      const result = await fit(method, data, { columns: ['a', 'b', 'smokes'] });
      expect(codesOf(await predict(result, data))).not.toContain('unlike-fitted-values');
      const recoded = await predict(
        result,
        data.map((row) => ({ ...row, smokes: row.smokes + 1 })),
      );
      expect(said(recoded, 'unlike-fitted-values')).toContain("neither of the fitted data's 0 and 1");
      expect(recoded.atypical).toEqual(data.map(({ smokes }) => smokes === 1));
    },
  );
});
