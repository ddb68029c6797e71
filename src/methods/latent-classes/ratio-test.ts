// The parametric bootstrap test of k classes against one fewer (McLachlan 1987).
import type { Cases, Design } from '../../cluster/latent-classes/design.js';
import { type ClassSettings, stepOperations } from '../../cluster/latent-classes/fit.js';
import { classRatioTask } from '../../cluster/latent-classes/resample.js';
import type { Job } from '../../runtime/job.js';
import type { KRange } from '../choose-k/k-range.js';

export interface RatioTest {
  /** Against k − 1, with the covariance model that was chosen. */
  k: number;
  /** Twice the gain in log-likelihood. */
  statistic: number;
  pValue: number;
  /** Those in which both models could be fitted. */
  replicates: number;
}

const REPLICATES = 99;
const LEVEL = 0.05;

/** The data and the replicates are fitted alike. It goes up from the least k, and stops at the first that is not needed. */
export async function testRatios(
  job: Job,
  {
    cases,
    design: chosen,
    range,
    settings,
  }: { cases: Cases; design: Design; range: KRange; settings: ClassSettings },
  replicates: number | true,
): Promise<RatioTest[]> {
  const count = replicates === true ? REPLICATES : replicates;
  const tests: RatioTest[] = [];
  for (let k = Math.max(2, range.min); k <= range.max; k++) {
    const design = { ...chosen, k: k - 1 };
    const name = `likelihood-ratio test of k = ${k}`;
    const operations = 100 * settings.starts * cases.weights.length * stepOperations(design);
    const observed = await job.runSingle(name, classRatioTask, { cases, design, settings }, operations);
    if (!observed) break;
    const drawn = await job.run({
      name,
      task: classRatioTask,
      inputs: Array.from({ length: count }, (_, at) => () => ({
        cases,
        design,
        from: { fit: observed.fewer, replicate: at },
        settings,
      })),
      operations: count * operations,
    });
    const ratios = drawn.flatMap((each) => each?.ratio ?? []);
    const pValue = (1 + ratios.filter((ratio) => ratio >= observed.ratio).length) / (1 + ratios.length);
    tests.push({ k, statistic: observed.ratio, pValue, replicates: ratios.length });
    if (pValue > LEVEL) break;
  }
  return tests;
}
