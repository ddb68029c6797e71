// Sampling weights, strata and sampling units, in words.
import { sumOf } from '../data/sum.js';
import type { Clustering } from '../result/clustering.js';
import { counted, percent, show, withCommas } from '../runtime/words.js';

/** Per cluster, its share of the subjects: by any sampling weights. */
export function clusterShares({ sizes, weightedSizes = sizes }: Clustering): string[] {
  const total = sumOf(weightedSizes);
  return weightedSizes.map((size) => percent(size / total));
}

function designPhrase(
  { design, settings }: Clustering,
  name: (column: string) => string,
): string | undefined {
  if (!design) return undefined;
  const { strata, psu } = settings as { strata: string | null; psu: string | null };
  const units =
    psu === null
      ? counted(design.units, 'subject')
      : `${counted(design.units, 'sampling unit')} (${name(psu)})`;
  const within =
    strata === null
      ? ''
      : ` in ${withCommas(design.strata)} ${design.strata === 1 ? 'stratum' : 'strata'} (${name(strata)})`;
  return `${units}${within}, with ${counted(design.df, 'degree')} of freedom`;
}

export function designLines(result: Clustering): string[] {
  const phrase = designPhrase(result, show);
  return phrase ? [`The design has ${phrase}.`] : [];
}

/** For the methods paragraph. */
export function designSentences(result: Clustering): string[] {
  const { design, weightedSizes, stability, selection } = result;
  const outside = result.samplingWeights?.filter((weight) => weight === 0).length ?? 0;
  const weighted = [
    outside > 0
      ? `The analysis is of a subpopulation, without ${counted(outside, 'subject')} of weight 0.`
      : [],
    weightedSizes ? "The classes' shares and descriptions are weighted; counts are of subjects." : [],
  ].flat();
  if (!design) return weighted;
  return [
    ...weighted,
    `Standard errors are design-based, by Taylor linearization (Binder 1983), for ${String(designPhrase(result, String))}; intervals and tests use the t distribution.`,
    design.lonelyStrata.length > 0 && 'A stratum with one unit was centered at the mean of all units.',
    stability.some((value) => value !== null) &&
      'The bootstrap resampled units within strata (Rao and Wu 1988).',
    selection.length > 1 &&
      'The criteria for the number of classes do not allow for strata or sampling units.',
  ].filter((sentence) => sentence !== false);
}
