// The parametric bootstrap test of k classes against one fewer (McLachlan 1987).
import type { KRange } from '../cluster/k-range.js';
import type { DesignOptions } from '../prepare/design.js';
import { type Weights, checkListable } from '../prepare/weights.js';
import { LacunaError } from '../runtime/errors.js';
import type { Stages } from '../runtime/forecast.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import { withRepeats } from '../statistics/sampling.js';
import { type Dataset, compacted, pickRows } from './dataset.js';
import { type Fit, type FitRequest, fitMixture } from './fit.js';
import { blockInputs, layoutOf, stepOperations } from './layout.js';
import { membershipModel } from './membership/index.js';
import { range } from './parameters.js';
import { PRECISION, withPrecision } from './search.js';

export interface RatioTest {
  /** Against k − 1, with the model that was chosen. */
  k: number;
  /** Twice the gain in log-likelihood. */
  statistic: number;
  pValue: number;
  /** Those in which both models could be fitted. */
  replicates: number;
}

const REPLICATES = 99;
const LEVEL = 0.05;

type NullFit = Pick<Fit, 'mixture' | 'estimates'>;

/** Data from a fitted mixture: a row for each subject of `like`, whose weights are whole, with what they were seen on. */
export function sampleMixture(like: Dataset, { mixture, estimates }: NullFit, random: Random): Dataset {
  const rows = withRepeats(range(like.weights.length), like.weights.map(Math.round));
  const data = { ...pickRows(like, rows), weights: new Float64Array(rows.length).fill(1) };
  const parameters = layoutOf(mixture).membership;
  const classes = membershipModel(mixture).sample({ ...data, mixture, parameters }, estimates.values, random);
  const factor = mixture.factors?.at(0);
  const scores = factor && rows.map(() => factor.nodes[random.category(factor.weights)]);
  for (const { kind, input } of blockInputs(data, mixture)) {
    const drawn = kind.sample(input, estimates.values, classes, random, scores);
    input.spec.indicators.forEach((j, at) => (data.indicators[j] = drawn[at]));
  }
  return data;
}

/** For the request's k classes against one more: on its data, or on a replicate that is drawn from the null fit to them. */
type RatioRequest = FitRequest & { drawn?: { from: NullFit; replicate: number } };

/** Twice the gain in log-likelihood from one more class, and the fit without it. Null if either collapses. */
function likelihoodRatio({ drawn, ...request }: RatioRequest): { ratio: number; nullFit: NullFit } | null {
  const { mixture, settings } = request;
  const random = new Random(settings.seed, `likelihood ratio at ${mixture.k}`, drawn?.replicate ?? 0);
  const data = drawn ? compacted(sampleMixture(request.data, drawn.from, random)) : request.data;
  const [fewer, more] = [mixture.k, mixture.k + 1].map((k) =>
    fitMixture({ ...request, data, mixture: { ...mixture, k } }),
  );
  if (fewer.estimates.collapsed || more.estimates.collapsed) return null;
  const nullFit = { mixture: fewer.mixture, estimates: fewer.estimates };
  return { ratio: 2 * (more.logLikelihood - fewer.logLikelihood), nullFit };
}

export const ratioTask = { name: 'a likelihood ratio of mixtures', run: likelihoodRatio };

const stageAt = (k: number) => `likelihood-ratio test of k = ${k}`;

/** At each k the data and then the replicates. Most tests stop by k = 4. */
export function ratioStages({
  likelihoodRatioTest: asked,
}: {
  likelihoodRatioTest?: number | boolean;
}): Stages {
  const count = asked === true ? REPLICATES : Number(asked ?? 0);
  return (count > 0 ? [2, 3, 4] : []).flatMap((k): Stages => [
    [stageAt(k), k],
    [stageAt(k), k * count],
  ]);
}

export function checkRatioTest(
  { likelihoodRatioTest: asked, strata, psu }: DesignOptions & { likelihoodRatioTest: number | boolean },
  weights: Weights | undefined,
  imputed = false,
): void {
  const obstacle = [
    imputed && 'data that are already imputed',
    weights?.option === 'samplingWeights' && '`samplingWeights`, which are not counts of subjects',
    psu !== undefined && '`psu`, since its replicates draw independent subjects',
    strata !== undefined && '`strata`, since its replicates draw a simple random sample',
  ].find(Boolean);
  if (asked && obstacle)
    throw new LacunaError(
      'invalid-option',
      `\`likelihoodRatioTest\` is not valid for ${obstacle}. Leave it out.`,
    );
  if (asked) checkListable(weights, '`likelihoodRatioTest`');
}

/**
 * The data and the replicates are fitted alike, by the `request` at each k. The tests go up from the least k, and stop at
 * the first that is not needed. Null if none was `asked` for.
 */
export async function testRatios(
  job: Job,
  request: FitRequest,
  { min, max }: KRange,
  asked: number | boolean,
): Promise<RatioTest[] | null> {
  if (!asked) return null;
  const count = asked === true ? REPLICATES : asked;
  const settings = withPrecision(request.settings, PRECISION.starts, request.data);
  const tests: RatioTest[] = [];
  for (let k = Math.max(2, min); k <= max; k++) {
    const name = stageAt(k);
    const atK = { ...request, settings, mixture: { ...request.mixture, k: k - 1 } };
    const operations = 100 * settings.starts * stepOperations(atK.data, atK.mixture);
    const observed = await job.runSingle(name, ratioTask, atK, operations);
    if (!observed) break;
    const inputs = range(count).map((replicate) => () => ({
      ...atK,
      drawn: { from: observed.nullFit, replicate },
    }));
    const replicates = await job.run({ name, task: ratioTask, inputs, operations: count * operations });
    const ratios = replicates.flatMap((each) => each?.ratio ?? []);
    const pValue = (1 + ratios.filter((ratio) => ratio >= observed.ratio).length) / (1 + ratios.length);
    tests.push({ k, statistic: observed.ratio, pValue, replicates: ratios.length });
    if (pValue > LEVEL) break;
  }
  return tests;
}
