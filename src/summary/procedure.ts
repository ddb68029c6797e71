// Sentences that several methods' paragraphs share.
import { sumOf } from '../data/sum.js';
import type { Missingness } from '../impute/missingness.js';
import type { ImputationSummary } from '../impute/summary.js';
import { type Clustering, subjectCount } from '../result/clustering.js';
import { counted, percent } from '../runtime/words.js';
import type { Setting } from './presentation.js';

export function tableSentence(
  result: Pick<Clustering, 'ids' | 'frequencies'> & { sizes?: number[]; missingness: Missingness },
): string {
  const { missingness, sizes } = result;
  return `We analysed ${counted(missingness.columns.length, 'variable')} in ${counted(sizes ? sumOf(sizes) : subjectCount(result), 'subject')}; ${percent(missingness.share)} of the values were missing.`;
}

export function imputationSentence(
  { imputer, imputations, components = 1 }: Pick<ImputationSummary, 'imputer' | 'imputations' | 'components'>,
  setting: Setting,
): string {
  if (imputer === 'none') return '';
  if (imputer === 'supplied')
    return `Each of ${counted(imputations, 'imputed data set')}, made beforehand, was analysed.`;
  const how = {
    normal: 'data augmentation under a multivariate normal model',
    mixture: `data augmentation under a mixture of ${counted(components, 'normal component')} with a common covariance`,
    chained: 'chained equations',
  }[imputer];
  return `Missing values, assumed missing at random, were imputed ${counted(imputations, 'time')} by ${how}, each from its own chain of ${setting('burnIn')} iterations (Rubin 1987).`;
}

export const scaledData = (setting: Setting): string =>
  `The ${setting('standardize') === 'true' ? 'standardized' : 'unstandardized'} data`;

export const BY_VOTE = 'Each subject took the label that most data sets gave them.';
