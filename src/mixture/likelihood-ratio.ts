// The parametric bootstrap test of k classes against one fewer (McLachlan 1987).
import { type Weights, checkListable } from '../prepare/weights.js';
import { LacunaError } from '../runtime/errors.js';
import type { Stages } from '../runtime/forecast.js';
import type { Job } from '../runtime/job.js';
import type { Task } from '../runtime/task.js';
import type { KRange } from '../cluster/k-range.js';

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

/** Twice the gain in log-likelihood from one more class, and the fit without it. Null if either collapses. */
export type Ratio<Fit> = { ratio: number; fewer: Fit } | null;

export interface RatioPlan<Input, Fit> {
  task: Task<Input, Ratio<Fit>>;
  /** For k classes against one more: on the data, or on a draw from a fit to them. */
  inputFor(k: number, from?: { fit: Fit; replicate: number }): Input;
  /** Of one such pair of fits, roughly. */
  operations(k: number): number;
}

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

export function checkRatioTest(asked: unknown, weights: Weights | undefined, imputed = false): void {
  const obstacle = imputed
    ? 'data that are already imputed'
    : weights?.option === 'samplingWeights' && '`samplingWeights`, which are not counts of subjects';
  if (asked && obstacle)
    throw new LacunaError(
      'invalid-option',
      `\`likelihoodRatioTest\` is not valid for ${obstacle}. Leave it out.`,
    );
  if (asked) checkListable(weights, '`likelihoodRatioTest`');
}

/** The data and the replicates are fitted alike. It goes up from the least k, and stops at the first that is not needed. */
export async function testRatios<Input, Fit>(
  job: Job,
  plan: RatioPlan<Input, Fit>,
  range: KRange,
  replicates: number | true,
): Promise<RatioTest[]> {
  const { task } = plan;
  const count = replicates === true ? REPLICATES : replicates;
  const tests: RatioTest[] = [];
  for (let k = Math.max(2, range.min); k <= range.max; k++) {
    const name = stageAt(k);
    const operations = plan.operations(k - 1);
    const observed = await job.runSingle(name, task, plan.inputFor(k - 1), operations);
    if (!observed) break;
    const drawn = await job.run({
      name,
      task,
      inputs: Array.from(
        { length: count },
        (_, replicate) => () => plan.inputFor(k - 1, { fit: observed.fewer, replicate }),
      ),
      operations: count * operations,
    });
    const ratios = drawn.flatMap((each) => each?.ratio ?? []);
    const pValue = (1 + ratios.filter((ratio) => ratio >= observed.ratio).length) / (1 + ratios.length);
    tests.push({ k, statistic: observed.ratio, pValue, replicates: ratios.length });
    if (pValue > LEVEL) break;
  }
  return tests;
}
