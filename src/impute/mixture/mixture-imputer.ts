// The mixture imputer from end to end: choose the number of components, then run the chains from that fit.
import type { Variable } from '../../data/variable.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import type { Chain } from '../chains.js';
import { layOut } from '../normal/layout.js';
import { type NormalSettings, stepOperations } from '../normal/normal-imputer.js';
import { cannotEstimate, priorsFor } from '../normal/priors.js';
import { PILOT_ITERATIONS, mixtureChainTask, pilotTask } from './tasks.js';

export interface MixtureModel {
  components: number;
  /** The weight of the ridge prior, in rows. */
  ridge: number;
  /** Per number of components tried, its BIC; lower is better. */
  selection: { components: number; bic: number }[];
}

const MOST_CHOSEN = 10;
const ROWS_PER_COMPONENT = 10;
// Components that part on a column with few values leave it no variance, which only a proper prior survives.
const LEAST_RIDGE = 1;

export async function imputeMixture(
  variables: readonly Variable[],
  settings: NormalSettings & { components?: number },
  job: Job,
): Promise<{ chains: Chain[]; mixtureModel: MixtureModel; warnings: Warning[] }> {
  const { imputations, burnIn, constraints, components: fixed } = settings;
  const data = layOut(variables, { withComplete: true });
  const prior = priorsFor(data, settings.ridge).at(0);
  if (!prior) throw cannotEstimate(data, settings.ridge);
  const shared = { data, ridge: settings.ridge ?? Math.max(LEAST_RIDGE, prior.ridge), seed: job.seed };
  const most = fixed ?? Math.min(MOST_CHOSEN, Math.ceil(data.n / ROWS_PER_COMPONENT));
  const counts = fixed ? [fixed] : Array.from({ length: most }, (_, index) => index + 1);
  checkMemory(8 * data.n * (3 * data.d + most + 16), 'Use fewer rows, columns or `components`.');
  const perStep = stepOperations(data) + data.n * most * (data.d + 30);

  const pilots = await job.run({
    name: 'estimating',
    task: pilotTask,
    inputs: counts.map((components) => () => ({ ...shared, components })),
    operations: counts.length * PILOT_ITERATIONS * perStep,
  });
  const fits = pilots.filter((fit) => fit !== null);
  const best = fits.toSorted((a, b) => a.bic - b.bic).at(0);
  if (!best && fixed && settings.ridge === undefined)
    throw new LacunaError('too-few-rows', `Fewer than ${fixed} rows differ. Lower \`components\`.`);
  if (!best) throw cannotEstimate(data, settings.ridge);

  const input = { ...shared, start: best.end, burnIn, constraints };
  const chains = await job.run({
    name: 'imputing',
    task: mixtureChainTask,
    inputs: Array.from({ length: imputations }, (_, imputation) => () => ({ ...input, imputation })),
    operations: imputations * burnIn * perStep,
  });
  if (!chains.every((chain) => chain !== null)) throw cannotEstimate(data, settings.ridge);
  const selection = fits.map(({ components, bic }) => ({ components, bic }));
  return {
    chains,
    mixtureModel: { components: best.components, ridge: shared.ridge, selection },
    warnings: prior.warning ? [prior.warning] : [],
  };
}
