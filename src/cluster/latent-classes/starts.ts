// The columns as the starting partitions see them.
import type { Matrix } from '../../data/matrix.js';
import { clipScore, featureViews } from '../../mixture/partitions.js';
import { type Cases, type Design, type Item, continuousItems, weightedMoments } from './design.js';
import { eachClass } from '../../mixture/blocks/family.js';

// Sphering needs the covariance of all features, which for more would cost more than the fit.
const MOST_SPHERED = 1000;

/** Per item its columns: a standardized number, the root of a count, or an indicator for each level. Gaps stay. */
export function featuresOf({ values, weights }: Cases, items: Item[]): Float64Array[][] {
  return items.map(({ kind, levels }, j) => {
    const own =
      levels > 0
        ? eachClass(levels).map((level) =>
            values[j].map((code) => (Number.isNaN(code) ? NaN : Number(code === level))),
          )
        : [kind === 'continuous' || kind === 'censored' ? values[j] : values[j].map(Math.sqrt)];
    return own.map((feature) => {
      const { mean, variance } = weightedMoments(feature, weights);
      const unit = levels > 0 ? 1 : Math.sqrt(variance) || 1;
      return feature.map((value) => clipScore((value - mean) / unit));
    });
  });
}

export function viewsOf(cases: Cases, design: Pick<Design, 'items'>): Matrix[] {
  const features = featuresOf(cases, design.items).flat();
  return featureViews(features, continuousItems(design).length >= 2 && features.length <= MOST_SPHERED);
}
