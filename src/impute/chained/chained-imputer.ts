import type { Variable } from '../../data/variable.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { showAll } from '../../runtime/words.js';
import type { Chain } from '../chains.js';
import type { ValueLimits } from '../constraints.js';
import { chainOperations, chainedTask } from './chain.js';
import { type ChainedOptions, type Equation, planChains } from './plan.js';

export async function imputeChained(
  variables: readonly Variable[],
  settings: ChainedOptions & { imputations: number; burnIn: number; constraints: ValueLimits[] },
  job: Job,
): Promise<{ chains: Chain[]; equations: Equation[]; warnings: Warning[] }> {
  const { imputations, burnIn, constraints } = settings;
  const { plan, equations, warnings } = planChains(variables, settings, constraints);
  const shared = { plan, burnIn, seed: job.seed, purpose: 'chained equations' };
  const chains = await job.run({
    name: 'imputing',
    task: chainedTask,
    inputs: Array.from({ length: imputations }, (_, imputation) => () => ({ ...shared, imputation })),
    operations: imputations * chainOperations(plan, burnIn),
  });
  const collinear = [...new Set(chains.flatMap((chain) => chain.collinear))].map((j) => variables[j].name);
  if (collinear.length > 0) {
    const message = `The regressions for ${showAll(collinear)} have nearly or exactly collinear columns. A small ridge kept them solvable, but the chains may mix slowly: leave out a column that repeats others.`;
    warnings.push({ code: 'ridge', message });
  }
  return { chains, equations, warnings };
}
