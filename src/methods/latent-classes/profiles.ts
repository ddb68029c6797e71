// What the result says of every fit in the table of fits, beside its criteria.
import {
  NO_GOODNESS_OF_FIT,
  type GoodnessOfFit,
  goodnessOfFit,
  isContingencyTable,
} from '../../mixture/goodness-of-fit.js';
import { estimateQuantity } from '../../mixture/intervals.js';
import { type SolutionAtK, describeSolutions } from '../../mixture/solutions.js';
import type { ClassFit } from './choice.js';
import { type ParameterName, classQuantities } from './quantities.js';
import type { PreparedTable } from './sample.js';
import { orderClasses } from './solution.js';

/** A row of the table of parameters, without its errors. */
export interface ClassProfile extends ParameterName {
  estimates: number[];
}

export type ClassSolution = SolutionAtK<ClassProfile>;

export function classSolutions(sample: PreparedTable, listed: ClassFit[]): ClassSolution[] {
  const partitions = listed
    .filter(({ estimates }) => !estimates.collapsed)
    .map((found) => {
      const { fit, assigned } = orderClasses(sample, found);
      const profiles = classQuantities(sample, fit.mixture).map(({ quantity, ...name }) => ({
        ...name,
        estimates: estimateQuantity(quantity, fit.k, fit.estimates.values, undefined).estimates,
      }));
      return { k: fit.k, labels: assigned, profiles };
    });
  return describeSolutions(partitions, sample.weighting);
}

/** The patterns' counts must be those of independent subjects, which those of a survey and imputed ones are not. */
export function patternFit(sample: PreparedTable, fit: ClassFit): GoodnessOfFit {
  const { columns, data, weights, survey, supplied } = sample;
  if (supplied || survey || weights?.option === 'samplingWeights') return NO_GOODNESS_OF_FIT;
  const cells = columns.reduce((product, { levels }) => product * (levels?.length ?? Infinity), 1);
  return isContingencyTable(data, cells) ? goodnessOfFit(data, cells, fit) : NO_GOODNESS_OF_FIT;
}
