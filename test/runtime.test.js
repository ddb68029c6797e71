import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { fuzzyCMeans, miFuzzy, simulate, useWasm } from '../dist/index.js';
import { withScope } from '../src/runtime/memory.js';
import { Random, normalBlock } from '../src/runtime/random.js';
import { answer, callFor } from '../src/runtime/task.js';
import { expectError, fc } from './support/checks.js';
import { inProject } from './support/data.js';
import * as plain from './support/plain.js';

const data = simulate.trial({ rows: 300, missing: 0.1 });
const options = { exclude: ['truth'], k: { min: 2, max: 5 }, imputations: 4, replicates: 2, bootstraps: 4 };

describe('workers', () => {
  test('any number gives the same bits, and another seed does not', async () => {
    const [none, one, two] = await Promise.all(
      [0, 1, 2].map((workers) => miFuzzy(data, { ...options, workers })),
    );
    expect(one).toStrictEqual(none);
    expect(two).toStrictEqual(none);
    expect((await miFuzzy(data, { ...options, seed: 2 })).memberships).not.toEqual(none.memberships);
  });

  test.each([0, 2])(
    'aborting one of several fits leaves the others as they would be (%i workers)',
    async (workers) => {
      const alone = await miFuzzy(data, { ...options, workers });
      const controller = new AbortController();
      let lateReports = 0;
      const onProgress = ({ stage, completed }) => {
        if (controller.signal.aborted) lateReports++;
        if (stage === 'clustering' && completed === 3) controller.abort();
      };
      const [first, , third] = await Promise.all([
        miFuzzy(data, { ...options, workers }),
        expectError(
          () => miFuzzy(data, { ...options, workers, onProgress, signal: controller.signal }),
          'aborted',
        ),
        miFuzzy(data, { ...options, workers }),
      ]);
      expect([first, third, lateReports]).toEqual([alone, alone, 0]);
    },
  );

  test('an abort ends a task that would run for hours', async () => {
    const wide = simulate.blobs({ rows: 3000, dimensions: 100, missing: 0.1 });
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === 'imputing' && setTimeout(() => controller.abort(), 100);
    await expectError(
      () => miFuzzy(wide, { burnIn: 100_000, workers: 1, onProgress, signal: controller.signal }),
      'aborted',
    );
  });

  test('a field that an input shares with the one before is not sent again, and the task still gets it', () => {
    const tasks = [{ name: 'echo', run: (input) => input }];
    const field = fc.constantFrom([1], [2], { table: [3] }, 4, undefined);
    const inputs = fc.oneof(fc.record({ a: field, b: field }, { requiredKeys: [] }), fc.constant([5]));
    fc.assert(
      fc.property(fc.array(inputs), (all) =>
        all.forEach((input, at) => {
          const call = callFor('echo', input, all[at - 1]);
          if (typeof input.a === 'object' && input.a === all[at - 1]?.a)
            expect(call.input).not.toHaveProperty('a');
          expect(answer(tasks, structuredClone(call))).toEqual({ output: input });
        }),
      ),
    );
  });

  test('a signal that is already aborted rejects', () =>
    expectError(() => miFuzzy(data, { signal: AbortSignal.abort() }), 'aborted'));

  test('progress counts each stage from 0 to its total', async () => {
    const reports = [];
    await miFuzzy(data, { ...options, workers: 2, onProgress: (progress) => reports.push(progress) });
    const counts = (name) =>
      reports.filter(({ stage }) => stage === name).map(({ completed, total }) => `${completed}/${total}`);
    expect(counts('imputing')).toEqual(['0/4', '1/4', '2/4', '3/4', '4/4']);
    expect(counts('clustering').at(-1)).toBe('16/16');
  });

  const visits = simulate.growth({ subjects: 60 });
  test.each([
    ['miFuzzy', data, options, 'clustering'],
    ['miFuzzy', data, { ...options, sensitivity: [Object.keys(data)[1]], deltas: [1] }, 'clustering'],
    ['miKMeans', data, { exclude: ['truth'], imputations: 3 }, 'searching'],
    ['incompleteFuzzy', data, { exclude: ['truth'], k: { max: 3 } }, 'clustering'],
    [
      'latentClasses',
      simulate.mixed({ rows: 150 }),
      { exclude: ['truth'], k: { max: 2 }, starts: 3, likelihoodRatioTest: 19 },
      'fitting',
    ],
    [
      'zeroInflated',
      simulate.lognormal({ rows: 150 }),
      { exclude: ['truth'], covariance: 'EII' },
      'fitting mixtures',
    ],
    ['clusterTrajectories', visits, { k: { max: 3 } }, 'clustering'],
    ['growthMixture', visits, { k: { max: 2 } }, 'fitting'],
  ])(
    'the fraction of %s rises through the whole job, and leaves room after its search',
    async (name, table, given, search) => {
      const reports = [];
      await lacuna[name](table, {
        ...given,
        bootstraps: 4,
        onProgress: (progress) => reports.push(progress),
      });
      const fractions = reports.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions[0]).toBe(0);
      expect(fractions.at(-1)).toBeLessThanOrEqual(1);
      expect(fractions.at(-1)).toBeGreaterThan(0.25);
      const own = reports.filter(({ stage }) => stage === search).map(({ fraction }) => fraction);
      expect(own.at(-1)).toBeGreaterThan(own[0]);
      expect(own.at(-1)).toBeLessThan(fractions.at(-1));
    },
  );

  test('an error in onProgress rejects the fit with that error', async () => {
    const error = new Error('mine');
    const onProgress = ({ completed }) => {
      if (completed > 0) throw error;
    };
    await expect(miFuzzy(data, { ...options, workers: 2, onProgress })).rejects.toBe(error);
  });

  test('a program that used them exits by itself, and Math.random is left alone', () => {
    const program = `
      const { random } = Math;
      const { fuzzyCMeans } = await import(${JSON.stringify(pathToFileURL(inProject('dist/index.js')))});
      let threads = 0;
      process.on('worker', () => threads++);
      const { sizes } = await fuzzyCMeans([[0], [1], [9]], { k: 2, workers: 2 });
      console.log(JSON.stringify([sizes, threads, random === Math.random, process.getActiveResourcesInfo().includes('Timeout')]));`;
    const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect([status, JSON.parse(stdout)]).toEqual([0, [[2, 1], 1, true, false]]);
  });
});

describe('memory', () => {
  test('a small result is intact after a large fit has grown the memory', async () => {
    const small = await miFuzzy(data, { ...options, workers: 0 });
    const copy = structuredClone(small);
    await fuzzyCMeans(simulate.blobs({ rows: 100_000, dimensions: 20 }), {
      k: 3,
      starts: 1,
      workers: 0,
      exclude: ['truth'],
    });
    expect(small).toStrictEqual(copy);
  });

  test('a scope gives its memory back when it returns or throws, and hands it out zeroed', () => {
    const first = withScope((scope) => scope.floatsFrom([1, 2, 3]).pointer);
    expect(() => withScope((scope) => scope.floats(100) && JSON.parse(''))).toThrow(SyntaxError);
    withScope((scope) => {
      const block = scope.floats(3);
      expect([block.pointer, [...block.view]]).toEqual([first, [0, 0, 0]]);
    });
  });

  test('a view survives growth, and kernels reach past 2 GiB', () => {
    withScope((scope) => {
      const low = scope.floatsFrom([1, 2]);
      const empty = scope.floats(0);
      scope.scratch(2 ** 28);
      expect(() => empty.view.set([])).not.toThrow();
      const high = scope.floatsFrom([3, 4]);
      expect(high.pointer).toBeGreaterThan(2 ** 31);
      const out = scope.floats(1);
      scope.kernels.multiplyVector(high.pointer, 1, 2, high.pointer, out.pointer);
      expect([[...low.view], out.view[0]]).toEqual([[1, 2], 25]);
    });
  });

  test('a trap, or a request past 4 GB, is a LacunaError', async () => {
    const pastTheEnd = (scope) =>
      scope.kernels.multiplyVector(2 ** 32 - 8, 1, 2, 2 ** 32 - 8, scope.floats(1).pointer);
    await expectError(() => withScope(pastTheEnd), 'internal');
    await expectError(() => withScope((scope) => scope.floats(2 ** 30)), 'too-large', /8\.59 GB/);
  });
});

describe('random draws', () => {
  const COUNT = 200_000;
  const draw = (make) => {
    const random = new Random(1, 'test');
    return plain.times(COUNT, () => make(random));
  };
  const fromKernel = () =>
    withScope((scope) => {
      const block = normalBlock(scope, COUNT);
      new Random(1, 'test').fillNormal(scope, block);
      return [...block.view];
    });

  test.each([
    ['normal', () => draw((random) => random.normal()), 0, 1],
    ['normal in bulk', fromKernel, 0, 1],
    ['chi-square(1)', () => draw((random) => random.chiSquare(1)), 1, 2],
    ['chi-square(40)', () => draw((random) => random.chiSquare(40)), 40, 80],
    ['Poisson(3)', () => draw((random) => random.poisson(3)), 3, 3],
    ['Poisson(500)', () => draw((random) => random.poisson(500)), 500, 500],
  ])('%s has its mean and variance', (_, make, mean, variance) => {
    const values = make();
    expect(Math.abs(plain.mean(values) - mean) / Math.sqrt(variance / COUNT)).toBeLessThan(4);
    expect(Math.abs(plain.sd(values) ** 2 / variance - 1)).toBeLessThan(4 * Math.sqrt(14 / COUNT));
  });

  test('the bulk kernel is the Box-Muller transform', () => {
    const [u, , v] = draw((random) => random.uniform());
    const [cosine, , sine] = fromKernel();
    const [radius, angle] = [Math.sqrt(-2 * Math.log(1 - u)), 2 * Math.PI * (v - 0.5)];
    expect(Math.hypot(cosine - radius * Math.cos(angle), sine - radius * Math.sin(angle))).toBeLessThan(
      1e-10,
    );
  });

  test('streams for neighbouring seeds and tasks are unrelated', () => {
    const firsts = (make) => plain.times(5000, (index) => make(index).uniform());
    for (const values of [
      firsts((seed) => new Random(seed, 'a')),
      firsts((task) => new Random(1, 'a', task)),
    ]) {
      expect(Math.abs(plain.correlation(values.slice(1), values.slice(0, -1)))).toBeLessThan(
        4 / Math.sqrt(5000),
      );
    }
  });
});

test('useWasm refuses bytes, and the kernels of another version', async () => {
  const empty = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
  await expectError(() => useWasm(empty), 'invalid-option', /no compiled module/);
  await expectError(() => useWasm(new WebAssembly.Module(empty)), 'invalid-option', /other kernels/);
});
