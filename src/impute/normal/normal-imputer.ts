// The normal model from end to end: choose a prior that the data can bear, find its mode, run the chains.
import type { Variable } from '../../data/variable.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, rounded } from '../../runtime/words.js';
import type { Chain } from '../chains.js';
import type { Constraint } from '../constraints.js';
import { type ParameterDraw, augmentationTask } from './augmentation.js';
import { type NormalEstimate, emTask, toEstimate } from './em.js';
import { type NormalData, layOut } from './layout.js';

export interface NormalModel {
  /** The weight of the ridge prior, in rows; 0 is the Jeffreys prior. */
  ridge: number;
  /** Null where the likelihood has no maximum, as with collinear columns. */
  maximumLikelihood: NormalEstimate | null;
  /** Where every chain starts. */
  posteriorMode: NormalEstimate;
  /** Per imputation. */
  draws: ParameterDraw[];
}

export interface NormalSettings {
  imputations: number;
  burnIn: number;
  ridge?: number;
  constraints: Constraint[];
}

interface Prior {
  ridge: number;
  warning?: Warning;
}

function ridgePrior(ridge: number, code: string, cause: string): Prior {
  const message =
    `${cause}, so the normal model uses a ridge prior worth ${rounded(ridge)} rows, which shrinks correlations ` +
    'toward 0.';
  return { ridge, warning: { code, message } };
}

/** The priors to try, weakest first. */
function priorsFor({ n, d, leastObserved, leastTogether }: NormalData, given: number | undefined): Prior[] {
  if (given !== undefined) return n + given > d ? [{ ridge: given }] : [];
  const stronger = (first: number, code: string, cause: string) =>
    [1, 10, 100, 1000].map((factor) => ridgePrior(first * factor, code, cause));
  if (leastObserved <= d + 1) {
    const rows =
      leastObserved === n
        ? `only ${counted(n, 'row')}`
        : `a column with only ${counted(leastObserved, 'value')}`;
    return stronger(d, 'more-columns-than-rows', `The data have ${counted(d, 'column')} and ${rows}`);
  }
  if (leastTogether < 3)
    return stronger(Math.max(1, n / 100), 'ridge', 'Some columns are hardly ever observed together');
  return [{ ridge: 0 }, ...stronger(n / 1000, 'ridge', 'Some columns are nearly or exactly collinear')];
}

const stepOperationsOf = ({ d, gapRows }: NormalData) => d * d * d + gapRows.length * (4 * d + 200);

/** `withLikelihood` also finds the maximum likelihood estimate, which the chains do not need. */
export async function imputeNormal(
  variables: readonly Variable[],
  { imputations, burnIn, constraints, ridge: given }: NormalSettings,
  job: Job,
  withLikelihood: boolean,
): Promise<{ chains: Chain[]; normalModel: NormalModel; warnings: Warning[] }> {
  const data = layOut(variables);
  const stepOperations = stepOperationsOf(data);
  const estimate = (ridge: number | null) =>
    job.runSingle('estimating', emTask, { data, ridge }, 30 * stepOperations);

  for (const { ridge, warning } of priorsFor(data, given)) {
    const start = await estimate(ridge);
    if (!start) continue;
    const shared = { data, start, ridge, burnIn, constraints, seed: job.seed };
    const chains = await job.run({
      name: 'imputing',
      task: augmentationTask,
      inputs: Array.from({ length: imputations }, (_, imputation) => () => ({ ...shared, imputation })),
      operations: imputations * burnIn * stepOperations,
    });
    if (!chains.every((chain) => chain !== null)) continue;
    const likelihood = withLikelihood && !warning ? await estimate(null) : null;
    const normalModel = {
      ridge,
      maximumLikelihood: likelihood && toEstimate(likelihood, data),
      posteriorMode: toEstimate(start, data),
      draws: chains.map(({ draw }) => draw),
    };
    return { chains, normalModel, warnings: warning ? [warning] : [] };
  }
  throw cannotEstimate(data, given);
}

function cannotEstimate({ n, d }: NormalData, given?: number): LacunaError {
  const remedy =
    given === undefined
      ? 'Leave out columns that repeat others'
      : `Raise \`ridge\` (now ${given}) or leave it unset`;
  return new LacunaError(
    'fit-failed',
    `The covariance of ${counted(d, 'column')} cannot be estimated from these ${counted(n, 'row')}. ${remedy}.`,
  );
}

/** The maximum likelihood estimate or, where there is none, the mode under a ridge prior. */
export async function estimateNormal(
  variables: readonly Variable[],
  job: Job,
): Promise<{ estimate: NormalEstimate; warnings: Warning[] }> {
  const data = layOut(variables);
  for (const { ridge, warning } of priorsFor(data, undefined)) {
    const fit = await job.runSingle(
      'estimating',
      emTask,
      { data, ridge: ridge || null },
      30 * stepOperationsOf(data),
    );
    if (fit) return { estimate: toEstimate(fit, data), warnings: warning ? [warning] : [] };
  }
  throw cannotEstimate(data);
}
