// A fitted mixture as its user reads it.
import type { PatternComponent, ZeroMixture, Distribution } from '../../cluster/zero-inflated/mixture.js';
import { TERMS, meanCount, separated } from '../../cluster/zero-inflated/poisson-terms.js';
import { toRowArrays } from '../../data/matrix.js';
import { exp } from '../../runtime/elementary.js';

/** Lists run over the variables, after any `minimum` was subtracted. */
export interface ClusterParameters {
  share: number;
  /** The chance of a structural zero. A Poisson count can be 0 by chance too. */
  zeroChance: number[];
  /** Where not a structural zero: the mean count, or the geometric mean. Null if that never happens. */
  typical: (number | null)[];
  /** Of the logs; null for Poisson. */
  covariance: number[][] | null;
  /** One for each set of variables that can be positive together; with independent zeros, only one. */
  patterns: {
    variables: string[];
    /** Within the cluster. */
    weight: number;
    /** Of its variables; null for Poisson. */
    logMeans: number[] | null;
    /** Of each variable's own term, and of each term that two share; null for log-normal. */
    rates: { variables: string[]; rate: number }[] | null;
  }[];
}

export interface ZeroInflatedParameters {
  /** The weight of the rows that are zero in every variable, beyond those that the clusters give. */
  allZeroShare: number;
  clusters: ClusterParameters[];
}

export function describeMixture(
  { components, covariances }: ZeroMixture,
  k: number,
  distribution: Distribution,
  names: string[],
): ZeroInflatedParameters {
  const poisson = distribution.family === 'poisson';
  const weighted = (members: PatternComponent[], valueOf: (component: PatternComponent) => number) =>
    members.reduce((sum, each) => sum + each.weight * valueOf(each), 0);
  const namedRates = (component: PatternComponent, present: number[]) => {
    if (distribution.zeros === 'independent')
      return present.map((j) => ({ variables: [names[j]], rate: component.location[j] }));
    return TERMS.map((mask, term) => ({
      owners: [0, 1, 2].filter((j) => (mask >> j) & 1),
      rate: separated(component).location[term],
    }))
      .filter(({ owners }) => owners.every((j) => present.includes(j)))
      .map(({ owners, rate }) => ({ variables: owners.map((j) => names[j]), rate }));
  };
  const clusters = Array.from({ length: k }, (_, cluster): ClusterParameters => {
    const members = components.filter((component) => component.cluster === cluster);
    const share = weighted(members, () => 1);
    return {
      share,
      zeroChance: names.map((__, j) => weighted(members, ({ zeros }) => zeros[j]) / share),
      typical: names.map((__, j) => {
        const mass = weighted(members, ({ zeros }) => 1 - zeros[j]);
        if (!(mass > 0)) return null;
        const level = (each: PatternComponent) =>
          poisson ? meanCount(each, j, distribution.zeros) : each.location[j];
        const mean = weighted(members, (each) => (1 - each.zeros[j]) * level(each)) / mass;
        return poisson ? mean : exp(Math.min(700, mean));
      }),
      covariance: poisson ? null : toRowArrays(covariances[cluster], names.length),
      patterns: members.map((component) => {
        const present = [...names.keys()].filter((j) => component.zeros[j] < 1);
        return {
          variables: present.map((j) => names[j]),
          weight: component.weight / share,
          logMeans: poisson ? null : present.map((j) => component.location[j] + 0),
          rates: poisson ? namedRates(component, present) : null,
        };
      }),
    };
  });
  return { allZeroShare: components.find(({ cluster }) => cluster < 0)?.weight ?? 0, clusters };
}
