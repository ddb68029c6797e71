import { beforeAll, describe, expect, test } from 'vitest';
import { draws } from '../bench/accuracy/draws.js';
import {
  incompleteFuzzy,
  latentClasses,
  miKMeans,
  replicate,
  withoutSubjects,
  zeroInflated,
} from '../dist/index.js';
import { FIT_ONLY, codesOf, expectClose, expectError } from './support/checks.js';
import { amounts, measurements } from './support/cohorts.js';

const QUICK = { ...FIT_ONLY, workers: 0, starts: 2, k: 2, columns: ['x0', 'x1', 'x2', 'x3'] };
const CLASSES = { ...QUICK, covariance: 'EEI', standardErrors: false, pairs: 'none' };
const changed = (rows, change) => rows.map((row, at) => ({ ...row, ...change(row, at) }));
const findings = ({ clusters }) => clusters.map(({ finding }) => finding);
const said = ({ warnings }, code) =>
  warnings
    .filter((each) => each.code === code)
    .map(({ message }) => message)
    .join(' ');

function cohort(name, subjects = 240) {
  const draw = draws(`safeguards ${name}`);
  return changed(measurements(subjects, [0.6, 0.4], draw, { missing: 0 }), ({ truth }, at) => ({
    ill: Number(draw.uniform() < 0.2 + 0.55 * truth),
    cost: 100 + 50 * truth + 60 * draw.uniform(),
    place: 1 + Math.floor(3 * draw.uniform()),
    years: 1 + (8 - 3 * truth) * draw.uniform(),
    died: Number(draw.uniform() < 0.7),
    arm: 1 + (at % 2),
    age: 40 + 30 * draw.uniform(),
  }));
}

describe('outcomes that are coded otherwise', () => {
  const second = cohort('second');
  const again = (rows, options) => replicate(saved, rows, { workers: 0, k: 2, ...options });
  const compared = ({ outcomes }) =>
    outcomes.map(({ outcome, treatment }) => outcome + (treatment ? ' by arm' : ''));
  const figures = ({ outcomes }) =>
    outcomes.flatMap(({ effects }) => effects.map((each) => each.second.estimate));
  let saved, alike;
  beforeAll(async () => {
    const outcomes = {
      outcome: ['ill', 'cost', 'place'],
      outcomeFamily: { place: 'multinomial' },
      survival: ['years', 'died'],
    };
    saved = withoutSubjects(
      await latentClasses(cohort('first'), {
        ...CLASSES,
        ...outcomes,
        treatment: 'arm',
        control: 1,
        adjust: ['age'],
      }),
    );
    alike = await again(second);
  });

  test('are named and not compared, until options say how they are coded', async () => {
    expect(compared(alike)).toHaveLength(8);
    const other = changed(second, ({ ill, cost, place, years, died, arm }) => ({
      ill: ill + 1,
      cost: 100 * cost,
      place: place - 1,
      years: 12 * years,
      died: died + 1,
      arm: arm - 1,
    }));
    const unsaid = await again(other);
    expect([unsaid.outcomes, unsaid.incidence]).toEqual([[], null]);
    for (const name of ['ill', 'cost', 'place', 'years', 'died'])
      expect(said(unsaid, 'outcome-not-compared')).toContain(`Column "${name}" has`);

    const options = {
      events: { ill: 2, died: 2 },
      codes: { place: [0, 1, 2] },
      unitFactors: { cost: 0.01, years: 1 / 12 },
    };
    const untreated = await again(other, options);
    expect(compared(untreated)).toEqual(['died', 'ill', 'cost', 'place']);
    expect(said(untreated, 'outcome-not-compared')).toMatch(/"arm" has 0, 1.*`control`/);
    const told = await again(other, { ...options, control: 0 });
    expectClose(figures(told), figures(alike), 1e-6);
    expect(told.incidence).toEqual(alike.incidence);
  });

  test('the same codes with the meaning reversed are caught, and a covariate only warns', async () => {
    const reversed = changed(second, ({ ill, age }) => ({ ill: 1 - ill, age: 12 * age }));
    const unsaid = await again(reversed);
    expect(compared(unsaid)).toEqual(compared(alike).filter((name) => !name.startsWith('ill')));
    expect(said(unsaid, 'outcome-not-compared')).toMatch(/"ill".*reversed/);
    expect(said(unsaid, 'coding-in-doubt')).toContain('covariate "age"');
    expectClose(figures(await again(reversed, { events: { ill: 0 } })), figures(alike), 1e-6);
  });

  test('an option that fits no outcome is refused', async () => {
    await expectError(
      () => again(second, { events: { cost: 1 } }),
      'invalid-option',
      /`events` names "cost"/,
    );
    await expectError(() => again(second, { codes: { place: [0, 1] } }), 'invalid-option', /each of 1, 2, 3/);
  });

  test('a clustered column that is blank or constant does not stop the fresh fit', async () => {
    expect(codesOf(await again(changed(second, () => ({ x3: null }))))).toContain('more-missing');
    expect((await again(changed(second, ({ x3 }, at) => ({ x3: at === 0 ? x3 : null })))).fresh.k).toBe(2);
  });
});

describe('classes of symptoms', () => {
  const CHANCES = ['00000000', '11110000', '11001111'];
  function symptoms(name, shares, patterns = CHANCES, more = 0) {
    const draw = draws(`symptoms ${name}`);
    const answer = (digit) => Number(draw.uniform() < (digit === '1' ? 0.9 : 0.1 + more));
    return shares.flatMap((share, c) =>
      Array.from({ length: 600 * share }, () =>
        Object.fromEntries([...patterns[c]].map((digit, j) => [`q${j}`, answer(digit)])),
      ),
    );
  }
  const again = (rows, k = 3) => replicate(saved, rows, { workers: 0, k });
  let saved;
  beforeAll(async () => {
    saved = await latentClasses(symptoms('first', [0.5, 0.3, 0.2]), {
      ...FIT_ONLY,
      workers: 0,
      k: 3,
      starts: 3,
      pairs: 'none',
    });
  });

  test('a large change of one symptom stands against its class, and a little on all does not', async () => {
    const result = await again(symptoms('changed', [0.5, 0.3, 0.2], CHANCES.with(2, '01001111')));
    expect(findings(result)).toEqual(['confirmed', 'confirmed', 'changed']);
    expect(result.clusters[2].reason).toContain('"q0"');
    expect((await again(symptoms('sicker', [0.3, 0.3, 0.4], CHANCES, 0.08))).replicated).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('a reversed item denies no class, and other shares are not taken for one', async () => {
    const reversed = await again(
      changed(symptoms('reversed', [0.5, 0.3, 0.2]), ({ q4 }) => ({ q4: 1 - q4 })),
    );
    expect(new Set(findings(reversed))).toEqual(new Set(['measured-differently']));
    // The share of q4 goes from 26% to 74%.
    const absent = await again(symptoms('absent', [0, 0.2, 0.8]), 2);
    expect(findings(absent)).toEqual(['absent', 'confirmed', 'confirmed']);
    expect(codesOf(absent)).not.toContain('measured-differently');
  });
});

describe('small cells in a result without its subjects', () => {
  const rows = cohort('cells', 101);
  const refuses = (result, words) => expectError(() => withoutSubjects(result), 'too-few-rows', words);

  test('a column that one subject of a cluster has is refused, unless that is accepted', async () => {
    const lone = rows.find(({ truth }) => truth === 1);
    const result = await incompleteFuzzy(
      changed(rows, (row) => (row.truth === 1 && row !== lone ? { x3: null } : {})),
      QUICK,
    );
    await refuses(result, /"x3" is observed in 1 subject of cluster 1.*`minCellSize`/);
    const { means, counts } = withoutSubjects(result, { minCellSize: 1 }).profiles[3];
    expect([means[1], counts[1]]).toEqual([null, 0]);
  });

  test.each([
    ['rare', 'a', 'b'],
    [3, 1, 2],
  ])('the rare level %s is refused', async (rare, ...common) => {
    const coded = changed(rows, ({ truth }, at) => ({
      x3: at < 2 ? rare : common[(truth + (at % 4 === 0)) % 2],
    }));
    await refuses(
      await latentClasses(coded, { ...CLASSES, kinds: { x3: 'nominal' } }),
      /"x3" is ("rare"|3) for only 2/,
    );
  });

  test('an amount that few of a cluster have is refused', async () => {
    const all = amounts(120, [0.6, 0.4], draws('few amounts'));
    const lone = all.find(({ truth }) => truth === 1);
    const sparse = changed(all, (row) => (row.truth === 1 ? { x2: row === lone ? 7.31 : 0 } : {}));
    const options = { ...QUICK, columns: ['x0', 'x1', 'x2'], covariance: 'EEI', parameters: 'shared' };
    await refuses(
      await zeroInflated(sparse, { ...options, start: all.map(({ truth }) => truth) }),
      /"x2" is above zero in only/,
    );
  });

  test("a median center is near a subject's value, but is not that value", async () => {
    const result = await miKMeans(rows, { ...QUICK, center: 'median', search: 'none' });
    const [exact, shared] = [result, withoutSubjects(result)].map(({ model }) => model.centers.flat());
    const isValue = (center) =>
      rows.flatMap(({ x0, x1, x2, x3 }) => [x0, x1, x2, x3]).some((value) => Math.abs(value - center) < 1e-9);
    expect(exact.some(isValue)).toBe(true);
    expect(shared.some(isValue)).toBe(false);
    shared.forEach((center, at) => expect(Math.abs(center - exact[at])).toBeLessThan(0.1));
  });
});
