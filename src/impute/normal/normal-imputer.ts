// The normal model from end to end: choose a prior that the data can bear, find its mode, run the chains.
import type { Variable } from '../../data/variable.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import type { Chain } from '../chains.js';
import type { ValueLimits } from '../constraints.js';
import { type ParameterDraw, augmentationTask } from './chain.js';
import { type EmFit, type NormalEstimate, emTask, toEstimate } from './em.js';
import { type NormalData, layOut } from './layout.js';
import { cannotEstimate, priorsFor } from './priors.js';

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
  /** Whether the normal model's chains may stop short of `burnIn`. */
  shorten?: boolean;
  ridge?: number;
  constraints: ValueLimits[];
}

// A chain forgets its start at the rate at which EM converges (Schafer 1997, section 4.4). EM goes on to 1e-10, so
// after half as many iterations about 1e-5 of the start is left.
const chainLengthFor = ({ iterations }: EmFit) => Math.max(20, Math.ceil(iterations / 2));

export const stepOperations = ({ d, gapRows }: NormalData) => d * d * d + gapRows.length * (4 * d + 200);

const fitByEm = (job: Job, data: NormalData, ridge: number | null) =>
  job.runSingle('estimating', emTask, { data, ridge }, 30 * stepOperations(data));

/** `withLikelihood` also finds the maximum likelihood estimate, which the chains do not need. */
export async function imputeNormal(
  variables: readonly Variable[],
  { imputations, burnIn: longest, shorten, constraints, ridge: given }: NormalSettings,
  job: Job,
  withLikelihood: boolean,
): Promise<{ chains: Chain[]; burnIn: number; normalModel: NormalModel; warnings: Warning[] }> {
  const data = layOut(variables);
  for (const { ridge, warning } of priorsFor(data, given)) {
    const start = await fitByEm(job, data, ridge);
    if (!start) continue;
    const burnIn = shorten ? Math.min(longest, chainLengthFor(start)) : longest;
    const shared = { data, start, ridge, burnIn, constraints, seed: job.seed };
    const chains = await job.run({
      name: 'imputing',
      task: augmentationTask,
      inputs: Array.from({ length: imputations }, (_, imputation) => () => ({ ...shared, imputation })),
      operations: imputations * burnIn * stepOperations(data),
    });
    if (!chains.every((chain) => chain !== null)) continue;
    const likelihood = withLikelihood && !warning ? await fitByEm(job, data, null) : null;
    const normalModel = {
      ridge,
      maximumLikelihood: likelihood && toEstimate(likelihood, data),
      posteriorMode: toEstimate(start, data),
      draws: chains.map(({ draw }) => draw),
    };
    return { chains, burnIn, normalModel, warnings: warning ? [warning] : [] };
  }
  throw cannotEstimate(data, given);
}

/** The maximum likelihood estimate or, where there is none, the mode under a ridge prior. */
export async function estimateNormal(
  variables: readonly Variable[],
  job: Job,
): Promise<{ estimate: NormalEstimate; warnings: Warning[] }> {
  const data = layOut(variables);
  for (const { ridge, warning } of priorsFor(data, undefined)) {
    const fit = await fitByEm(job, data, ridge || null);
    if (fit) return { estimate: toEstimate(fit, data), warnings: warning ? [warning] : [] };
  }
  throw cannotEstimate(data);
}
