// The tables of a report, as a journal would set them.
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { describeClusters, latentClasses } from '../dist/index.js';
import { reportFiles } from '../dist/report.js';
import { displayOrder, inListedOrder } from '../src/data/display-order.js';
import { differenceCell, fixed, pCell, percentCell, ratioCell, steady } from '../src/result/cells.js';
import { FIT_ONLY, fc } from './support/checks.js';
import { generator } from './support/plain.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const interval = (estimate, lower, upper) => ({ estimate, lower, upper });

test('figures have steady decimals and a true minus sign, and none that is not 0 looks like 0', () => {
  expect([-1234.5, -0.004, 0.1234].map((value) => fixed(value, 2))).toEqual(['−1,234.50', '0.00', '0.12']);
  expect(fixed(0.1234567, 7)).toBe('0.1234567');
  expect(steady([12.34, 1, null])).toEqual(['12.3', '1.0', '—']);
  expect([0, 0.000088, 0.03, 0.9999, 1].map(percentCell).join(' ')).toBe('0.0% <0.1% 3.0% >99.9% 100.0%');
  expect([0.55, 0.0017, 0.0009, 1, null].map(pCell).join(' ')).toBe('0.550 0.002 <0.001 >0.999 —');
  expect(ratioCell(interval(14.1, 6.69, 29.8))).toBe('14.10 (6.69 to 29.80)');
  expect(ratioCell(interval(1.002, 1.001, 1.004))).toBe('1.002 (1.001 to 1.004)');
  expect(ratioCell(interval(3e8, 1e-40, null))).toBe('>1,000 (<0.001 to ∞)');
  expect(differenceCell(interval(-0.0039, -0.0075, 0.0003))).toBe('−0.0039 (−0.0075 to 0.0003)');
});

test('levels by the alphabet follow their numbers or their scale, and any other order stays', () => {
  expect(displayOrder(['Ward 10', 'Ward 2', 'Ward 9'])).toEqual(['Ward 2', 'Ward 9', 'Ward 10']);
  expect(displayOrder(['high', 'low', 'medium'])).toEqual(['low', 'medium', 'high']);
  expect(displayOrder(['White', 'Black', 'Other'])).toEqual(['White', 'Black', 'Other']);
  expect(inListedOrder(['1', '2', '3+'], ['3', '2'])).toEqual(['3+', '2', '1']);
});

test('the overall mean and SD are those of the subjects with a label, under any weights', () => {
  const subject = fc.record({
    x: fc.option(fc.integer({ min: -50, max: 50 })),
    label: fc.integer({ min: -1, max: 2 }),
    weight: fc.integer({ min: 1, max: 9 }),
  });
  const anchors = [0.5, 1.5, 7.5].map((x, label) => ({ x, label, weight: 2 }));
  const holds = (drawn, isWeighted) => {
    const rows = [...anchors, ...drawn].map((row) => ({ ...row, weight: isWeighted ? row.weight : 1 }));
    const result = {
      labels: rows.map(({ label }) => label),
      ...(isWeighted && { samplingWeights: rows.map(({ weight }) => weight) }),
    };
    const [{ overall }] = describeClusters({ x: rows.map(({ x }) => x) }, result).columns;
    const used = rows.filter(({ x, label }) => x !== null && label >= 0);
    const average = (term) =>
      sum(used.map((row) => row.weight * term(row.x))) / sum(used.map((row) => row.weight));
    const mean = average((x) => x);
    const variance = (average((x) => (x - mean) ** 2) * used.length) / (used.length - 1);
    expect(overall.count).toBe(used.length);
    expect(overall.mean).toBeCloseTo(mean, 10);
    expect(overall.sd).toBeCloseTo(Math.sqrt(variance), 10);
  };
  fc.assert(fc.property(fc.array(subject, { maxLength: 20 }), fc.boolean(), holds), { numRuns: 40 });
});

describe('a report of three classes that lie far apart', async () => {
  // The classes have 60, 40 and 20 subjects, of whom 15, 20 and 15 fell.
  const data = Array.from({ length: 120 }, (_, row) => {
    const group = Number(row >= 60) + Number(row >= 100);
    return {
      a: 20 * group + ((7 * row) % 11) / 4,
      b: -20 * group + ((5 * row) % 13) / 4,
      fell: row % 4 <= group ? 'yes' : 'no',
      ward: ['Ward 10', 'Ward 2', 'Ward 9'][row % 3],
      stay: row === 0 ? null : row < 110 ? 1 + (row % 5) : 10 * row,
    };
  });
  const quick = { k: 3, covariance: 'EII', bootstraps: 0, structure: false, starts: 3, workers: 0 };
  const fit = await latentClasses(data, {
    ...quick,
    columns: ['a', 'b'],
    outcome: 'fell',
    riskFactors: ['ward'],
  });

  function reported(result, options) {
    const files = reportFiles(result, options);
    const { document } = parseHTML(files['report.html']);
    const text = document.querySelector('body').textContent;
    document.querySelectorAll('sup').forEach((mark) => mark.remove());
    const rows = [...document.querySelectorAll('tr')].map((row) =>
      [...row.children].map(({ textContent }) => textContent.replace(/\s/g, ' ')),
    );
    return { files, text, rows, named: (name) => rows.filter(([first]) => first === name) };
  }
  const { files, text, rows, named } = reported(fit, {
    labels: { fell: 'Falls', a: 'Grip' },
    units: { a: 'kg' },
  });

  test('describes all subjects beside each class, under the labels', () => {
    expect(named('Falls')[0].slice(1, 5)).toEqual(['50 (41.7%)', '15 (25.0%)', '20 (50.0%)', '15 (75.0%)']);
    expect(named('stay')[0]).toEqual(expect.arrayContaining(['3 [2, 4]', '1']));
    expect(named('Grip (kg)')).not.toEqual([]);
    expect(rows.map(([name]) => name).join()).toContain('ward,Ward 2,Ward 9,Ward 10');
  });

  test('has a row for each reference, and the classes of a multinomial model side by side', () => {
    const from = rows.findIndex(([name]) => name === 'Class');
    expect(rows.slice(from + 1, from + 4).map(([name, ratio]) => `${name} ${ratio}`)).toEqual([
      'Class 0 Reference',
      // By Woolf's variance times 120/119, as a sandwich has it, with t on 117 degrees of freedom.
      'Class 1 3.00 (1.26 to 7.12)',
      'Class 2 9.00 (2.75 to 29.46)',
    ]);
    expect(named('Ward 10')[1]).toEqual(['Ward 10', 'Reference', '', 'Reference', '', '']);
    expect(rows).toContainEqual(expect.arrayContaining(['Class 1 vs Class 0', 'Class 2 vs Class 0']));
  });

  test('opens with the outcome, the strongest contrast first', () => {
    expect(text).toMatch(
      /Falls differed between the classes \(p < 0\.001\): against Class 0, the odds ratios were 9\.00 /,
    );
    expect(text).toContain('The data do not show that class membership is associated with ward');
  });

  test('keeps the names of the data and plain numbers in its CSV files', () => {
    expect(files['tables/description.csv']).toContain('fell = yes,15 (25.0%),20 (50.0%),15 (75.0%),0%,');
    expect(files['tables/fits.csv']).toMatch(/k,model,log-likelihood,parameters,BIC.*\s+3 \*,EII,-\d/);
    for (const [path, content] of Object.entries(files))
      if (path.endsWith('.csv')) expect(content, path).not.toMatch(/[−—]|Grip/);
  });

  test('takes an order for the levels, and names a column that the data lack', () => {
    const other = reported(fit, { levelOrder: { ward: ['Ward 9'] }, labels: { wart: 'Ward' } });
    expect(
      other.rows
        .map(([name]) => name)
        .join()
        .match(/ward,Ward 9,Ward 2,Ward 10/g),
    ).toHaveLength(2);
    expect(other.text).toContain('labels names "wart", which is no column');
  });

  test('of an earlier release has every overall figure but the median', () => {
    const saved = structuredClone(fit);
    for (const column of saved.description.columns) delete column.overall;
    const earlier = reported(saved);
    expect(earlier.named('b')[0]).toEqual(named('b')[0]);
    expect(earlier.named('stay')[0][1]).toBe('—');
  });
});

describe('the description reads a column as the fit does', async () => {
  const { normal } = generator(7);
  const rows = Array.from({ length: 240 }, (_, row) => {
    const isLow = row % 3 === 0;
    // Few of the low class pass the limit, and those by far.
    const load = isLow ? (row % 30 ? 20 : 75) : 56 + 3 * normal();
    return {
      a: 8 * isLow + normal(),
      load: load < 50 ? '<50' : load,
      region: isLow ? [1, 5][row % 2] : 3,
      cough: isLow === row % 10 > 0 ? 'Yes' : 'No',
      copies: 1 + (row % 2),
    };
  });
  const result = await latentClasses(rows, {
    ...FIT_ONLY,
    k: 2,
    columns: ['a', 'load', 'region', 'cough'],
    kinds: { region: 'nominal' },
    ordered: { cough: ['Yes', 'No'] },
    frequencyWeights: 'copies',
    pairs: 'none',
  });
  const described = (name) => result.description.columns.find(({ column }) => column === name);
  const files = reportFiles(result);

  test('cells below a limit of detection count at it, so that their class is not called higher', () => {
    const below = sum(rows.map(({ load, copies }) => (load === '<50' ? copies : 0)));
    const { missing, beyondLimits, ranks } = described('load');
    expect([missing, beyondLimits, ranks.quartiles[1].median]).toEqual([0, below, 50]);
    expect(files['report.html']).toMatch(/Class 1, [^<]*lower load/);
  });

  test('numbers of the kind nominal are levels, and the frequencies are no characteristic', () => {
    expect([described('region').levels, described('copies')]).toEqual([[1, 3, 5], undefined]);
  });

  test('a misspelled column or level among the options is named', () => {
    const html = reportFiles(result, { labels: { cuogh: 'Cough' }, levelOrder: { cough: ['no', 'Yse'] } })[
      'report.html'
    ];
    expect(html.match(/(?<=names &#34;)\w+/g)).toEqual(['cuogh', 'Yse']);
  });

  test('the figure of a yes/no item shows yes, whichever is its first level', () => {
    expect(files['figures/item-probabilities.svg']).toContain('answer “Yes”');
  });
});
