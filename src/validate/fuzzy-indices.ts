import { CENTERS, readCenters } from '../cluster/centers.js';
import { FUZZINESS } from '../cluster/fuzziness.js';
import { xieBeniOf } from '../cluster/fuzzy-fit.js';
import { distanceArguments } from '../cluster/nearest.js';
import { type MatrixOptions, matrixOptions, readMatrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { loadTiles } from '../data/tiles.js';
import { type Data, isList } from '../data/to-table.js';
import { posteriorEntropy } from '../mixture/criteria.js';
import { LacunaError } from '../runtime/errors.js';
import { withScope } from '../runtime/memory.js';
import { checkOptions } from '../runtime/options.js';
import { invalidOption, isRecord } from '../runtime/rules.js';
import { counted, show, withCommas } from '../runtime/words.js';
import { dot } from '../statistics/symmetric.js';

/** Per row, its share in each cluster. */
export type Memberships = readonly ArrayLike<number>[];

export interface FuzzyFit {
  /** In the data's units. */
  centers: readonly ArrayLike<number>[];
  memberships: Memberships;
  fuzziness: number;
}

/**
 * Spread within clusters over the separation of the two nearest centers; lower is better (Xie and Beni 1991).
 * Null for a single center, or when two are equal.
 *
 * @example
 * xieBeni(rows, await fuzzyCMeans(rows, { k: 3 }));
 */
export function xieBeni(data: Data, fit: FuzzyFit, options?: MatrixOptions): number | null {
  if (!isRecord(fit)) throw invalidOption('fit', 'an object with centers, memberships and fuzziness', fit);
  CENTERS.rule.check(fit.centers, 'centers');
  FUZZINESS.rule.check(fit.fuzziness, 'fuzziness');
  const { matrix, scaling } = readMatrix(data, checkOptions(options, matrixOptions));
  const { rows, columns } = matrix;
  const centers = readCenters(fit.centers, scaling);
  const memberships = readMemberships(fit.memberships);
  const k = fit.centers.length;
  if (fit.memberships.length !== rows || memberships.length !== rows * k) {
    const found = `${fit.memberships.length} by ${fit.memberships[0].length}`;
    const message = `The memberships are ${found}, but there are ${counted(rows, 'row')} and ${counted(k, 'center')}.`;
    throw new LacunaError('invalid-data', message);
  }
  const objective = withScope((scope) => {
    const distances = distanceArguments(scope, loadTiles(scope, matrix), scope.floatsFrom(centers));
    return scope.kernels.fuzzyObjective(...distances, fit.fuzziness, scope.floatsFrom(memberships).pointer);
  });
  return xieBeniOf(objective, rows, centers, columns);
}

/**
 * The mean over rows of their squared memberships: 1 for crisp clusters, 1/k for none (Bezdek 1974).
 *
 * @example
 * partitionCoefficient([[1, 0], [0.5, 0.5]]); // 0.75
 */
export function partitionCoefficient(memberships: Memberships): number {
  return crispness(readMemberships(memberships), memberships.length).partitionCoefficient;
}

/** The mean over rows of −Σ u·ln u: 0 for crisp clusters, ln k for none (Bezdek 1974). */
export function partitionEntropy(memberships: Memberships): number {
  return crispness(readMemberships(memberships), memberships.length).partitionEntropy;
}

export function crispness(memberships: Float64Array, rows: number) {
  return {
    partitionCoefficient: dot(memberships, memberships) / rows,
    partitionEntropy: posteriorEntropy(memberships, new Float64Array(rows).fill(1)) / rows,
  };
}

function readMemberships(memberships: Memberships): Float64Array {
  if (!isList(memberships) || !isList(memberships[0])) {
    throw new LacunaError(
      'invalid-data',
      `Memberships must be a list of rows of numbers, but are ${show(memberships)}.`,
    );
  }
  const k = memberships[0].length;
  const values = new Float64Array(memberships.length * k);
  memberships.forEach((row, index) => {
    const shares = isList(row) ? Array.from(row) : [];
    const inRange = shares.every((share) => typeof share === 'number' && share >= 0 && share <= 1);
    if (shares.length !== k || !inRange || Math.abs(sumOf(shares) - 1) > 0.02) {
      const message = `Row ${withCommas(index + 1)} of the memberships must be ${counted(k, 'number')} from 0 to 1 that sum to 1.`;
      throw new LacunaError('invalid-data', message);
    }
    values.set(shares, index * k);
  });
  return values;
}
