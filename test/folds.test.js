import { expect, test } from 'vitest';
import { Random } from '../src/runtime/random.js';
import { crossValidationFolds } from '../src/statistics/folds.js';
import { fc } from './support/checks.js';

const subjects = fc.array(fc.record({ stratum: fc.nat(3), unit: fc.nat(30) }), { maxLength: 120 });
const foldsOf = (plan, seed = 1) => [...crossValidationFolds(plan, new Random(seed, 'folds'))];

test('every fold has its share of each stratum, to within one subject', () => {
  fc.assert(
    fc.property(subjects, fc.integer({ min: 2, max: 10 }), fc.nat(), (all, folds, seed) => {
      const strata = all.map(({ stratum }) => stratum);
      const found = foldsOf({ strata, folds }, seed);
      for (const stratum of new Set(strata)) {
        const counts = new Array(folds).fill(0);
        found.forEach((fold, at) => (counts[fold] += Number(strata[at] === stratum)));
        expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
      }
    }),
  );
});

test('a sampling unit stays whole, and no fold is empty while there are units for it', () => {
  fc.assert(
    fc.property(subjects, fc.integer({ min: 2, max: 10 }), (all, folds) => {
      const units = all.map(({ unit }) => unit);
      const found = foldsOf({ strata: all.map(({ stratum }) => stratum), units, folds });
      expect(found).toEqual(units.map((unit) => found[units.indexOf(unit)]));
      expect(new Set(found).size).toBe(Math.min(folds, new Set(units).size));
    }),
  );
});

test('subjects in another order get the same folds, if `order` lists them alike', () => {
  const strata = Array.from({ length: 50 }, (_, at) => at % 3);
  const reversed = foldsOf({ strata: strata.toReversed(), order: [...strata.keys()].reverse(), folds: 5 });
  expect(reversed.toReversed()).toEqual(foldsOf({ strata, folds: 5 }));
});
