import { clusterNames } from '../../result/clustering.js';
import { counted } from '../../runtime/words.js';
import type { Words } from '../../summary/presentation.js';
import { tableSentence } from '../../summary/procedure.js';
import {
  clusterTable,
  evidenceTable,
  findingLines,
  tableByK,
  tableInputLines,
} from '../../summary/summary.js';
import { profileTraits } from '../../summary/traits.js';
import { markAbandoned } from './search.js';
import type { ZeroInflatedResult } from './zero-inflated.js';

const EVIDENCE = {
  logLikelihood: 'log-likelihood',
  parameterCount: 'parameters',
  bic: 'BIC',
  aic: 'AIC',
  icl: 'ICL',
  nec: 'NEC',
  awe: 'AWE',
};

const marked = (result: ZeroInflatedResult) => ({
  ...result,
  ...markAbandoned(result.selection, result.fits),
});

const FAMILIES = { poisson: 'Poisson', lognormal: 'log-normal' };

export const words: Words<ZeroInflatedResult> = {
  input: tableInputLines,
  summary(result) {
    const { family, variant, allZeroCluster, sizes, variables, parameters, model } = result;
    const traits = [
      `${variant.zeros === 'patterns' ? `${variant.parameters} parameters` : 'independent zeros'}`,
      ...(variant.covariance ? [`covariance ${variant.covariance}`] : []),
    ];
    const zeroGroup = (value: number | null) => (allZeroCluster === null ? [] : [value]);
    const rows = variables.flatMap((name, j): [string, (number | null)[]][] => [
      [
        `${name}: structural zeros`,
        [...parameters.clusters.map(({ zeroChance }) => Number(zeroChance[j].toFixed(2))), ...zeroGroup(1)],
      ],
      [
        `${name}: otherwise about`,
        [
          ...parameters.clusters.map(
            ({ typical }) => typical[j] && Number((typical[j] + model.minima[j]).toPrecision(3)),
          ),
          ...zeroGroup(null),
        ],
      ],
    ]);
    return [
      [
        ...findingLines(result),
        `The model is zero-inflated ${FAMILIES[family]}, with ${traits.join(' and ')}.`,
        ...(allZeroCluster === null
          ? []
          : [
              `Group ${allZeroCluster} holds the ${counted(sizes[allZeroCluster], 'subject')} with only zeros.`,
            ]),
      ],
      clusterTable(result, rows),
      evidenceTable(marked(result), EVIDENCE),
    ];
  },
  traits: profileTraits,
  groupNames: (result) =>
    clusterNames(result).map((name, c) => (c < result.k ? name : `Group ${c} (all zero)`)),
  tables: (result) => [tableByK(marked(result), EVIDENCE)],
  data: tableSentence,
  procedure({ family, variant: { zeros, parameters, covariance } }, setting) {
    const traits = [
      `zeros: ${zeros}`,
      `parameters: ${parameters}`,
      ...(covariance ? [`covariance: ${covariance}`] : []),
      `starts: ${setting('starts')}`,
    ];
    return [
      `A mixture of multivariate zero-inflated ${FAMILIES[family]} distributions (Thanataveerat 2020) was fitted by maximum likelihood with the EM algorithm (${traits.join('; ')}), with any missing values integrated out.`,
    ];
  },
};
