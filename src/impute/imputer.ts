// The one way in to imputation, for `impute` and for the methods.
import { type Variable, onScale } from '../data/variable.js';
import { type Warning, optionError } from '../runtime/errors.js';
import type { Stages } from '../runtime/forecast.js';
import type { Job } from '../runtime/job.js';
import { type OptionsOf, jsonCopy, optionGroup } from '../runtime/options.js';
import { columnNames, numberFrom, oneOf, wholeNumber } from '../runtime/rules.js';
import { rounded, show, showAll, withCommas } from '../runtime/words.js';
import { imputeChained } from './chained/chained-imputer.js';
import { type Equation, chainedOptions } from './chained/plan.js';
import { type Chain, type Convergence, assessConvergence } from './chains.js';
import { constraintOptions, readConstraints } from './constraints.js';
import { type MixtureModel, imputeMixture } from './mixture/mixture-imputer.js';
import { type NormalModel, imputeNormal } from './normal/normal-imputer.js';
import { constraintOnScale, restorer } from './scales.js';

const IMPUTERS = ['normal', 'mixture', 'chained'] as const;
export type Imputer = (typeof IMPUTERS)[number];

export const IMPUTER_STAGES: Stages = [
  ['estimating', 6],
  ['imputing', 40],
];
export const CHAINED_BURN_IN = 20;
const BURN_IN = 200;
// Up to here chains cost little, and long ones give a sharper R-hat.
const MANY_ROWS = 5000;

export const imputerOptions = {
  ...optionGroup('Imputation', {
    imputer: {
      rule: oneOf(IMPUTERS),
      help: 'One normal model, a mixture of them, or chained equations',
      otherwise:
        'chained for categories or censored columns, or with one of its options; mixture with `components`; else normal',
      common: true,
    },
    imputations: {
      rule: wholeNumber(1, 10_000),
      default: 10,
      help: 'Completed tables to draw, each from its own chain',
      common: true,
    },
    burnIn: {
      rule: wholeNumber(1, 100_000),
      help: 'Iterations of each chain before its draw',
      otherwise: `${BURN_IN}, or fewer past ${withCommas(MANY_ROWS)} rows; ${CHAINED_BURN_IN} for chained equations`,
    },
    ridge: {
      rule: numberFrom(0, 1e9),
      help: "The weight of the normal model's or the mixture's ridge prior, in rows",
      otherwise: '0, or what the data need',
    },
    components: {
      rule: wholeNumber(1, 100),
      help: "The mixture's normal components",
      otherwise: '1 to 10, by BIC',
    },
    auxiliary: { rule: columnNames, help: 'Columns that inform the imputation but are not clustered' },
  }),
  ...constraintOptions,
  ...chainedOptions,
};
export type ImputerOptions = OptionsOf<typeof imputerOptions>;

/** What a method prefers where the options are silent. */
export interface ImputerDefaults {
  imputer: Imputer;
  imputations: number;
}

/** `burnIn` is left for the imputer to settle. */
export type ImputerSettings = ImputerOptions & ImputerDefaults;

export function resolveImputer(
  variables: readonly Variable[],
  options: ImputerOptions,
  defaults: ImputerDefaults = { imputer: 'normal', imputations: imputerOptions.imputations.default },
): ImputerSettings {
  const chainedOption = Object.keys(chainedOptions).find((name) => Object.hasOwn(options, name));
  const category = variables.find(({ levels }) => levels);
  const mixtureOption = options.components !== undefined && 'components';
  const ridgeOption = options.ridge !== undefined && 'ridge';
  const censored = variables.find((variable) => variable.censored);
  const numeric = mixtureOption ? 'mixture' : ridgeOption ? 'normal' : defaults.imputer;
  const implied = chainedOption || category || censored ? 'chained' : numeric;
  const { imputer = implied, imputations = defaults.imputations, auxiliary = [], round = false } = options;
  const misplaced =
    (imputer === 'chained' ? ridgeOption : chainedOption) || (imputer !== 'mixture' && mixtureOption);
  if (misplaced)
    throw optionError(`\`${misplaced}\` has no use with the imputer ${show(imputer)}. Leave it out.`);
  const special = category ?? censored;
  if (special && imputer !== 'chained') {
    throw optionError(
      `Column ${show(special.name)} is ${category ? 'categorical' : 'censored'}, so \`imputer\` must be "chained".`,
    );
  }
  const given = Object.entries(options).filter(([name]) => Object.hasOwn(imputerOptions, name));
  const donors = imputer === 'chained' && { donors: chainedOptions.donors.default };
  return jsonCopy({ ...donors, ...Object.fromEntries(given), imputer, imputations, round, auxiliary });
}

/** The longest that a chain runs. On a large table the normal model's may stop sooner. */
export function burnInOf({ burnIn, imputer }: ImputerSettings): number {
  return burnIn ?? (imputer === 'chained' ? CHAINED_BURN_IN : BURN_IN);
}

export interface Imputations {
  chains: Chain[];
  /** As run. */
  burnIn: number;
  convergence: Convergence;
  /** Null for another imputer, as are the next two. */
  normalModel: NormalModel | null;
  mixtureModel: MixtureModel | null;
  /** How chained equations imputed each column with gaps. */
  equations: Equation[] | null;
  warnings: Warning[];
}

/** The fills are in the data's units. Traces and models are on the scale of each column's transform. */
export async function drawImputations(
  variables: readonly Variable[],
  settings: ImputerSettings,
  job: Job,
  withLikelihood = false,
): Promise<Imputations> {
  const constraints = readConstraints(variables, settings);
  const full = {
    ...settings,
    burnIn: burnInOf(settings),
    shorten: settings.burnIn === undefined && variables[0].values.length > MANY_ROWS,
    constraints: variables.map((variable, j) => constraintOnScale(variable, constraints[j])),
  };
  const imputers = { normal: imputeNormal, mixture: imputeMixture, chained: imputeChained };
  const drawn = await imputers[settings.imputer](variables.map(onScale), full, job, withLikelihood);
  const restorers = variables.map((variable, j) => restorer(variable, constraints[j]));
  const chains = drawn.chains.map(({ fills, traces }) => ({
    traces,
    fills: fills.map((each, j) => restorers[j](each)),
  }));
  const { burnIn = full.burnIn } = drawn as Partial<Imputations>;
  const convergence = assessConvergence(variables, chains);
  if (convergence.converged === false) drawn.warnings.push(slowChainsWarning(convergence, burnIn));
  return { normalModel: null, mixtureModel: null, equations: null, ...drawn, chains, burnIn, convergence };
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
