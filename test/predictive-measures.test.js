import { describe, expect, test } from 'vitest';
import { asLifetimes, concordantPairs, rocSums } from '../src/outcome/predictive/concordance.js';
import { modelStatistic } from '../src/outcome/predictive/cross-validate.js';
import { difference, performance, ratioStatistic } from '../src/outcome/predictive/estimates.js';
import { standardizedBlocks } from '../src/outcome/predictive/features.js';
import { predictFold } from '../src/outcome/predictive/fold.js';
import { fitRidge } from '../src/outcome/predictive/ridge.js';
import { withScope } from '../src/runtime/memory.js';
import { expectClose, fc } from './support/checks.js';
import { reference } from './support/data.js';
import { generator, sum, times } from './support/plain.js';

const R = reference('predictive-value');
const cohort = Object.fromEntries(
  Object.entries(R.cohort).map(([name, values]) => [name, Float64Array.from(values)]),
);
const { x, ill, w } = cohort;
const ones = x.map(() => 1);
const lifetimes = { times: cohort.time, events: cohort.died };
const concordance = (scores, ofLives, weights = ones) =>
  ratioStatistic(concordantPairs(scores, ofLives, weights), weights, 2);
const withError = ({ estimate, influences }) => [estimate, Math.hypot(...influences)];
const TARGETS = {
  linear: { values: cohort.level },
  logistic: { values: ill },
  poisson: { values: cohort.count, exposures: cohort.exposure },
  multinomial: { values: cohort.kind, categories: 3 },
  cox: { values: cohort.died, times: cohort.time, entries: cohort.entry },
};

describe('the measures', () => {
  test("the AUC, its difference from another and the ROC curve are pROC's", () => {
    const [first, second] = [x, cohort.other].map((scores) => concordance(scores, asLifetimes(ill)));
    // DeLong divides by the number of cases, or of controls, less 1.
    const delong = (influences) => {
      const sizes = [ill.length - sum(ill), sum(ill)];
      return Math.sqrt(
        sum(influences.map((each, at) => (each * each * sizes[ill[at]]) / (sizes[ill[at]] - 1))),
      );
    };
    expectClose([first.estimate, delong(first.influences)], R.auc, 1e-8);
    const { estimate, se } = difference([first], [second], { df: sum(ill) - 1 });
    expectClose(estimate, R.difference[0], 1e-8);
    expectClose(
      delong(first.influences.map((each, at) => each - second.influences[at])),
      R.difference[1],
      1e-8,
    );
    expect(se / R.difference[1]).toBeGreaterThanOrEqual(1);
    expect(se / R.difference[1]).toBeLessThan(1.01);
    const sums = rocSums(x, ill, ones);
    expectClose(
      [10, 25, 60].map((step) => sums[step] / sums[100]),
      R.sensitivity,
      1e-8,
    );
  });

  test("the concordance and its error are survival's, with ties, weights and delayed entry", () => {
    expectClose(withError(concordance(x, lifetimes)), R.concordance.plain, 1e-8);
    expectClose(withError(concordance(x, lifetimes, w)), R.concordance.weighted, 1e-8);
    expectClose(
      withError(concordance(x, { ...lifetimes, entries: cohort.entry })),
      R.concordance.entry,
      1e-8,
    );
  });

  test('only subjects of one fold are compared, as in a stratified concordance', () => {
    const folds = times(3, (fold) => {
      const scored = Int32Array.from(x.keys()).filter((row) => cohort.fold[row] === fold);
      const pick = (values) => Float64Array.from(scored, (row) => values[row]);
      const scores = pick(x).map((score) => score + 10 * fold);
      const parts = concordantPairs(
        scores,
        { times: pick(cohort.time), events: pick(cohort.died) },
        pick(ones),
      );
      return { scored, score: { parts: [parts] } };
    });
    const found = modelStatistic({ family: 'cox', weights: ones }, folds);
    expectClose(withError(found), R.concordance.byFold, 1e-8);
  });

  test("a weighted AUC has survey's design-based error", () => {
    const design = { units: Int32Array.from(cohort.psu), starts: Int32Array.of(0, 4, 8, 12) };
    const { estimate, se } = performance([concordance(x, asLifetimes(ill), w)], { design, df: 9 });
    expectClose([estimate, se], R.design, 1e-7);
  });

  test('near chance the variance of a concordance is doubled, and far from it hardly raised', () => {
    // The influences give a variance of 0.0001.
    const influences = new Float64Array(99).fill(0.01 / Math.sqrt(100));
    const sampling = { df: 99, isConcordance: true };
    const variances = [0.48, 0.51, 0.54, 0.7].map(
      (estimate) => performance([{ estimate, influences }], sampling).se ** 2,
    );
    expectClose(
      variances.map((each) => each / 0.0001),
      [2, 2, 1.25, 1.01],
    );
  });

  test("each subject's pairs are those of a count over all pairs", () => {
    const subject = fc.record({
      score: fc.nat(4),
      entry: fc.nat(3),
      span: fc.integer({ min: 1, max: 4 }),
      event: fc.nat(1),
      weight: fc.integer({ min: 1, max: 3 }),
    });
    const property = fc.property(fc.array(subject, { minLength: 1, maxLength: 25 }), (drawn) => {
      const all = drawn.map((each) => ({ ...each, time: each.entry + each.span }));
      const column = (name) => Float64Array.from(all, (each) => each[name]);
      const precedes = (a, b) =>
        a.event && b.entry < a.time && (b.time > a.time || (b.time === a.time && !b.event));
      const credit = (a, b) =>
        Number(precedes(a, b)) * (a.score === b.score ? 0.5 : Number(a.score > b.score));
      const over = (count) => all.map((a) => sum(all.map((b) => b.weight * (count(a, b) + count(b, a)))));
      const lives = { times: column('time'), events: column('event'), entries: column('entry') };
      const { numerators, denominators } = concordantPairs(column('score'), lives, column('weight'));
      expectClose([numerators, denominators], [over(credit), over((a, b) => Number(precedes(a, b)))], 1e-12);
    });
    fc.assert(property);
  });
});

describe('the models', () => {
  test.each(Object.keys(TARGETS))(
    "with so many subjects that the penalty fades, a %s fit is R's",
    (family) => {
      const target = { family, ...TARGETS[family], weights: w.map((weight) => 1e8 * weight) };
      const beta = withScope((scope) => {
        const values = scope.floatsFrom([...x].flatMap((value, row) => [1, value, cohort.z[row]]));
        return fitRidge(scope, { values, rows: x.length, columns: 3 }, target, [1, 1]).read();
      });
      // The intercept of a Cox model is arbitrary.
      const from = Number(family === 'cox');
      expectClose(beta.slice(from), R.coefficients[family].slice(from), 1e-5);
    },
  );

  test.each(Object.keys(TARGETS))(
    'nothing of a scored subject reaches a %s prediction for another',
    (family) => {
      const rows = Int32Array.from(x.keys());
      const feature = (values) => ({ values, isShare: false });
      const predictions = (change) => {
        const changed = (values) => values?.map((value, row) => (row >= 100 ? change(value) : value));
        const { values, times: exits, ...rest } = TARGETS[family];
        const incomplete = cohort.other.map((value, row) => (row % 3 ? value : NaN));
        return predictFold({
          target: { family, ...rest, values: changed(values), times: changed(exits), weights: changed(w) },
          covariates: [feature(changed(cohort.z))],
          classes: [feature(changed(ill))],
          variables: [x, incomplete].map(changed).map(feature),
          training: rows.slice(0, 90),
          scored: rows.slice(90),
        }).map((model) => model.map((each) => each.slice(0, 10)));
      };
      expect(predictions((value) => 50 * value + 1)).toEqual(predictions((value) => value));
    },
  );

  test('a missing value is filled by its regression on the other variables', () => {
    const { normal } = generator('fill');
    const first = Float64Array.from(times(2000, normal));
    const second = first.map((value) => 0.8 * value + 0.6 * normal());
    first[0] = 2;
    second[0] = NaN;
    const block = [first, second].map((values) => ({ values, isShare: false }));
    const training = Int32Array.from(first.keys()).slice(1);
    const filled = withScope(
      (scope) => standardizedBlocks(scope, [block], 2000, training).matrix.values.view[2],
    );
    expectClose(filled, 1.6, 0.1);
  });
});
