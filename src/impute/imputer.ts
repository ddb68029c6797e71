// The one way in to imputation, for `impute` and for the methods.
import type { Variable } from '../data/variable.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { type Rules, listOf, numberRule, oneOf, text, wholeNumber } from '../runtime/options.js';
import { rounded, show, showAll } from '../runtime/words.js';
import { imputeChained } from './chained/chained-imputer.js';
import { type ChainedOptions, type Equation, chainedRules } from './chained/plan.js';
import { type Chain, type Convergence, assessConvergence } from './chains.js';
import { type ConstraintOptions, constraintRules, readConstraints } from './constraints.js';
import { type MixtureModel, imputeMixture } from './mixture/mixture-imputer.js';
import { type NormalModel, imputeNormal } from './normal/normal-imputer.js';

export type Imputer = 'normal' | 'mixture' | 'chained';

export interface ImputerOptions extends ConstraintOptions, ChainedOptions {
  /** One normal model, a mixture of them, or chained equations. Default: the last if a column is categorical. */
  imputer?: Imputer;
  /** How many completed data sets to draw, each from its own chain. Default 10. */
  imputations?: number;
  /** Iterations of each chain before its draw. Default 200, or 20 for chained equations. */
  burnIn?: number;
  /** The weight of the normal model's ridge prior, in rows; 0 is the Jeffreys prior. Default: 0, or what the data need. */
  ridge?: number;
  /** How many normal components the mixture has. Default: from 1 to 10, by BIC. */
  components?: number;
  /** Columns that inform the imputation but are not clustered. */
  auxiliary?: readonly string[];
}

export const imputerRules: Rules<ImputerOptions> = {
  ...constraintRules,
  ...chainedRules,
  imputer: oneOf(['normal', 'mixture', 'chained']),
  imputations: wholeNumber(1, 10_000),
  burnIn: wholeNumber(1, 100_000),
  ridge: numberRule('a number from 0 to 1e9', (value) => value >= 0 && value <= 1e9),
  components: wholeNumber(1, 100),
  auxiliary: listOf(text),
};

/** What a method prefers where the options are silent. */
export interface ImputerDefaults {
  imputer: Imputer;
  imputations: number;
}

export type ImputerSettings = ImputerOptions & ImputerDefaults & { burnIn: number };

export const CHAINED_BURN_IN = 20;

export function resolveImputer(
  variables: readonly Variable[],
  options: ImputerOptions,
  defaults: ImputerDefaults = { imputer: 'normal', imputations: 10 },
): ImputerSettings {
  const chainedOption = Object.keys(chainedRules).find((name) => Object.hasOwn(options, name));
  const category = variables.find(({ levels }) => levels);
  const mixtureOption = options.components !== undefined && 'components';
  const ridgeOption = options.ridge !== undefined && 'ridge';
  const numeric = mixtureOption ? 'mixture' : ridgeOption ? 'normal' : defaults.imputer;
  const implied = chainedOption || category ? 'chained' : numeric;
  const { imputer = implied, imputations = defaults.imputations, auxiliary = [], round = false } = options;
  const misplaced =
    (imputer === 'chained' ? ridgeOption : chainedOption) || (imputer !== 'mixture' && mixtureOption);
  if (misplaced)
    throw new LacunaError(
      'invalid-option',
      `\`${misplaced}\` has no use with the imputer ${show(imputer)}. Leave it out.`,
    );
  if (category && imputer !== 'chained') {
    throw new LacunaError(
      'invalid-option',
      `Column ${show(category.name)} is categorical, so \`imputer\` must be "chained".`,
    );
  }
  const { burnIn = imputer === 'chained' ? CHAINED_BURN_IN : 200 } = options;
  const given = Object.entries(options).filter(([name]) => Object.hasOwn(imputerRules, name));
  const donors = imputer === 'chained' && { donors: 5 };
  // The copy shares nothing with the caller's options, and holds nothing that JSON cannot.
  return JSON.parse(
    JSON.stringify({
      ...donors,
      ...Object.fromEntries(given),
      imputer,
      imputations,
      burnIn,
      round,
      auxiliary,
    }),
  ) as ImputerSettings;
}

export interface Imputations {
  chains: Chain[];
  convergence: Convergence;
  normalModel: NormalModel | null;
  mixtureModel: MixtureModel | null;
  equations: Equation[] | null;
  warnings: Warning[];
}

export async function drawImputations(
  variables: readonly Variable[],
  settings: ImputerSettings,
  job: Job,
  withLikelihood = false,
): Promise<Imputations> {
  const full = { ...settings, constraints: readConstraints(variables, settings) };
  const imputers = { normal: imputeNormal, mixture: imputeMixture, chained: imputeChained };
  const own = await imputers[settings.imputer](variables, full, job, withLikelihood);
  const drawn = { normalModel: null, mixtureModel: null, equations: null, ...own };
  const convergence = assessConvergence(variables, drawn.chains);
  if (convergence.converged === false) drawn.warnings.push(slowChainsWarning(convergence, settings.burnIn));
  return { ...drawn, convergence };
}

function slowChainsWarning({ rHat, limit }: Convergence, burnIn: number): Warning {
  const slow = rHat
    .filter(({ value }) => (value ?? 0) > limit)
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  return {
    code: 'chains-not-converged',
    message:
      `The imputation chains have not settled for ${showAll(slow.map(({ column }) => column))} (R-hat up to ` +
      `${rounded(slow[0].value ?? 0)}, where the limit is ${rounded(limit)}). Raise \`burnIn\` (now ${burnIn}).`,
  };
}
