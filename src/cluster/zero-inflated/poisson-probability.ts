import { isList } from '../../data/to-table.js';
import { exp } from '../../runtime/elementary.js';
import { LacunaError } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { checkOptions } from '../../runtime/options.js';
import { flag, invalidOption } from '../../runtime/rules.js';
import { directCost } from './lattice.js';

export interface ProbabilityOptions {
  /**
   * Return the natural logarithm, which cannot underflow.
   * @default false
   */
  log?: boolean;
}

const MOST_COST = 6e9;

/**
 * The probability of two counts that are Y₁ + Y₁₂ and Y₂ + Y₁₂, for independent Poisson terms with rates λ₁, λ₂, λ₁₂.
 *
 * @example
 * bivariatePoisson([0, 0], [1, 2, 0.5]); // e^−3.5
 */
export function bivariatePoisson(
  counts: ArrayLike<number>,
  rates: ArrayLike<number>,
  options?: ProbabilityOptions,
): number {
  const [[x1, x2], [own1, own2, shared]] = read(counts, rates, 2);
  // A third count of 0, whose rate is too small to show, changes nothing.
  return probability([x1, x2, 0], [own1, own2, 1e-100, shared, 0, 0], options);
}

/**
 * The probability of three counts that each add an own Poisson term to one shared with each other count. The rates are
 * λ₁, λ₂, λ₃, λ₁₂, λ₁₃, λ₂₃ (Thanataveerat, eq. 3.3).
 *
 * @example
 * trivariatePoisson([9, 11, 6], [5, 7, 4, 2, 1.5, 0.5], { log: true }); // −6.045…
 */
export function trivariatePoisson(
  counts: ArrayLike<number>,
  rates: ArrayLike<number>,
  options?: ProbabilityOptions,
): number {
  return probability(...read(counts, rates, 3), options);
}

function read(counts: ArrayLike<number>, rates: ArrayLike<number>, size: number): [number[], number[]] {
  const terms = (size * (size + 1)) / 2;
  if (
    !isList(counts) ||
    counts.length !== size ||
    !Array.from(counts).every((count) => Number.isInteger(count) && count >= 0 && count <= 1e9)
  ) {
    throw invalidOption('counts', `${size} whole numbers from 0 to 1e9`, counts);
  }
  if (
    !isList(rates) ||
    rates.length !== terms ||
    !Array.from(rates).every(
      (rate, at) => typeof rate === 'number' && rate >= (at < size ? 1e-100 : 0) && rate <= 1e9,
    )
  ) {
    throw invalidOption(
      'rates',
      `${terms} numbers up to 1e9, the first ${size} positive and none negative`,
      rates,
    );
  }
  return [Array.from(counts), Array.from(rates)];
}

function probability(counts: number[], rates: number[], options: ProbabilityOptions | undefined): number {
  const { log = false } = checkOptions(options, { log: flag });
  if (directCost(counts[0], counts[1], counts[2]) > MOST_COST) {
    throw new LacunaError(
      'too-large',
      `The counts ${counts.join(', ')} need too many terms. The limit is about 1,000 in all three at once.`,
    );
  }
  const logProbability = withScope((scope) =>
    scope.kernels.logTrivariate(
      counts[0],
      counts[1],
      counts[2],
      scope.floatsFrom(rates).pointer,
      scope.floats(3).pointer,
    ),
  );
  return log ? logProbability : exp(logProbability);
}
