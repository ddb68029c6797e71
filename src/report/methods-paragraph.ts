// What was done, for the methods section of a paper.
import { sumOf } from '../data/sum.js';
import type { ImputationSummary } from '../methods/study.js';
import { counted, percent, withCommas } from '../runtime/words.js';
import type { MethodResult, Reportable } from './subject.js';

export const CITATIONS: Record<Reportable['method'], string> = {
  miFuzzy:
    'Zhang Z, Fang H, Wang H. Multiple imputation based clustering validation (MIV) for big longitudinal trial data with missing values in eHealth. Journal of Medical Systems 2016;40:146.',
  miKMeans:
    'Basagaña X, Barrera-Gómez J, Benet M, Antó JM, Garcia-Aymerich J. A framework for multiple imputation in cluster analysis. American Journal of Epidemiology 2013;177:718–725.',
  incompleteFuzzy:
    'Sarkar M, Leong TY. Fuzzy K-means clustering with missing values. National University of Singapore.',
  clusterTrajectories:
    'Ostrouchov G, Gagnon D, Gerlovin H. clustra: Clustering longitudinal trajectories. R package, version 0.2.1.',
  zeroInflated: 'Thanataveerat A. Clustering algorithm for zero-inflated data. Dissertation.',
  impute: 'Rubin DB. Multiple Imputation for Nonresponse in Surveys. New York: Wiley; 1987.',
};

type Setting = (name: string) => string;

function imputationSentence(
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
  return `Missing values, assumed missing at random, were imputed ${counted(imputations, 'time')} by ${how}, each from its own chain of ${setting('burnIn')} iterations.`;
}

function methodSentence(result: MethodResult, setting: Setting): string {
  const scaled = setting('standardize') === 'true' ? 'standardized' : 'unstandardized';
  const starts = `starts: ${setting('starts')}`;
  switch (result.method) {
    case 'miFuzzy':
      return `The ${scaled} data were clustered by fuzzy c-means (fuzziness ${result.fuzziness}; ${starts}), with multiple-imputation-based validation [1]. Each subject took the label that most data sets gave them.`;
    case 'miKMeans':
      return `The ${scaled} data were clustered by k-means (distance: ${setting('distance')}; variable search: ${setting('search')}; ${starts}), with fits compared by CritCF [1]. Each subject took the label that most data sets gave them.`;
    case 'incompleteFuzzy':
      return result.model.strategy === 'repair'
        ? `The data were clustered by fuzzy c-means with each missing value repaired for each cluster in each iteration [1] (fuzziness ${result.fuzziness}; norm: ${setting('norm')}; ${starts}).`
        : `The data were clustered by fuzzy c-means (fuzziness ${result.fuzziness}; norm: ${setting('norm')}; ${starts}), with missing values handled by the "${result.model.strategy}" strategy [1].`;
    case 'clusterTrajectories': {
      const how =
        result.model.mode === 'mixture'
          ? 'a normal mixture whose means'
          : `k-means (loss: ${setting('loss')}) whose centers`;
      const centered = result.model.centerSubjects ? ' Each subject had a level of their own.' : '';
      return `The courses were clustered by ${how} were penalized thin plate regression splines with at most ${setting('maxdf')} degrees of freedom [1].${centered}`;
    }
    case 'zeroInflated': {
      const { zeros, parameters, covariance } = result.variant;
      const traits = [
        `zeros: ${zeros}`,
        `parameters: ${parameters}`,
        ...(covariance ? [`covariance: ${covariance}`] : []),
        starts,
      ];
      return `A mixture of multivariate zero-inflated ${result.family === 'poisson' ? 'Poisson' : 'log-normal'} distributions [1] was fitted by maximum likelihood with the EM algorithm (${traits.join('; ')}), with any missing values integrated out.`;
    }
  }
}

export function methodsParagraph(result: Reportable): string {
  const settings = new Map<string, unknown>(Object.entries(result.settings));
  const setting: Setting = (name) => String(settings.get(name));
  const software = `The analysis used Lacuna's ${result.method} with seed ${setting('seed')}.`;
  const subjects = counted(result.ids.length, 'subject');
  const data =
    result.method === 'clusterTrajectories'
      ? `We analysed ${withCommas(sumOf(result.visits))} measurements of ${result.model.response} in ${subjects}.`
      : `We analysed ${counted(result.missingness.columns.length, 'variable')} in ${subjects}; ${percent(result.missingness.share)} of the values were missing.`;
  if (result.method === 'impute') {
    const components = result.mixtureModel?.components;
    const imputer = result.missingness.missingCells > 0 ? result.imputer : 'none';
    return [
      data,
      imputationSentence({ imputer, imputations: result.tables.length, components }, setting).replace(
        /\.$/,
        ' [1].',
      ),
      software,
    ].join(' ');
  }
  const tried = result.selection.map(({ k }) => k);
  return [
    data,
    result.excluded.length > 0 &&
      `We left out ${counted(result.excluded.length, 'subject')} without usable data.`,
    'imputation' in result && imputationSentence(result.imputation, setting),
    methodSentence(result, setting),
    tried.length > 1
      ? `We compared ${tried[0]} to ${tried[tried.length - 1]} clusters. ${result.reason}`
      : `The number of clusters was fixed at ${tried[0]}.`,
    software,
  ]
    .filter(Boolean)
    .join(' ');
}
