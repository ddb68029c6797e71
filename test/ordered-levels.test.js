import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { inspect, latentClasses, miKMeans, predict } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { hasShared, inProject, readColumns, shared } from './support/data.js';

const QUICK = {
  k: 2,
  starts: 2,
  bootstraps: 0,
  structure: false,
  standardErrors: false,
  workers: 1,
  seed: 1,
};

/** The levels come in no order, beside two other items. */
function answers(levels, rows = 60) {
  const column = (valueAt) => Array.from({ length: rows }, (_, row) => valueAt(row));
  return {
    item: column((row) => levels[(11 * row + 1) % levels.length]),
    a: column((row) => (row % 7 < 3 ? 'yes' : 'no')),
    b: column((row) => (row % 7 < 4 ? 'yes' : 'no')),
  };
}
const inspected = (data, name = 'item') => inspect(data).columns.find(({ column }) => column === name);

describe('the order that text tells', () => {
  test.each([
    [['1 Extremely well', '2 Quite well', '10 Not at all']],
    [['-1 = worse', '0 = as before', '1 = 2 points better']],
    [['(8) x', '(9) b', '(10) a']],
    [['Never', 'RARELY', 'some times', 'Often', 'always']],
    [['Strongly disagree', 'disagree', 'Neither agree nor disagree', 'Agree', 'strongly_agree']],
    [['none', 'mild', 'moderate', 'severe']],
    [['No pain', 'Mild pain', 'Severe pain']],
    [['Poor', 'Fair', 'Good', 'Vgood', 'Excellent']],
    [['Not at all', 'Several days', 'More than half the days', 'Nearly every day']],
    [['None', 'Several', 'Most']],
    [['low', 'medium', 'high']],
    [['Not important at all', 'Somewhat important', 'Important', 'Very important']],
    [['Stage 0', 'Stage I', 'Stage IIA', 'Stage IIB', 'Stage IV']],
  ])('%j is a scale', (levels) => {
    expect(inspected(answers(levels))).toMatchObject({ kind: 'ordinal', levels });
  });

  test.each([
    [['always', "don't know", 'never']],
    [['good', 'mild', 'never']],
    [['never', 'rarely', 'seldom']],
    [['1 month', '2 weeks', '3 days']],
    [['site 1', 'site 2', 'site 3']],
    [['1 Good', '2 Fair', '10 Refused']],
    [['1 Car', '2 Bus', '3 Other']],
  ])('%j is none', (levels) => {
    expect(inspected(answers(levels))).toMatchObject({ kind: 'nominal', levels });
  });

  test.each([[['no', 'Yes']], [['Normal', 'Abnormal']], [['Disagree', 'Agree']]])(
    '%j has the negative first',
    (levels) => {
      expect(inspected(answers(levels))).toMatchObject({ kind: 'binary', levels });
    },
  );

  test('a file tells it by its level of measurement or its words, and not by codes alone', async () => {
    const table = await readTable(readFileSync(inProject('test/data/formats/ordered.sav')));
    const { model, warnings } = await latentClasses(table, { ...QUICK, missingCodes: { refused: [9] } });
    expect(model.columns.map(({ name, kind, levels }) => [name, kind, levels])).toEqual([
      ['race', 'nominal', ['White', 'Black', 'Asian']],
      ['mobility', 'ordinal', ['Walks', 'Cane', 'Bed']],
      ['health', 'ordinal', ['Excellent', 'Good', 'Poor']],
      ['alphabet', 'ordinal', ['Never', 'Often', 'Always']],
      ['refused', 'ordinal', ['Mild', 'Moderate', 'Severe']],
    ]);
    expect(warnings.map(({ code }) => code)).not.toContain('unknown-order');
    expect(inspected(table, 'refused').kind).toBe('nominal');
  });

  test.skipIf(!hasShared)("election's items are ordinal", () => {
    const { columns } = inspect(readColumns(shared('studies/election.csv')));
    expect(columns.slice(0, 12).map(({ kind }) => kind)).toEqual(new Array(12).fill('ordinal'));
  });
});

describe('ordered levels in latentClasses', () => {
  const OFTEN = ['never', 'sometimes', 'always'];
  const AIDS = ['walks', 'cane', 'bed'];

  test('the order is that of the model, the parameters, the description and the report', async () => {
    const data = answers(OFTEN);
    const result = await latentClasses(data, QUICK);
    expect(result.model.columns[0]).toMatchObject({ kind: 'ordinal', levels: OFTEN });
    expect(result.parameters.filter(({ column }) => column === 'item').map(({ level }) => level)).toEqual(
      OFTEN,
    );
    expect(result.description.columns[0].levels).toEqual(OFTEN);
    expect(report(result).replaceAll('&#34;', '')).toContain('never &#60; sometimes &#60; always');
    expect((await predict(result, data)).labels).toEqual(result.labels);
  });

  test('each level keeps its own rows', async () => {
    const item = [...new Array(6).fill('never'), ...new Array(3).fill('sometimes'), 'always'];
    const { parameters } = await latentClasses(
      { ...answers(OFTEN, 10), item },
      { ...QUICK, k: 1, robust: false },
    );
    expect(parameters.slice(1, 4).map(({ estimates }) => estimates[0].toFixed(6))).toEqual([
      '0.600000',
      '0.300000',
      '0.100000',
    ]);
  });

  test.each([
    [AIDS, ['Walks', 'frame', 'cane', 'bed']],
    [
      [3, 1, 2],
      ['3', '1', '2'],
    ],
    [
      ['one', 'few', '5+'],
      ['one', 'few', '5'],
    ],
    [OFTEN.toReversed(), OFTEN.toReversed()],
  ])('`ordered` gives %j their order, and the settings repeat the run', async (levels, list) => {
    const data = answers(levels);
    const result = await latentClasses(data, { ...QUICK, ordered: { item: list } });
    expect(result.model.columns[0]).toMatchObject({ kind: 'ordinal', levels });
    expect(result.description.columns[0].levels).toEqual(levels);
    expect((await latentClasses(data, result.settings)).model).toEqual(result.model);
    expect((await predict(result, data)).labels).toEqual(result.labels);
  });

  test.each([
    [{ item: ['walks', 'bed'] }, /"item" has "cane", which `ordered` does not list/],
    [{ item: [...AIDS, 'cane'] }, /lists "cane" more than once/],
    [{ iten: AIDS }, /iten/],
  ])('%j is refused', async (ordered, message) => {
    await expect(latentClasses(answers(AIDS), { ...QUICK, ordered })).rejects.toThrow(message);
  });

  test('a column that `kinds` calls ordinal is named if nothing tells its order', async () => {
    const warned = async (levels) => {
      const { warnings } = await latentClasses(answers(levels), { ...QUICK, kinds: { item: 'ordinal' } });
      return warnings.find(({ code }) => code === 'unknown-order')?.message;
    };
    expect(await warned(AIDS)).toMatch(/"item".*"bed" < "cane" < "walks"/);
    expect(await warned(OFTEN)).toBeUndefined();
  });

  test('imputed tables share one order, though none has every level', async () => {
    const data = answers(['never', 'sometimes']);
    const tables = ['often', 'always'].map((level) => ({ ...data, item: data.item.with(0, level) }));
    const { model } = await latentClasses(tables, QUICK);
    expect(model.columns[0]).toMatchObject({
      kind: 'ordinal',
      levels: ['never', 'sometimes', 'often', 'always'],
    });
  });

  test('a risk factor keeps its reference level, and another method its features', async () => {
    const data = answers(OFTEN);
    const { riskFactors } = await latentClasses(data, { ...QUICK, riskFactors: ['item'] });
    expect(riskFactors.terms.slice(1).map(({ term }) => term)).toEqual(['item=never', 'item=sometimes']);
    const options = {
      columns: ['item', 'a'],
      k: 2,
      search: 'none',
      bootstraps: 0,
      structure: false,
      workers: 1,
    };
    expect((await miKMeans(data, options)).features[0]).toBe('item=always');
  });
});
