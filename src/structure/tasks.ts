// What the test for structure sends to workers.
import type { Matrix } from '../data/matrix.js';
import { covarianceOf, meanOfArrays } from '../data/moments.js';
import { Random } from '../runtime/random.js';
import { leadingAxes } from '../statistics/components.js';
import { type Reference, drawReference, fitReference } from './reference.js';
import { componentsFor, tightness } from './tightness.js';

export const referenceFitTask = {
  name: 'a population without groups',
  run(completed: Matrix[]) {
    const { rows, columns } = completed[0];
    const covariance = meanOfArrays(completed.map(covarianceOf));
    const count = componentsFor(rows, columns);
    const { values } = leadingAxes(covariance, columns, Math.min(columns, Math.max(2, count)));
    return {
      reference: fitReference(completed, covariance),
      variances: values.slice(0, count),
      leading: values,
    };
  },
};

export interface TightnessInput {
  /** Completed tables, or the reference and which of its draws to make. */
  of: Matrix[] | { reference: Reference; draws: number[] };
  variances: number[];
  seed: number;
}

export const tightnessTask = {
  name: 'tightness',
  run({ of, variances, seed }: TightnessInput): number[][] {
    if (Array.isArray(of))
      return of.map((matrix, at) => tightness(matrix, variances, new Random(seed, 'tightness', at)));
    return of.draws.map((draw) => {
      const random = new Random(seed, 'tightness of a reference', draw);
      return tightness(drawReference(of.reference, random), variances, random);
    });
  },
};
