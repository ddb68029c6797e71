// The one way in to imputation, for `impute` and for the methods.
import type { Variable } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { type Rules, listOf, numberRule, text, wholeNumber } from '../runtime/options.js';
import { rounded, showAll } from '../runtime/words.js';
import { type Chain, type Convergence, R_HAT_LIMIT, assessConvergence } from './chains.js';
import { type ConstraintOptions, constraintRules, readConstraints } from './constraints.js';
import { type NormalModel, imputeNormal } from './normal/normal-imputer.js';

export interface ImputerOptions extends ConstraintOptions {
  /** How many completed data sets to draw, each from its own chain. Default 10. */
  imputations?: number;
  /** Iterations of each chain before its draw. Default 200. */
  burnIn?: number;
  /** The weight of a ridge prior, in rows; 0 is the Jeffreys prior. Default: 0, or what the data need. */
  ridge?: number;
  /** Columns that inform the imputation but are not clustered. */
  auxiliary?: readonly string[];
}

export const MOST_IMPUTATIONS = 10_000;

export const imputerRules: Rules<ImputerOptions> = {
  ...constraintRules,
  imputations: wholeNumber(1, MOST_IMPUTATIONS),
  burnIn: wholeNumber(1, 100_000),
  ridge: numberRule('a number from 0 to 1e9', (value) => value >= 0 && value <= 1e9),
  auxiliary: listOf(text),
};

export interface Imputations {
  imputer: 'normal';
  chains: Chain[];
  convergence: Convergence;
  normalModel: NormalModel | null;
  warnings: Warning[];
}

/** Every imputation option as resolved, null where it has no value. */
export function imputerSettings(options: ImputerOptions) {
  const {
    imputations = 10,
    burnIn = 200,
    ridge = null,
    bounds = null,
    round = false,
    auxiliary = [],
  } = options;
  return structuredClone({ imputations, burnIn, ridge, bounds, round, auxiliary });
}

export async function drawImputations(
  variables: readonly Variable[],
  options: ImputerOptions,
  job: Job,
  withLikelihood = false,
): Promise<Imputations> {
  const { imputations, burnIn } = imputerSettings(options);
  const settings = {
    imputations,
    burnIn,
    ridge: options.ridge,
    constraints: readConstraints(variables, options),
  };
  const { chains, model, warnings } = await imputeNormal(variables, settings, job, withLikelihood);
  const convergence = assessConvergence(variables, chains);
  if (convergence.converged === false) warnings.push(slowChainsWarning(convergence, burnIn));
  return { imputer: 'normal', chains, convergence, normalModel: model, warnings };
}

function slowChainsWarning({ rHat }: Convergence, burnIn: number): Warning {
  const slow = rHat
    .filter(({ value }) => (value ?? 0) > R_HAT_LIMIT)
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  return {
    code: 'chains-not-converged',
    message:
      `The imputation chains have not settled for ${showAll(slow.map(({ column }) => column))} (R-hat up to ` +
      `${rounded(slow[0].value ?? 0)}, where ${R_HAT_LIMIT} is the usual limit). Raise \`burnIn\` (now ${burnIn}).`,
  };
}
