import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLASSES, JOINT, jointCohort } from '../bench/accuracy/joint-cohorts.js';
import { growthMixture, predict } from '../dist/index.js';
import { toCsv } from '../dist/io.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { hasShared, readColumns, reference, shared } from './support/data.js';
import {
  hazard,
  incidence,
  jointLogLikelihood,
  plainRisks,
  visitDensities,
  weibulls,
} from './support/plain-joint.js';
import { invert, sum, times } from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';

const PLAIN = { ...FIT_ONLY, robust: false, degree: 1, random: 'slope', starts: 3, workers: 0 };
const MODEL = { ...PLAIN, ...JOINT, adjust: ['exposed'], event: 1, censoring: [0], k: 2 };

const rowsOf = (data) =>
  Array.from(Object.values(data)[0], (_, row) =>
    Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values[row]])),
  );
const firstRows = (all) => all.filter(({ id }, at) => id !== all[at - 1]?.id);
const without = (all, ...names) =>
  all.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name))));
const messageOf = ({ warnings }, wanted) => warnings.find(({ code }) => code === wanted)?.message;

const rows = rowsOf(jointCohort(3, { subjects: 250, causes: 2 }).data);
const subjects = firstRows(rows);
const visitsOf = (wanted) => rows.filter(({ id }) => id === wanted);
let result;
beforeAll(async () => {
  result = await growthMixture(rows, MODEL);
});

describe('the likelihood', () => {
  test.skipIf(!hasShared)("is Jointlcmm's on paquid, with its parameter counts", async () => {
    const expected = Object.values(
      JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8')).visits,
    ).at(-1);
    const paquid = rowsOf(readColumns(shared('studies/paquid.csv'))).filter(
      (row) => row.agedem > row.age_init,
    );
    const columns = {
      id: 'ID',
      time: 'age',
      response: 'IST',
      survival: ['agedem', 'dem'],
      entry: 'age_init',
    };
    const { selection, model } = await growthMixture(without(paquid, 'MMSE', 'BVRT', 'HIER', 'CESD'), {
      ...PLAIN,
      ...columns,
      joint: true,
      degree: 2,
      k: { min: 1, max: 3 },
      select: 'bic',
      starts: 20,
      standardErrors: false,
    });
    expect(selection.map(({ parameterCount }) => parameterCount)).toEqual(
      expected.map(({ parameters }) => parameters),
    );
    expected.forEach(({ logLikelihood }, at) =>
      expect(selection[at].logLikelihood).toBeGreaterThan(logLikelihood - 0.05),
    );
    expect(model.joint.visitClock).toBe('same');
  });

  test('of one class is that of survreg for each cause, and of the mixed model', async () => {
    const { mixedModel, causes } = reference('joint');
    const { data } = jointCohort(1, { subjects: 200, causes: 2, latestEntry: 0 });
    const one = await growthMixture(data, { ...MODEL, entry: undefined, k: 1, tolerance: 1e-13 });
    expectClose(one.logLikelihood, mixedModel + sum(causes.map(({ logLikelihood }) => logLikelihood)), 1e-8);
    [one.regression, ...one.survival.competingRegressions].forEach(({ terms: [effect] }, j) => {
      const { shape, scale } = one.joint.causes[j];
      expectClose(
        [
          shape.estimates[0],
          shape.standardErrors[0],
          scale.estimates[0],
          scale.standardErrors[0],
          effect.estimate,
          effect.standardError,
        ],
        ['shape', 'shapeError', 'scale', 'scaleError', 'effect', 'effectError'].map(
          (name) => causes[j][name],
        ),
        1e-5,
      );
    });
  });

  test('is the plain one, with entry, a covariate and two causes', () => {
    const shares = result.parameters[0].estimates;
    expectClose(
      result.logLikelihood,
      jointLogLikelihood(subjects, visitDensities(rows, result), weibulls(result), () => shares),
      1e-10,
    );
    expect(result.parameterCount).toBe(1 + 2 * 2 + 4 + 2 * 2 * 2 + 2);
  });

  test('is highest where the fit ends, when a covariate predicts the class under delayed entry', async () => {
    const fit = await growthMixture(rows, {
      ...MODEL,
      membership: ['exposed'],
      tolerance: 1e-12,
    });
    const [
      {
        centers: [center],
        scale,
      },
    ] = fit.model.membership;
    const [, , first, firstSlope, second, secondSlope] = fit.model.values;
    const densities = visitDensities(rows, fit);
    const at = ([intercept, slope, shape, effect]) => {
      const classes = weibulls(fit).map((causes) =>
        causes.map((each) => ({ ...each, shape: each.shape + shape, effect: each.effect + effect })),
      );
      return jointLogLikelihood(subjects, densities, classes, ({ exposed }) => {
        const logOdds =
          second - first + intercept + ((secondSlope - firstSlope + slope) * (exposed - center)) / scale;
        return [1, Math.exp(logOdds)];
      });
    };
    expectClose(fit.logLikelihood, at([0, 0, 0, 0]), 1e-10);
    const slopes = times(
      4,
      (j) => (at(times(4, (l) => 1e-5 * (l === j))) - at(times(4, (l) => -1e-5 * (l === j)))) / 2e-5,
    );
    expectClose(slopes, [0, 0, 0, 0], 1e-3);
  });

  test('has the curvature that the standard errors claim, under delayed entry', async () => {
    const one = await growthMixture(rows, { ...MODEL, k: 1 });
    const [[own, other]] = weibulls(one);
    const flat = subjects.map(() => [1]);
    const at = (j, l, a, b) => {
      const [shape, scale, effect] = [own.shape, own.scale, own.effect].map(
        (value, m) => value + 1e-3 * (a * (m === j) + b * (m === l)),
      );
      return jointLogLikelihood(subjects, flat, [[{ shape, scale, effect }, other]], () => [1]);
    };
    const { inverse: covariance } = invert(
      times(3, (j) =>
        times(3, (l) => (at(j, l, 1, -1) + at(j, l, -1, 1) - at(j, l, 1, 1) - at(j, l, -1, -1)) / 4e-6),
      ),
    );
    const { shape, scale } = one.joint.causes[0];
    expectClose(
      [shape.standardErrors[0], scale.standardErrors[0], one.regression.terms[0].standardError],
      covariance.map((row, j) => Math.sqrt(row[j])),
      1e-4,
    );
  });
});

describe('the result', () => {
  test("holds the model's hazard ratios, hazards and incidence", () => {
    const classes = weibulls(result);
    const exposed = sum(subjects.map((each) => each.exposed)) / subjects.length;
    const regressions = [result.regression, ...result.survival.competingRegressions];
    regressions.forEach(({ terms: [term] }, j) => {
      const ratios = subjects
        .filter(({ status }) => status === j + 1)
        .map(({ exit }) => Math.log(hazard(classes[1][j], exit, 0) / hazard(classes[0][j], exit, 0)));
      expectClose(term.estimate, sum(ratios) / ratios.length, 1e-9);
    });
    for (const { cause, cluster, time, hazard: heights } of result.joint.hazards)
      expectClose(
        heights,
        time.map((t) => hazard(classes[cluster][cause - 1], t, exposed)),
        1e-9,
      );
    result.survival.curves.forEach((curve, c) =>
      [curve, ...curve.competing].forEach(({ time, incidence: found, incidenceLower, incidenceUpper }, j) => {
        // The first stretch is apart, since a hazard may be steep near 0.
        const [first, last] = [0.2, time.at(-1)];
        const { start } = result.survival;
        const early = [0, 1].map((cause) => incidence(classes[c], cause, start, first, exposed));
        expectClose(
          found.at(-1),
          early[j] + (1 - sum(early)) * incidence(classes[c], j, first, last, exposed),
          1e-5,
        );
        expect(
          found.every(
            (value, at) =>
              incidenceLower[at] > 0 &&
              incidenceLower[at] < value &&
              value < incidenceUpper[at] &&
              incidenceUpper[at] < 1,
          ),
        ).toBe(true);
      }),
    );
    expect([result.format, result.model.format, result.regression.family]).toEqual([2, 2, 'weibull']);
    expectPlainData(result);
  });

  test('is reported as a joint model, and not as a regression on labels', async () => {
    const html = await report(result);
    for (const words of [
      'joint latent class model',
      'Hazards by class',
      'by class, % (95% CI)',
      'over time (95% CI)',
    ])
      expect(html).toContain(words);
    expect(html).not.toMatch(/Kaplan|Cox|Aalen|labels were taken as true/);
  });

  test('is repeated by its settings, in any order of the rows', async () => {
    const again = await growthMixture(rows.toReversed(), result.settings);
    expect([again.model, again.joint]).toEqual([result.model, result.joint]);
  });

  test('counts a frequency as so many subjects, and a doubled unit as one', async () => {
    const counted = rows.map((row) => ({ ...row, count: 1 + (row.id % 2) }));
    const twins = (all) => all.map((row) => ({ ...row, id: row.id + 1000, unit: row.id }));
    const errors = ({ regression }) =>
      regression.terms.flatMap(({ estimate, standardError }) => [estimate, standardError]);
    const byFrequency = await growthMixture(counted, { ...MODEL, frequencyWeights: 'count' });
    const repeated = await growthMixture(
      [...rows, ...without(twins(rows.filter(({ id }) => id % 2)), 'unit')],
      MODEL,
    );
    expectClose(
      [byFrequency.logLikelihood, ...errors(byFrequency)],
      [repeated.logLikelihood, ...errors(repeated)],
      1e-4,
    );
    const single = rows.map((row) => ({ ...row, unit: row.id, weight: 3 }));
    const [once, twice] = [
      await growthMixture(single, { ...MODEL, psu: 'unit', samplingWeights: 'weight' }),
      await growthMixture([...single, ...twins(single)], { ...MODEL, psu: 'unit' }),
    ];
    expectClose(errors(twice), errors(once), 1e-3);
    expect(once.regression.terms[0].df).toBe(subjects.length - 1);
  });

  test.each([
    ['binary', (y) => Number(y > 46)],
    ['ordinal', (y) => Math.max(0, Math.min(3, Math.round((y - 38) / 5)))],
    ['bounded', (y) => Math.max(30, Math.min(55, Math.round(y)))],
  ])('of one class has the same hazards beside a response that is %s', async (family, recode) => {
    const options = { ...MODEL, k: 1, random: 'intercept', standardErrors: false };
    const recoded = rows.map((row) => ({ ...row, response: recode(row.response) }));
    const [fit, normal] = [
      await growthMixture(recoded, { ...options, family }),
      await growthMixture(rows, options),
    ];
    expectClose(weibulls(fit)[0].flatMap(Object.values), weibulls(normal)[0].flatMap(Object.values), 1e-4);
  });

  test('names the follow-up that it cannot use, and a class without events', async () => {
    const gaps = { 1: { exposed: null }, 2: { status: null }, 3: { entry: 99 } };
    const changed = rows.map((row) => ({
      ...row,
      status: result.labels[row.id] === 0 && row.status === 2 ? 0 : row.status,
      ...gaps[row.id],
    }));
    const apart = changed.map((row) => ({ ...row, response: row.response + 100 * result.labels[row.id] }));
    const fit = await growthMixture(apart, MODEL);
    expect(messageOf(fit, 'incomplete-follow-up')).toMatch(
      /"status" \(2\).*"exposed".*\(1\).*1 subject whose "exit" is not after their "entry"/,
    );
    expect([fit.regression.rows, fit.labels.includes(-1)]).toEqual([subjects.length - 3, false]);
    expect(messageOf(fit, 'few-events')).toMatch(/"status" = 2 in class 0/);
    const [{ terms, note }] = fit.survival.competingRegressions;
    expect(terms.map(({ term }) => term)).toEqual(['exposed']);
    expect(note).toMatch(/no standard error.*"cluster=1"/);
    expect(fit.regression.terms[0].standardError).toBeGreaterThan(0);
    expectPlainData(fit);
  });

  test('makes no class of a heap of equal times', async () => {
    const { data } = jointCohort(2, { subjects: 400, latestEntry: 0, classes: [CLASSES[1]] });
    const options = { ...PLAIN, ...JOINT, entry: undefined, k: { min: 1, max: 2 }, select: 'bic', starts: 6 };
    const fit = await growthMixture({ ...data, exit: data.exit.map(Math.ceil) }, options);
    expect([fit.k, codesOf(fit)]).toEqual([1, ['coarse-times']]);
  });

  test('without `joint` names it as the remedy for an overlap', async () => {
    const fit = await growthMixture(rows, { ...MODEL, joint: false, standardErrors: false });
    expect(messageOf(fit, 'follow-up-overlap')).toMatch(/set `joint`/);
    expect([fit.joint, fit.format]).toEqual([null, 1]);
    expect(codesOf(result)).not.toContain('follow-up-overlap');
    await expectError(() => predict(fit, rows, { horizon: 2 }), 'invalid-option', /`joint`/);
  });

  test.each([
    [{ survival: undefined }, /`joint` needs `survival`/],
    [{ likelihoodRatioTest: true }, /`likelihoodRatioTest` is not valid with `joint`/],
    [{ landmark: 2 }, /`landmark` is not valid with `joint`/],
    [{ sensitivity: ['exposed'] }, /`sensitivity` is not valid with `joint`/],
  ])('refuses %o', (options, pattern) =>
    expectError(() => growthMixture(rows, { ...MODEL, ...options }), 'invalid-option', pattern),
  );
});

describe('predict', () => {
  const some = rows.filter(({ id }) => id < 12);
  const ids = times(12, (id) => id);

  test("gives the fit's probabilities with the event's columns, and classes without them", async () => {
    const model = JSON.parse(JSON.stringify(result.model));
    expectClose((await predict(model, rows)).posterior, result.posterior, 1e-9);
    const bare = await predict(model, without(some, 'exit', 'status', 'entry', 'exposed'));
    expect(bare.labels).not.toContain(-1);
    expect(bare).not.toHaveProperty('risk');
  });

  test('leaves out the event of a subject without an entry, as the fit does', async () => {
    const gapped = rows.map((row) => (row.id % 20 ? row : { ...row, entry: null }));
    const fit = await growthMixture(gapped, { ...MODEL, starts: 1, standardErrors: false });
    const prediction = await predict(fit, gapped);
    expectClose(prediction.posterior, fit.posterior, 1e-9);
    expect(messageOf(prediction, 'incomplete-follow-up')).toMatch(/13 subjects .*its entry/);
  });

  test('gives the plain risks from the last visit on, whatever the event was', async () => {
    const prediction = await predict(result, some, { horizon: 3 });
    const lasts = ids.map((id) => visitsOf(id).at(-1).time);
    expect(prediction.risks.landmarks).toEqual(lasts);
    expectClose(
      prediction.risks.byCause,
      ids.map((id) => plainRisks(visitsOf(id), result, lasts[id], 3)),
      1e-7,
    );
    expect(prediction.risk).toEqual(prediction.risks.byCause.map(([first]) => first));
    expect(await predict(result, without(some, 'exit', 'status'), { horizon: 3 })).toEqual(prediction);
    expectPlainData(prediction);
  });

  test('leaves out the visits after a landmark', async () => {
    const prediction = await predict(result, some, { horizon: 2, landmark: 4 });
    const early = (id) => visitsOf(id).filter(({ time }) => time <= 4);
    expectClose(
      prediction.risks.byCause,
      ids.map((id) => plainRisks(early(id), result, 4, 2)),
      1e-7,
    );
    expect(codesOf(prediction)).toContain('visits-after-landmark');
  });

  test('gives no risk without a covariate, and warns beyond the follow-up of the fit', async () => {
    const gapped = some.map((row) => ({ ...row, exposed: row.id === 2 ? null : row.exposed }));
    const prediction = await predict(result, gapped, { horizon: 30 });
    expect(prediction.risk.map((risk) => risk === null)).toEqual(ids.map((id) => id === 2));
    expect(codesOf(prediction)).toEqual(expect.arrayContaining(['no-risk', 'extrapolated']));
  });

  test('follows visits that count from entry, and needs a landmark for those on another clock', async () => {
    const options = { ...MODEL, standardErrors: false };
    const sinceEntry = rows.map((row) => ({ ...row, time: row.time - row.entry }));
    const { risks } = await predict(
      await growthMixture(sinceEntry, options),
      sinceEntry.slice(0, some.length),
      { horizon: 3 },
    );
    expectClose(
      risks.landmarks,
      ids.map((id) => visitsOf(id).at(-1).time),
      1e-12,
    );

    const inMonths = rows.map((row) => ({ ...row, time: 12 * row.time, seen: visitsOf(row.id).at(-1).time }));
    const fit = await growthMixture(inMonths, options);
    await expectError(() => predict(fit, inMonths, { horizon: 3 }), 'invalid-option', /needs a `landmark`/);
    const { risk } = await predict(fit, inMonths.slice(0, some.length), { horizon: 3, landmark: 'seen' });
    expectClose(risk, (await predict(result, some, { horizon: 3 })).risk, 1e-3);
  });

  test('says that with one class the visits change no risk', async () => {
    const one = await growthMixture(rows, { ...MODEL, k: 1, standardErrors: false });
    expect(codesOf(await predict(one, some, { horizon: 1 }))).toContain('one-class');
    expect(codesOf(await predict(result, some, { horizon: 1 }))).not.toContain('one-class');
  });

  test('refuses a damaged model', async () => {
    for (const change of [
      { scale: 0 },
      { causes: [1] },
      { adjust: [] },
      { visitClock: 'other' },
      { time: null },
    ]) {
      const model = { ...result.model, joint: { ...result.model.joint, ...change } };
      await expectError(() => predict(model, some, { horizon: 1 }), 'invalid-model');
    }
  });

  test('prints the risks as CSV', () => {
    const [saved, file] = ['result.json', 'new.csv'].map((name) => join(scratchFolder(), name));
    writeFileSync(saved, JSON.stringify(result));
    writeFileSync(file, toCsv(visitsOf(0).slice(0, 1)));
    const [head, row] = lacuna(['predict', saved, file, '--horizon', '2', '--landmark', '5'])
      .stdout.split('\n')
      .map((line) => line.split(','));
    const cells = ['landmark', 'risk', 'risk_2'].map((name) => Number(row[head.indexOf(name)]));
    expectClose(cells, [5, ...plainRisks(visitsOf(0).slice(0, 1), result, 5, 2)], 1e-7);
  });
});
