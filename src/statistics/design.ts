// Variances under a stratified sample of units, drawn with replacement, as in R's survey: for the units' totals t,
// the sum over the strata of n/(n − 1) · Σ (t − mean)². A stratum with one unit adds t², which is survey's
// lonely.psu = "adjust", since scores and influences have a mean of 0.
import type { Random } from '../runtime/random.js';

export interface Design {
  /** Per subject, the number of their sampling unit. */
  units: Int32Array;
  /** Where each stratum's units begin, and at the end their number. */
  starts: Int32Array;
}

export const unitCount = ({ starts }: Design): number => starts[starts.length - 1];

/** A simple random sample. */
export function independentSubjects(count: number): Design {
  return { units: new Int32Array(count).map((_, subject) => subject), starts: Int32Array.of(0, count) };
}

/** Of some subjects. Every unit stays, even if it is left empty, since it might have held such subjects. */
export function pickDesign({ units, starts }: Design, subjects: ArrayLike<number>): Design {
  return { units: Int32Array.from(subjects, (subject) => units[subject]), starts };
}

/** Per unit, its stratum. */
export function unitStrata(design: Design): Int32Array {
  const { starts } = design;
  const strata = new Int32Array(unitCount(design));
  for (let stratum = 1; stratum < starts.length; stratum++)
    strata.fill(stratum - 1, starts[stratum - 1], starts[stratum]);
  return strata;
}

/** Units less strata, of those that hold a subject with any weight, as survey's degf(). */
export function designDf(design: Design, weights?: Float64Array): number {
  const { units, starts } = design;
  const isHeld = new Uint8Array(unitCount(design));
  for (let subject = 0; subject < units.length; subject++)
    if (weights?.[subject] !== 0) isHeld[units[subject]] = 1;
  let df = 0;
  for (let stratum = 1; stratum < starts.length; stratum++) {
    let held = 0;
    for (let unit = starts[stratum - 1]; unit < starts[stratum]; unit++) held += isHeld[unit];
    df += Math.max(0, held - 1);
  }
  return df;
}

/**
 * Gives a function that takes the totals of the next units, `size` values each, and turns them in place into Helmert's
 * contrasts within the strata. The contrasts' sums of products are the totals' covariances. Each needs only the units
 * before it, so the totals of a large sample need not be held at once.
 */
export function unitContraster({ starts }: Design, size: number): (totals: Float64Array) => Float64Array {
  const mean = new Float64Array(size);
  let unit = 0;
  let stratum = 0;
  return (totals) => {
    for (let first = 0; first < totals.length; first += size, unit++) {
      if (unit === starts[stratum + 1]) stratum++;
      const count = starts[stratum + 1] - starts[stratum];
      if (count === 1) continue;
      const before = unit - starts[stratum];
      if (before === 0) mean.fill(0);
      const factor = Math.sqrt((count * before) / ((count - 1) * (before + 1)));
      for (let j = 0; j < size; j++) {
        const deviation = totals[first + j] - mean[j];
        mean[j] += deviation / (before + 1);
        totals[first + j] = factor * deviation;
      }
    }
    return totals;
  };
}

/** Units × `size` contrasts, from subjects × `size` weighted scores. */
export function unitContrasts(design: Design, scores: Float64Array, size = 1): Float64Array {
  const { units } = design;
  const totals = new Float64Array(unitCount(design) * size);
  for (let subject = 0; subject < units.length; subject++)
    for (let j = 0; j < size; j++) totals[units[subject] * size + j] += scores[subject * size + j];
  return unitContraster(design, size)(totals);
}

/** The covariances of some totals that change a subject at a time. */
export class RunningTotals {
  private readonly design: Design;
  private readonly size: number;
  private readonly strata: Int32Array;
  /** Each holds the totals in turn. */
  private readonly byUnit: Float64Array;
  private readonly byStratum: Float64Array;
  private readonly deviations: Float64Array;
  private readonly covariances: Float64Array;

  constructor(design: Design, size: number) {
    this.design = design;
    this.size = size;
    this.strata = unitStrata(design);
    this.byUnit = new Float64Array(size * unitCount(design));
    this.byStratum = new Float64Array(size * design.starts.length);
    this.deviations = new Float64Array(size);
    this.covariances = new Float64Array(size * size);
  }

  add(subject: number, changes: readonly number[]): void {
    const { size, byUnit, byStratum, deviations, covariances } = this;
    const { units, starts } = this.design;
    const unit = units[subject];
    const stratum = this.strata[unit];
    const count = starts[stratum + 1] - starts[stratum];
    const factor = count > 1 ? count / (count - 1) : 1;
    const share = count > 1 ? 1 / count : 0;
    for (let i = 0; i < size; i++) {
      deviations[i] = factor * (byUnit[size * unit + i] - share * byStratum[size * stratum + i]);
      byUnit[size * unit + i] += changes[i];
      byStratum[size * stratum + i] += changes[i];
    }
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        covariances[i * size + j] += changes[i] * deviations[j] + changes[j] * (deviations[i] + changes[i]);
  }

  /** Of the sum of the totals, each times its coefficient. */
  variance(coefficients: readonly number[]): number {
    const { size, covariances } = this;
    let sum = 0;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) sum += coefficients[i] * coefficients[j] * covariances[i * size + j];
    return Math.max(0, sum);
  }
}

/**
 * The bootstrap of Rao and Wu (1988): n − 1 of each stratum's n units, drawn with replacement. Per unit, how often it
 * was drawn, and the factor on its weights for each draw. A stratum with one unit is drawn half the time.
 */
export function bootstrapUnits(design: Design, random: Random) {
  const { starts } = design;
  const draws = new Float64Array(unitCount(design));
  const factors = new Float64Array(draws.length);
  for (let stratum = 1; stratum < starts.length; stratum++) {
    const first = starts[stratum - 1];
    const count = starts[stratum] - first;
    if (count === 1) draws[first] = random.below(2);
    for (let draw = 1; draw < count; draw++) draws[first + random.below(count)]++;
    factors.fill(count > 1 ? count / (count - 1) : 2, first, first + count);
  }
  return { draws, factors };
}

/** Where no unit holds two subjects, the same design with each stratum's units numbered in the subjects' order. */
export function inSubjectOrder(design: Design): Design {
  const { units, starts } = design;
  if (new Set(units).size < units.length) return design;
  const strata = unitStrata(design);
  const next = starts.slice();
  return { units: units.map((unit) => next[strata[unit]]++), starts };
}
