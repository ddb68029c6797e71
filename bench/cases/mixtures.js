import {
  POISSON_VARIANT,
  VVV_VARIANT,
  estimatorFor,
  fromLevelStart,
  plainStep,
  runEm,
} from '../../build/internals.js';
import { simulate } from '../../dist/index.js';
import { toCsv } from '../../dist/io.js';
import { generated, loadTable, speedup, testData, timeWarm } from '../support.js';

export const POISSON = testData('sim-poisson-equal.csv.gz');
export const lognormalFile = () =>
  generated('lognormal.csv', () => [
    toCsv(simulate.lognormal({ rows: 100_000, k: 3, zeroInflation: 0, separation: 2 })),
  ]);

const onFile = async (path, ...rest) => fromLevelStart(await loadTable(path), ...rest);
const poisson = (work) => () => onFile(POISSON, 'poisson', POISSON_VARIANT, work);
const withLikelihood = (step) => ({ ...timeWarm(step), note: `log-likelihood ${step().toFixed(4)}` });
const GAIN = 1e-5;

/** Plain EM runs until a step gains less than GAIN; the accelerated one is then stopped as soon as it is as high. */
function stepsToConverge({ engine, structure, variant, mixture }) {
  const started = performance.now();
  let [plain, logLikelihood] = [0, -Infinity];
  for (
    let current = mixture, gain = Infinity;
    gain >= GAIN;
    current = engine.maximize(current, variant), plain++
  ) {
    const next = engine.expect(current);
    [gain, logLikelihood] = [next - logLikelihood, next];
  }
  const after = (maxIterations) =>
    runEm(estimatorFor(engine, structure, variant), mixture, { maxIterations, gain: 0 });
  let [low, high] = [1, plain];
  while (high - low > 3) {
    const middle = (low + high) >> 1;
    [low, high] = after(middle).logLikelihood >= logLikelihood ? [low, middle] : [middle, high];
  }
  const reached = after(high);
  const note = `to log-likelihood ${logLikelihood.toFixed(4)}: ${plain} plain E-steps, ${reached.iterations} accelerated`;
  return { seconds: (performance.now() - started) / 1000, share: reached.iterations / plain, note };
}

export const mixtureCases = [
  {
    name: 'poisson-e-step',
    title:
      'one Poisson E-step on sim-poisson-equal, k = 2, by pattern, equal rows merged in both, one thread',
    contenders: [
      { name: 'Lacuna', run: poisson(({ engine, mixture }) => withLikelihood(() => engine.expect(mixture))) },
      {
        name: 'plain TypeScript',
        run: poisson(({ rows, mixture }) => withLikelihood(plainStep(rows, mixture))),
      },
    ],
    ratios: [speedup('Lacuna', 'plain TypeScript')],
  },
  {
    name: 'poisson-acceleration',
    title: 'E-steps to the same likelihood on that file, from the same start',
    contenders: [{ name: 'both', run: poisson(stepsToConverge) }],
    ratios: [
      { name: 'accelerated over plain', value: (figures) => figures('both').share, usual: 0.2, isCost: true },
    ],
  },
  {
    name: 'lognormal-iteration',
    title: 'one log-normal VVV iteration, 100,000 × 3 without zeros, k = 3, one thread',
    contenders: [
      {
        name: 'Lacuna',
        prepare: lognormalFile,
        run: () =>
          onFile(lognormalFile(), 'lognormal', VVV_VARIANT, ({ engine, mixture, variant }) =>
            timeWarm(() => [engine.expect(mixture), engine.maximize(mixture, variant)]),
          ),
      },
      { name: 'mclust', r: { script: 'mclust.R', args: () => [lognormalFile(), 3], packages: ['mclust'] } },
    ],
    ratios: [speedup('Lacuna', 'mclust', 11)],
  },
];
