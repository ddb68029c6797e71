import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect } from 'vitest';

fc.configureGlobal({ seed: 20_160_601 });
export { fc };

/** Leaves out the test for structure and the bootstrap, which take most of the time of a small job. */
export const FIT_ONLY = { structure: false, bootstraps: 0 };
export const FIT_ONLY_FLAGS = ['--no-structure', '--bootstraps', '0'];

/** Numbers, or nested lists of them, agree to `tolerance`: relative above 1, absolute below. */
export function expectClose(actual, expected, tolerance = 1e-6) {
  if (typeof expected === 'number') {
    if (typeof actual !== 'number') expect.fail(`${actual} is not a number like ${expected}`);
    const error = Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
    if (!(error <= tolerance)) expect.fail(`${actual} is not within ${tolerance} of ${expected}`);
    return;
  }
  if (actual?.length !== expected.length) expect(actual).toHaveLength(expected.length);
  expected.forEach((value, index) => expectClose(actual[index], value, tolerance));
}

/** `action` throws or rejects with a LacunaError that has this code and a message like each pattern. */
export async function expectError(action, code, ...patterns) {
  const error = await Promise.resolve()
    .then(action)
    .then(
      () => expect.fail('nothing was thrown'),
      (thrown) => thrown,
    );
  expect({ name: error.name, code: error.code }, error.stack).toEqual({ name: 'LacunaError', code });
  for (const pattern of patterns) expect(error.message).toMatch(pattern);
}

/** NaN, Infinity, undefined, −0 and typed arrays would all come back changed. */
export function expectPlainData(result) {
  const copy = JSON.parse(JSON.stringify(result));
  // Node's comparison is as strict and far quicker. Vitest's shows where the difference is.
  if (!isDeepStrictEqual(copy, result)) expect(copy).toStrictEqual(result);
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** What holds for the result of every method. */
export function expectValidClustering(result, subjects) {
  expectPlainData(result);
  const { k, ids, labels, certainty, sizes, excluded, selection } = result;
  for (const list of [ids, labels, certainty]) expect(list).toHaveLength(subjects);
  expect(labels.every((label) => Number.isInteger(label) && label >= -1 && label < sizes.length)).toBe(true);
  expect(sizes).toEqual(sizes.map((_, c) => labels.filter((label) => label === c).length));
  expect(sizes.slice(0, k)).not.toContain(0);
  expect(result.stability).toHaveLength(sizes.length);
  expect(result.stability.every((value) => value === null || (value > 0 && value <= 1))).toBe(true);
  expect(codesOf(result).includes('no-structure')).toBe(result.structure?.found === false);
  // With weights, classes are in the order of their weight.
  if (!result.settings.samplingWeights)
    expect(sizes.slice(0, k)).toEqual(sizes.slice(0, k).toSorted((a, b) => b - a));
  expect(excluded.map(({ id }) => id)).toEqual(ids.filter((_, row) => labels[row] === -1));
  expect(certainty.every((value, row) => (labels[row] < 0 ? value === null : value >= 0 && value <= 1))).toBe(
    true,
  );
  expect(selection.length).toBeGreaterThan(0);
  const codes = codesOf(result);
  if (!codes.includes('collapsed')) expect(result.converged).toBe(!codes.includes('not-converged'));
}

/** Awaits a result, or returns undefined for a LacunaError that blames the input. Anything else fails the test. */
export async function unlessRefused(action) {
  try {
    return await action();
  } catch (error) {
    if (error.name !== 'LacunaError' || ['internal', 'worker-failed'].includes(error.code)) throw error;
    return undefined;
  }
}

const awkwardCell = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: 0, max: 3 }) },
  { weight: 4, arbitrary: fc.integer({ min: -1000, max: 1000 }).map((value) => value / 100) },
  { weight: 2, arbitrary: fc.constant(null) },
  { weight: 1, arbitrary: fc.constantFrom(1e12, -1e-12, 1e5) },
);

/** Rows of numbers with gaps, ties and outliers. */
export const smallTables = fc.integer({ min: 1, max: 5 }).chain((width) =>
  fc.array(fc.array(awkwardCell, { minLength: width, maxLength: width }), {
    minLength: 1,
    maxLength: 30,
    size: 'max',
  }),
);

/** The sentence that names the best k, the table by k and the list of fits agree. */
export function expectOneSetOfFigures({ reason, selection, fits = [], k, logLikelihood }) {
  const [, one, named, criterion] = /(?:(One) class|k = (\d+)) has the best (\w+)/.exec(reason);
  const scores = selection.map((row) => row[criterion.toLowerCase()] ?? -Infinity);
  expect(selection[scores.indexOf(Math.max(...scores))].k).toBe(one ? 1 : Number(named));
  expect(selection.find((row) => row.k === k).logLikelihood).toBe(logLikelihood);
  for (const fit of fits.filter(({ listed }) => listed))
    expect(selection.find((row) => row.k === fit.k).bic).toBe(fit.bic);
}
