import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseTimestamp } from '../src/data/timestamps.js';
import { countEvents, toLong, toRows, toWide } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { codesOf, expectError, fc } from './support/checks.js';
import { hasShared, shared } from './support/data.js';

describe('toWide', () => {
  const long = [
    { id: 'b', sex: 'f', time: 12, bp: 120, kg: 60 },
    { id: 'a', sex: 'm', time: 6, bp: 135, kg: null },
    { id: 'b', sex: null, time: 6, bp: 125, kg: 61 },
  ];

  test('spreads what varies, keeps what does not, and leaves gaps', () => {
    expect(JSON.stringify(toRows(toWide(long)))).toBe(
      JSON.stringify([
        { id: 'b', sex: 'f', bp_6: 125, bp_12: 120, kg_6: 61, kg_12: 60 },
        { id: 'a', sex: 'm', bp_6: 135, bp_12: null, kg_6: null, kg_12: null },
      ]),
    );
  });

  test('names the columns that it cannot keep', () => {
    expect(toWide(long, { measures: ['BP'] }).warnings).toEqual([
      { code: 'columns-left-out', message: expect.stringContaining('"kg"') },
    ]);
  });

  test.each([
    [
      ['m10', 'm2'],
      ['x_m2', 'x_m10'],
    ],
    [
      ['01MAR2020', '2020-02-01'],
      ['x_2020-02-01', 'x_2020-03-01'],
    ],
    [
      [0, -7],
      ['x_-7', 'x_0'],
    ],
  ])('puts the occasions %j in order', (time, names) => {
    expect(toWide({ id: [1, 1], time, x: [1, 2] }).columns.map(({ name }) => name)).toEqual(['id', ...names]);
  });

  test('refuses to lose a value', async () => {
    await expectError(
      () => toWide([...long, long[1]]),
      'invalid-data',
      /"a" has time 6 twice, in row 2 and row 4/,
    );
    await expectError(
      () => toWide([...long, { id: 'c', bp: 1 }]),
      'invalid-data',
      /"time" is empty in row 4/,
    );
    await expectError(
      () => toWide(long.map((row) => ({ ...row, bp_6: 0 }))),
      'invalid-data',
      /called "bp_6"/,
    );
    await expectError(() => toWide({ id: [1], visit: [1] }), 'unknown-column', /`time`.*"visit"/);
  });
});

describe('toLong', () => {
  test('gathers the measures named, whatever their separator', () => {
    expect(
      toRows(toLong([{ bp0: 1, 'bp.6': 2, bpm: 70, kg_6: 3 }], { measures: ['bp', 'kg'], time: 'month' })),
    ).toEqual([
      { id: 1, bpm: 70, month: 0, bp: 1, kg: null },
      { id: 1, bpm: 70, month: 6, bp: 2, kg: 3 },
    ]);
  });

  test('says when it finds none', async () => {
    await expectError(() => toLong([{ a: 1, b_1: 2 }]), 'invalid-data', /`measures`/);
    await expectError(() => toLong([{ a_1: 1 }], { measures: ['b'] }), 'unknown-column', /"b"/);
  });

  test('and toWide undo each other', () => {
    const occasions = fc.uniqueArray(fc.integer({ min: -20, max: 20 }), { minLength: 2, maxLength: 5 });
    const wideTables = fc
      .tuple(occasions, fc.subarray(['bp', 'heart_rate', 'x1'], { minLength: 1 }))
      .chain(([times, measures]) => {
        const cells = measures.flatMap((measure) =>
          times.map((time) => [`${measure}_${time}`, fc.option(fc.integer())]),
        );
        const rows = fc.array(
          fc.record({ arm: fc.constantFrom('A', 'B', null), ...Object.fromEntries(cells) }),
          { minLength: 1 },
        );
        return rows.map((list) => ({ measures, rows: list.map((row, at) => ({ id: `0${at}`, ...row })) }));
      });
    fc.assert(
      fc.property(
        wideTables,
        ({ rows, measures }) => void expect(toRows(toWide(toLong(rows), { measures }))).toEqual(rows),
      ),
    );
  });
});

describe('timestamps', () => {
  test.each([
    ['2010-04-27', '2010-04-27T00:00:00Z'],
    ['2010-04-27 15:43', '2010-04-27T15:43:00Z'],
    ['2010-04-27T15:43:07.25+02:00', '2010-04-27T13:43:07.250Z'],
    ['2010/4/27 00:30:00-0530', '2010-04-27T06:00:00Z'],
    ['27APR10:15:43:00', '2010-04-27T15:43:00Z'],
    ['27apr1965', '1965-04-27T00:00:00Z'],
    ['7-Apr-65', '1965-04-07T00:00:00Z'],
    ['April 27, 2010 12:05 AM', '2010-04-27T00:05:00Z'],
    ['27.04.2010 3:43 pm', '2010-04-27T15:43:00Z'],
  ])('%s is %s', (text, iso) => expect(parseTimestamp(text, 'dmy')).toBe(Date.parse(iso)));

  test.each(['2021-02-29', '2010-13-01', '31APR10', '27ABR10', '2010-04-27 25:00', 'soon'])(
    '%s is no date',
    (text) => {
      expect(parseTimestamp(text, 'dmy')).toBeNaN();
    },
  );
});

describe('countEvents', () => {
  const counts = (time, options) =>
    Object.values(toRows(countEvents({ id: time.map(() => 1), time }, options))[0]).slice(1);

  test.skipIf(!hasShared)('counts a SAS log per subject, component and month', async () => {
    const log = await readTable(readFileSync(shared('inputs/events.csv')));
    const none = Object.fromEntries(
      ['advice', 'community', 'mail'].flatMap((kind) => [1, 2, 3].map((month) => [`${kind}_${month}`, 0])),
    );
    expect(toRows(countEvents(log, { time: 'when', event: 'component' }))).toEqual([
      { ...none, id: 'S1', mail_1: 2, community_2: 1 },
      { ...none, id: 'S2', advice_1: 1, advice_3: 1, mail_1: 1 },
    ]);
  });

  test('months run from the start to the same day and hour, or to the end of a shorter month', () => {
    expect(
      counts([
        '2021-03-31 08:59',
        '2021-01-31 09:00',
        '2021-02-28 08:59',
        '2021-02-28 09:00',
        '2021-03-31 09:00',
      ]),
    ).toEqual([2, 2, 1]);
  });

  test('periods may be weeks, days, or a span of plain numbers', async () => {
    expect(counts(['2021-03-22', '2021-03-28', '2021-03-29'], { period: 'week' })).toEqual([2, 1]);
    expect(counts([new Date(0), new Date(2 * 86_400_000)], { period: 'day' })).toEqual([1, 0, 1]);
    expect(counts([0, 0.1, 0.3], { period: 0.1 })).toEqual([1, 1, 0, 1]);
    await expectError(() => counts([1, 2]), 'invalid-option', /`period` as a number/);
  });

  test('03/04/2020 needs another date, or `dateOrder`, to settle it', async () => {
    const time = ['01/01/2020', '03/04/2020'];
    await expectError(() => counts(time), 'ambiguous-value', /"03\/04\/2020" in row 2.*`dateOrder`/);
    expect(counts(time, { dateOrder: 'mdy' })).toEqual([1, 0, 1]);
    expect(counts([...time, '13/01/2020'])).toEqual([2, 0, 0, 1]);
    await expectError(
      () => counts([...time, '13/01/2020', '14/01/2020', '01/13/2020']),
      'invalid-data',
      /"01\/13\/2020" in row 5/,
    );
  });

  test('a start and an end give zeros within follow-up and gaps after it', () => {
    const log = [
      { id: 'a', from: 0, to: 25, time: 12, kind: 'mail' },
      { id: 'a', time: 22, kind: 'mail' },
      { id: 'b', from: 5, to: 40 },
    ];
    const table = countEvents(log, { event: 'kind', start: 'from', end: 'to', period: 10 });
    expect(toRows(table)).toEqual([
      { id: 'a', from: 0, to: 25, mail_1: 0, mail_2: 1, mail_3: null },
      { id: 'b', from: 5, to: 40, mail_1: 0, mail_2: 0, mail_3: 0 },
    ]);
    expect(codesOf(table)).toEqual(['events-not-counted']);
  });

  test('kinds that are spelled nearly alike get a warning', () => {
    const table = countEvents(
      { id: [1, 1], time: [1, 2], kind: ['mail', 'Mail.'] },
      { event: 'kind', period: 5 },
    );
    expect(codesOf(table)).toEqual(['similar-levels']);
  });

  test('no event is lost in silence', async () => {
    await expectError(
      () => countEvents([{ id: 1, time: 1, from: 2 }], { start: 'from', period: 1 }),
      'invalid-data',
      /row 1 comes before/,
    );
    await expectError(
      () => countEvents({ id: [1, 1], time: [1, null], kind: ['a', 'a'] }, { event: 'kind', period: 1 }),
      'invalid-data',
      /row 2 has no "time"/,
    );
    await expectError(() => counts(['1900-01-01', '2020-01-01'], { period: 'day' }), 'too-large', /`period`/);
    const events = fc.array(
      fc.record({
        id: fc.nat(3),
        kind: fc.constantFrom('a', 'b'),
        time: fc.date({ min: new Date(-1e11), max: new Date(1e11), noInvalidDate: true }),
      }),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(events, (log) => {
        const cells = countEvents(log, { event: 'kind' })
          .columns.slice(1)
          .flatMap(({ values }) => [...values]);
        expect(cells.reduce((sum, count) => sum + count)).toBe(log.length);
      }),
    );
  });
});
