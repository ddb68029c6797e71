import { parseHTML } from 'linkedom';
import { Parser } from 'saxen';
import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { plots, report } from '../dist/report.js';
import { standardProfiles } from '../src/result/standard-profiles.js';
import { histogram, roundEdges } from '../src/statistics/bins.js';
import { FIT_ONLY, expectError, fc } from './support/checks.js';
import { smallJobs } from './support/jobs.js';
import * as plain from './support/plain.js';

const { simulate, miFuzzy, miKMeans, clusterTrajectories, zeroInflated, impute } = lacuna;
const parsed = (html) => parseHTML(html).document;
const texts = (root, selector) => [...root.querySelectorAll(selector)].map(({ textContent }) => textContent);
const drawing = (figures, name) => parsed(figures.find((each) => each.name === name).svg);

function expectSound(html) {
  expect(html).not.toMatch(/NaN|undefined|Infinity|<script|<img| src="|https?:(?!\/\/www.w3.org)/);
  for (const svg of html.match(/<svg[^]*?<\/svg>/g))
    new Parser().on('error', (error) => expect.fail(error.message)).parse(svg);
}

const trial = simulate.trial({ rows: 200, components: 2, periods: 3, missing: 0.1 });
const table = { exclude: ['truth'], k: { min: 2, max: 4 }, bootstraps: 3 };
const SHARED = ['map', 'sizes', 'certainty', 'evidence', 'missingness'];
const IMPUTED = ['profiles', 'courses', 'individual-trajectories', 'imputed-values', 'traces'];

test.each([
  ['miFuzzy', trial, { ...table, imputations: 3 }, [...SHARED, ...IMPUTED]],
  [
    'miKMeans',
    trial,
    { ...table, imputations: 3, search: 'none' },
    [...SHARED, ...IMPUTED, 'crit-cf', 'variable-frequencies'],
  ],
  ['incompleteFuzzy', trial, table, [...SHARED, 'profiles', 'courses', 'individual-trajectories']],
  [
    'clusterTrajectories',
    simulate.trajectories({ subjects: 60 }),
    { k: table.k, starts: 2, bootstraps: 3 },
    [...SHARED, 'curves', 'subjects', 'silhouettes', 'rand'],
  ],
  [
    'zeroInflated',
    simulate.poisson({ rows: 150, missing: 0.05 }),
    table,
    [...SHARED, 'profiles', 'zeros', 'distributions', 'bic'],
  ],
  ['impute', trial, { exclude: ['truth'], imputations: 2 }, ['missingness', 'imputed-values', 'traces']],
])(
  '%s gets its plots, and the same report after a trip through JSON',
  async (method, data, options, names) => {
    const result = await lacuna[method](data, { ...options, seed: 77 });
    expect(
      plots(result, { data })
        .map(({ name }) => name)
        .sort(),
    ).toEqual([...names].sort());
    const html = report(result, { data });
    expectSound(html);
    expect(html).toContain('with seed 77');
    expect(report(JSON.parse(JSON.stringify(result)), { data }) === html).toBe(true);
    expectSound(report(result));
  },
);

test.each(smallJobs(lacuna))('users’ text stays text: %s', async (_, method, rows, options) => {
  const HOSTILE = `</title></svg><script>"'&amp;\u0001`;
  const rename = (name) => (/^(X1|y1|response|a)$/.test(name) ? HOSTILE : name);
  const data = rows.map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        rename(name),
        typeof value === 'string' ? rename(value) : value,
      ]),
    ),
  );
  const named =
    'response' in rows[0]
      ? { response: options.response?.map(rename) ?? HOSTILE }
      : { columns: options.columns?.map(rename) };
  const result = await lacuna[method](data, { ...options, ...named });
  const html = report(result, { data, title: HOSTILE, units: { [HOSTILE]: '<img src=x>' } });
  expectSound(html);
  expect(texts(parsed(html), 'h1')).toEqual([HOSTILE.replace('\u0001', '\ufffd')]);
});

describe('on a table small enough to do by hand', () => {
  const data = {
    sbp_1: [1, 2, 3, 2, 11, 13],
    sbp_2: [2, 2, 4, 4, 20, 22],
    sbp_3: [0, 1, 2, 1, 30, 32],
    arm: [...'aaabbb'],
  };
  const fit = () => miFuzzy(data, { k: 2, indices: [], columns: Object.keys(data) });

  test('the finding comes first, and the table holds the right figures', async () => {
    const result = await fit();
    const page = parsed(
      report({ ...result, warnings: [{ code: 'x', message: 'Take care.' }] }, { units: { sbp_1: 'mmHg' } }),
    );
    expect(texts(page, '.headline')).toEqual(['The groups are untested; this is a cut into 2 parts.']);
    expect(texts(page, '.groups li')[1]).toMatch(/Cluster 1, 2 subjects \(33.3%\): higher sbp_\d \(mean /);
    const rows = [...page.querySelectorAll('#table-description tbody tr')].map((row) =>
      texts(row, 'th, td').toSpliced(1, 1).slice(0, 3),
    );
    expect(rows[0]).toEqual(['sbp_1 (mmHg)c', '2.00 (0.82)', '12.00 (1.41)']);
    expect(rows.at(-1)).toEqual(['b', '1 (25.0%)', '2 (100.0%)']);
  });

  test('profiles are cluster means of z-scores', async () => {
    const rows = standardProfiles(await fit());
    for (const [at, values] of [
      [0, data.sbp_1],
      [3, [0, 0, 0, 1, 1, 1]],
    ]) {
      const mean = plain.mean(values);
      const sd = Math.sqrt(plain.sum(values.map((value) => (value - mean) ** 2)) / 5);
      expect(rows[at].values[1]).toBeCloseTo((plain.mean(values.slice(4)) - mean) / sd, 12);
    }
  });

  test('a cluster has one colour in every plot, bars are to scale, and axes have units', async () => {
    const figures = plots(await fit(), { units: { sbp: 'mmHg' } });
    const bars = [...drawing(figures, 'sizes').querySelectorAll('[aria-label=bar] rect')];
    expect(bars[0].getAttribute('width') / bars[1].getAttribute('width')).toBeCloseTo(2, 3);
    const colors = bars.map((bar) => bar.getAttribute('fill'));
    const fills = (name, mark) => [
      ...new Set(
        [...drawing(figures, name).querySelectorAll(`[aria-label=${mark}]`)].map((each) =>
          each.getAttribute('fill'),
        ),
      ),
    ];
    expect([fills('profiles', 'dot'), fills('courses', 'dot'), fills('certainty', 'rect')]).toEqual([
      colors,
      colors,
      colors,
    ]);
    expect(texts(drawing(figures, 'courses'), 'text')).toContain('Mean (mmHg)');
  });

  test('numbered columns are a course only if their names or the caller say so', async () => {
    const result = await miFuzzy({ X1: data.sbp_1, X2: data.sbp_2, X3: data.sbp_3 }, { k: 2, indices: [] });
    const hasCourses = (options) => plots(result, options).some(({ name }) => name === 'courses');
    expect([hasCourses(), hasCourses({ repeated: { X: ['X1', 'X3'] } })]).toEqual([false, true]);
    await expectError(() => hasCourses({ repeated: { X: ['X9'] } }), 'unknown-column', /X9/);
  });

  test('what is no whole result is refused', async () => {
    const result = await fit();
    await expectError(() => report(result.model), 'invalid-data', /whole result/);
    await expectError(() => report({ ...result, sizes: null }), 'invalid-data', /damaged/);
    await expectError(() => report({ ...result, format: 99 }), 'later-format', /Upgrade/);
    await expectError(() => plots(result, { unit: {} }), 'invalid-option', /units/);
  });
});

test('other data than those of the fit are refused', async () => {
  const counts = await zeroInflated(simulate.poisson({ rows: 60 }), { exclude: ['truth'], k: 1 });
  await expectError(
    () => plots(counts, { data: simulate.poisson({ rows: 61 }) }),
    'invalid-option',
    /61 rows/,
  );
  const curves = await clusterTrajectories(simulate.trajectories({ subjects: 30 }), { k: 1 });
  await expectError(
    () => plots(curves, { data: simulate.trajectories({ subjects: 31 }) }),
    'invalid-option',
    /subjects/,
  );
});

test('dates are shown as dates', async () => {
  const visits = simulate.trajectories({ subjects: 30 });
  const data = { ...visits, time: visits.time.map((day) => new Date(Date.UTC(2020, 0, 1 + day))) };
  const figures = plots(await clusterTrajectories(data, { ...FIT_ONLY, k: 2 }), { data });
  expect(texts(drawing(figures, 'curves'), 'text').join()).toContain('2021');
});

test('a report on 80,000 subjects is under 3 MB', async () => {
  const data = simulate.trajectories({ subjects: 80_000, visits: 6 });
  const result = await clusterTrajectories(data, { ...FIT_ONLY, k: 5, starts: 1, maxIterations: 3 });
  expect(Buffer.byteLength(report(result, { data }))).toBeLessThan(3e6);
});

test('diagnostics count the observed and the imputed values', async () => {
  const data = { x: [1, 1, 2, 4, null, null], y: [1, 2, 3, 5, 4, 2] };
  const { diagnostics, tables, traces } = await impute(data, { imputer: 'chained', imputations: 4 });
  const drawn = tables.flatMap(({ x }) => x.slice(4));
  const imputed = [1, 2, 3, 4].map((value) => drawn.filter((each) => each === value).length / 8);
  expect(diagnostics).toMatchObject([
    { column: 'x', edges: [1, 2, 3, 4, 5], observed: [0.5, 0.25, 0, 0.25], imputed, means: traces[0].means },
  ]);
  const { imputation } = await miKMeans(data, { k: 2, imputations: 4, search: 'none' });
  expect(imputation.diagnostics).toEqual(diagnostics);
});

test('round bins span any values', () => {
  const value = fc
    .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.integer({ min: -12, max: 12 }))
    .map(([digits, power]) => digits * 10 ** power);
  fc.assert(
    fc.property(fc.array(value, { minLength: 1 }), (values) => {
      const edges = roundEdges([Float64Array.from(values)], 12);
      const slack = 1e-3 * (edges[1] - edges[0]);
      expect(edges.length).toBeLessThanOrEqual(15);
      expect(Math.min(...values)).toBeGreaterThanOrEqual(edges[0] - slack);
      expect(Math.max(...values)).toBeLessThanOrEqual(edges.at(-1) + slack);
      expect(plain.sum(histogram([values], edges))).toBeCloseTo(1, 12);
    }),
  );
});
