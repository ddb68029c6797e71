// The clusters as a regression sees them, and the weights that undo their errors.
import { sumOf } from '../data/sum.js';
import type { Noun } from '../result/noun.js';
import { log } from '../runtime/elementary.js';
import type { Design } from '../statistics/design.js';
import { dot, inverted } from '../statistics/symmetric.js';
import type { CompletedColumn } from '../synthesize/describe.js';

/** Lists run over all subjects. */
export interface Grouping {
  labels: number[];
  sizes: number[];
  /** What messages call them, if not clusters. */
  noun?: Noun;
  /** One per imputation, where each has labels of its own. */
  imputationLabels?: number[][];
  posterior?: (number[] | null)[] | null;
  /**
   * Where covariates predict the class, they sway its label too, and the errors would go with any outcome that they
   * predict. So the correction rests on these labels, which come from the clustered columns alone.
   */
  indicatorLabels?: number[];
  /** A column in one of `imputations`, for the subjects with a label. */
  completed?: CompletedColumn;
  imputations?: number;
  /** Sampling weights. */
  weights?: Float64Array;
  /** The strata and sampling units. */
  design?: Design;
  /** The subjects that each stands for. */
  frequencies?: Float64Array;
  /** Whether gaps that the method integrates out were imputed for this. */
  reimputed?: boolean;
}

// If no class gives more than this share of itself to other labels, the labels are as good as certain.
const CERTAIN = 0.001;
// Of the determinant's k-th root. Below it the labels say too little of the classes to be corrected.
const LEAST_SEPARATION = 0.3;

/** Row c has the chance of each of these labels for a subject of class c. */
function errorTable({ sizes, posterior, frequencies, weights = frequencies }: Grouping, labels: number[]) {
  const joint = sizes.map(() => new Float64Array(sizes.length));
  posterior?.forEach((row, subject) =>
    row?.forEach((chance, c) => (joint[c][labels[subject]] += (weights?.[subject] ?? 1) * chance)),
  );
  return joint.map((row) => row.map((sum) => sum / sumOf(row)));
}

/**
 * The weights of Bolck, Croon and Hagenaars (2004), as Vermunt (2010) applies them: the inverse of the chances of each
 * label given each class. Row s has the weight in each class of a subject with the label s, and sums to 1.
 */
export function bchWeights(grouping: Grouping): Float64Array[] | 'certain' | 'hopeless' {
  const { labels, sizes, indicatorLabels } = grouping;
  const k = sizes.length;
  const ofLabels = errorTable(grouping, labels);
  if (ofLabels.every((row, c) => row[c] > 1 - CERTAIN)) return 'certain';
  const errors = indicatorLabels ? errorTable(grouping, indicatorLabels) : ofLabels;
  // D⁻¹ = Dᵀ(DDᵀ)⁻¹.
  const found = inverted(Float64Array.from(errors.flatMap((a) => errors.map((b) => dot(a, b)))), k);
  if (!found || found.logDeterminant < 2 * k * log(LEAST_SEPARATION)) return 'hopeless';
  return sizes.map((_, label) => {
    const column = Float64Array.from(errors, (row) => row[label]);
    return column.map((__, c) => dot(column, found.inverse.subarray(c * k)));
  });
}
