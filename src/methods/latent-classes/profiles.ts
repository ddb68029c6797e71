// What the result says of every fit in the table of fits, beside its criteria.
import { rankBySize } from '../../data/labels.js';
import {
  NO_GOODNESS_OF_FIT,
  type GoodnessOfFit,
  goodnessOfFit,
  isContingencyTable,
} from '../../mixture/goodness-of-fit.js';
import { estimateQuantity } from '../../mixture/intervals.js';
import { carryOver } from '../../mixture/layout.js';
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

interface Ordered {
  fit: ClassFit;
  /** By row that was fitted. */
  assigned: Int32Array;
}

/** The fit's own labels spare an E-step over all rows. Only imputed data need it, to average a subject's posteriors. */
function largestFirst(sample: PreparedTable, found: ClassFit): Ordered {
  if (sample.supplied) return orderClasses(sample, found);
  const { mixture, labels, k, sizes, estimates } = found;
  const ranks = rankBySize(labels, k, sizes);
  const sources = ranks.map((_, rank) => ranks.indexOf(rank));
  const values = carryOver(estimates.values, mixture, mixture, sources);
  return {
    fit: { ...found, estimates: { values } },
    assigned: sample.positions.map((at) => ranks[labels[at]]),
  };
}

export function classSolutions(sample: PreparedTable, listed: ClassFit[], chosen: Ordered): ClassSolution[] {
  const partitions = listed
    .filter(({ estimates }) => !estimates.collapsed)
    .map((found) => {
      const { fit, assigned } = found.k === chosen.fit.k ? chosen : largestFirst(sample, found);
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
