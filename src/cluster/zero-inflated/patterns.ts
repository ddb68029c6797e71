// Which cluster a pattern's components belong to, which of them can go, and how many parameters remain.
import { munkres } from 'munkres';
import { covarianceParameters } from '../../mixture/covariance/models.js';
import {
  type PatternComponent,
  type EmSteps,
  type ZeroMixture,
  type Rows,
  type Distribution,
  type Variant,
  patternOf,
  subjectsIn,
} from './mixture.js';
import { meanCount } from './poisson-terms.js';

/** Per variable, on a scale where the spread is about the same at every level. */
function meanProfile(component: PatternComponent, { family, zeros }: Distribution): number[] {
  return component.zeros.map((_, j) =>
    family === 'poisson' ? Math.sqrt(meanCount(component, j, zeros)) : component.location[j],
  );
}

function distance(component: PatternComponent, profile: number[], distribution: Distribution): number {
  return meanProfile(component, distribution).reduce(
    (sum, value, j) => sum + (1 - component.zeros[j]) * (value - profile[j]) * (value - profile[j]),
    0,
  );
}

/**
 * With free rates in each pattern, the likelihood cannot tell which component of one pattern goes with which of
 * another. They are matched, by their means, to those of the pattern in which every variable can be positive.
 */
export function linkPatterns(mixture: ZeroMixture, distribution: Distribution, k: number): ZeroMixture {
  const inPattern = (pattern: number) =>
    mixture.components.filter((component) => patternOf(component) === pattern);
  const patterns = [...new Set(mixture.components.map(patternOf))].filter((pattern) => pattern > 0);
  const anchors = inPattern(Math.max(...patterns));
  if (anchors.length < k) return mixture;
  const clusters = new Map<PatternComponent, number>();
  for (const members of patterns.map(inPattern)) {
    const costs = members.map((member) =>
      anchors.map(
        (anchor) => member.weight * distance(member, meanProfile(anchor, distribution), distribution),
      ),
    );
    for (const [member, anchor] of munkres(costs)) clusters.set(members[member], anchors[anchor].cluster);
  }
  return {
    ...mixture,
    components: mixture.components.map((component) => ({
      ...component,
      cluster: clusters.get(component) ?? component.cluster,
    })),
  };
}

function locationCount(component: PatternComponent, { family, zeros }: Distribution): number {
  const size = component.zeros.filter((zero) => zero < 1 || zeros === 'independent').length;
  return family === 'poisson' && zeros === 'patterns' ? (size * (size + 1)) / 2 : size;
}

export function countParameters(
  { components }: ZeroMixture,
  distribution: Distribution,
  { k, parameters, covariance }: Variant,
  { p, values }: Rows,
): number {
  const clustered = components.filter(({ cluster }) => cluster >= 0);
  const union = (cluster: number): PatternComponent => ({
    ...clustered[0],
    zeros: clustered[0].zeros.map((_, j) =>
      Math.min(1, ...clustered.filter((each) => each.cluster === cluster).map(({ zeros }) => zeros[j])),
    ),
  });
  const located =
    parameters === 'shared' ? Array.from({ length: k }, (_, cluster) => union(cluster)) : clustered;
  const withZeros = new Set<number>();
  if (distribution.zeros === 'independent')
    for (let at = 0; at < values.length; at++) if (values[at] === 0) withZeros.add(at % p);
  const locations = located.reduce((sum, component) => sum + locationCount(component, distribution), 0);
  const covariances = covariance ? covarianceParameters(covariance, k, p) : 0;
  return components.length - 1 + k * withZeros.size + locations + covariances;
}

// A component goes if that costs less log-likelihood than this per parameter saved.
const AFFORDABLE = 1.5;
const MOST_SHARED_ROWS = 10;

/** Tries each component, lightest first, without it: its weight goes to the most similar one of its pattern, if any. */
export function dropUnused(
  em: EmSteps,
  start: ZeroMixture,
  distribution: Distribution,
  variant: Variant,
  rows: Rows,
): ZeroMixture {
  const total = subjectsIn(rows);
  const fullest = Math.max(...start.components.map(patternOf));
  let mixture = start;
  let logLikelihood = em.expect(mixture);
  for (const { cluster, zeros } of start.components.toSorted((a, b) => a.weight - b.weight)) {
    const going = mixture.components.find((each) => each.cluster === cluster && each.zeros === zeros);
    const others = mixture.components.filter((each) => each !== going);
    if (!going || cluster < 0) continue;
    const isLastOfCluster = !others.some((each) => each.cluster === cluster);
    if (isLastOfCluster || !others.some((each) => patternOf(each) === fullest)) continue;
    if (variant.parameters === 'shared' && going.weight * total > MOST_SHARED_ROWS) continue;
    // With free parameters per pattern, only the fullest pattern ties a cluster's components together.
    if (variant.parameters === 'by-pattern' && patternOf(going) === fullest) continue;

    const profile = meanProfile(going, distribution);
    const heir = others
      .filter((each) => patternOf(each) === patternOf(going))
      .sort((a, b) => distance(a, profile, distribution) - distance(b, profile, distribution))
      .at(0);
    const components = others.map((each) => {
      if (!heir) return { ...each, weight: each.weight / (1 - going.weight) };
      if (each !== heir) return each;
      const weight = each.weight + going.weight;
      const share = variant.parameters === 'shared' ? 0 : going.weight / weight;
      return {
        ...each,
        weight,
        location: each.location.map((value, j) => value + share * (going.location[j] - value)),
      };
    });
    const trial = { ...mixture, components };
    const saved =
      countParameters(mixture, distribution, variant, rows) -
      countParameters(trial, distribution, variant, rows);
    const lower = em.expect(trial);
    if (!(logLikelihood - lower < AFFORDABLE * saved)) continue;
    mixture = trial;
    logLikelihood = lower;
  }
  return mixture;
}
