import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { textWidth } from '../src/drawing/text-width.js';
import { wrapped } from '../src/drawing/wrap.js';
import { latentClasses } from '../dist/index.js';
import { plots, report } from '../dist/report.js';
import { FIT_ONLY, expectClose, fc } from './support/checks.js';
import { LONG_LABELS, RATINGS, questionnaire, textsOf, unspaced } from './support/figures.js';

const QUICK = { ...FIT_ONLY, pairs: 'none', starts: 1, maxIterations: 5, standardErrors: false, workers: 0 };
const named = (figures, name) => figures.find((each) => each.name === name);
const marksOf = ({ svg }, selector) => [...parseHTML(svg).document.querySelectorAll(selector)];
const numberAt = (element, name) => Number(element.getAttribute(name));

describe('a wrapped label', () => {
  test('keeps every character, in lines that fit', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aW i_-é健😀'), maxLength: 120 });
    const keepsAll = (label, width) => {
      const lines = wrapped(label, width);
      expect(unspaced(lines.join(''))).toBe(unspaced(label));
      for (const line of lines) expect(textWidth(line, 11)).toBeLessThanOrEqual(width);
    };
    fc.assert(fc.property(text, fc.integer({ min: 20, max: 700 }), keepsAll));
  });

  test('breaks between words, and a long name after its underscores', () => {
    expect(wrapped('Ever smoked a cigar', 70)).toEqual(['Ever smoked', 'a cigar']);
    expect(wrapped('systolic_pressure', 60)).toEqual(['systolic_', 'pressure']);
  });

  test('loses its middle only if it has hundreds of characters', () => {
    expect(wrapped(`start ${'word '.repeat(200)}end`, 300).join(' ')).toMatch(/^start .{200,330} end$/);
  });
});

describe('the item profiles', () => {
  test('show every item once and in full, on figures of at most a page', async () => {
    const shape = fc.record({
      yesNo: fc.integer({ min: 3, max: 40 }),
      ratings: fc.integer({ min: 0, max: 15 }),
      k: fc.integer({ min: 1, max: 4 }),
      prefix: fc.constantFrom('', ...LONG_LABELS),
    });
    const showsAll = async ({ k, ...items }) => {
      const data = questionnaire(items);
      const figures = plots(await latentClasses(data, { ...QUICK, k }));
      const texts = figures.filter(({ name }) => /^(item|level)-probabilities/.test(name)).flatMap(textsOf);
      for (const item of Object.keys(data[0]))
        expect(texts.filter((text) => text === unspaced(item))).toHaveLength(1);
      for (const { svg } of figures) expect(Number(/height="(\d+)/.exec(svg)[1])).toBeLessThanOrEqual(830);
      expect(new Set(figures.map(({ name }) => name)).size).toBe(figures.length);
    };
    const examples = [[{ yesNo: 60, ratings: 40, k: 2, prefix: '' }]];
    await fc.assert(fc.asyncProperty(shape, showsAll), { numRuns: 4, examples });
  });

  test('draw the probabilities of the result, with the levels in their own order', async () => {
    const result = await latentClasses(questionnaire({ yesNo: 4, ratings: 2 }), { ...QUICK, k: 2 });
    const figures = plots(result);
    const chances = (isWanted) => result.parameters.filter(isWanted).map(({ estimates }) => estimates);

    const lines = named(figures, 'item-probabilities');
    const ticks = marksOf(lines, '[aria-label="y-axis tick"] path');
    const [zero, one] = [ticks[0], ticks.at(-1)].map((tick) =>
      parseFloat(tick.getAttribute('transform').split(',')[1]),
    );
    const drawn = marksOf(lines, '[aria-label=line] path').map((path) =>
      [...path.getAttribute('d').matchAll(/,([\d.]+)/g)].map(([, y]) => (y - zero) / (one - zero)),
    );
    const yes = chances(({ level }) => level === 'Yes');
    expectClose(
      drawn,
      [0, 1].map((c) => yes.map((byClass) => byClass[c])),
      1e-3,
    );
    expect(textsOf(lines)).toContain(unspaced('Probability of the answer “Yes”'));

    const bars = named(figures, 'level-probabilities');
    expect(textsOf(bars).filter((text) => RATINGS.includes(text))).toEqual(RATINGS);
    const widths = marksOf(bars, '[aria-label=rect] rect')
      .slice(-RATINGS.length)
      .map((bar) => numberAt(bar, 'width'));
    const whole = widths.reduce((sum, width) => sum + width);
    const last = RATINGS.map((rating) => chances(({ level }) => level === rating).at(-1)[1]);
    expectClose(
      widths.map((width) => width / whole),
      last,
      1e-3,
    );
  });

  test('are not repeated by the standardized profiles in a report', async () => {
    const data = questionnaire({ yesNo: 4, ratings: 0 });
    const mixed = data.map((row, at) => ({ ...row, weight: 60 + ((at * 7) % 31) + at / 100 }));
    const [ofItems, ofMixed] = await Promise.all(
      [data, mixed].map((rows) => latentClasses(rows, { ...QUICK, k: 2 })),
    );
    const label = (result) =>
      parseHTML(report(result)).document.querySelector('figure#profiles b')?.textContent;
    expect(label(ofItems)).toBeUndefined();
    expect(label(ofMixed)).toMatch(/^Figure \d/);
    const texts = textsOf(named(plots(ofMixed), 'profiles'));
    expect(texts.filter((text) => text in mixed[0])).toEqual(['weight']);
  });
});

test("a mixture's figures say class, and its forest plots have headings, references and estimates", async () => {
  const rows = questionnaire({ yesNo: 6, ratings: 0 });
  const data = rows.map((row, at) => ({
    ...row,
    site: ['east', 'north', 'west'][at % 3],
    ill: at % 7 < 2 + 2 * (at % 2),
  }));
  const options = {
    ...QUICK,
    maxIterations: 100,
    k: { min: 1, max: 2 },
    outcome: 'ill',
    riskFactors: ['site'],
  };
  const result = await latentClasses(data, options);
  const figures = plots(result, { data });
  for (const figure of figures)
    expect([figure.title, figure.caption, ...textsOf(figure)].join(' ')).not.toMatch(/cluster/i);
  const written = ({ oddsRatio: { estimate, lower, upper } }) =>
    new RegExp(`^${[estimate, lower, upper].map((end) => end.toFixed(2)).join('\\D+')}\\)$`);
  const texts = textsOf(named(figures, 'risk-factors'));
  const [north, west] = result.riskFactors.terms.slice(1).map((term) => expect.stringMatching(written(term)));
  const start = texts.indexOf('site');
  expect(texts.slice(start, start + 7)).toEqual(['site', 'east', 'Reference', 'north', north, 'west', west]);
});
