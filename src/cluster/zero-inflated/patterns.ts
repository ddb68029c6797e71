// Which cluster a pattern's components belong to, which of them can go, and how many parameters remain.
import { munkres } from 'munkres';
import { covarianceParameters } from '../../mixture/covariance/models.js';
import {
  type Component,
  type Engine,
  type Mixture,
  type Rows,
  type Structure,
  type Variant,
  patternOf,
  subjectsIn,
} from './mixture.js';
import { meanCount } from './poisson-terms.js';

/** Per variable, on a scale where the spread is about the same at every level. */
function profileOf(component: Component, { family, zeros }: Structure): number[] {
  return component.zeros.map((_, j) =>
    family === 'poisson' ? Math.sqrt(meanCount(component, j, zeros)) : component.location[j],
  );
}

function distance(component: Component, profile: number[], structure: Structure): number {
  return profileOf(component, structure).reduce(
    (sum, value, j) => sum + (1 - component.zeros[j]) * (value - profile[j]) * (value - profile[j]),
    0,
  );
}

/**
 * With free rates in each pattern, the likelihood cannot tell which component of one pattern goes with which of
 * another. They are matched, by their means, to those of the pattern in which every variable can be positive.
 */
export function linkPatterns(mixture: Mixture, structure: Structure, k: number): Mixture {
  const inPattern = (pattern: number) =>
    mixture.components.filter((component) => patternOf(component) === pattern);
  const patterns = [...new Set(mixture.components.map(patternOf))].filter((pattern) => pattern > 0);
  const anchors = inPattern(Math.max(...patterns));
  if (anchors.length < k) return mixture;
  const clusters = new Map<Component, number>();
  for (const members of patterns.map(inPattern)) {
    const costs = members.map((member) =>
      anchors.map((anchor) => member.weight * distance(member, profileOf(anchor, structure), structure)),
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

function locationCount(component: Component, { family, zeros }: Structure): number {
  const size = component.zeros.filter((zero) => zero < 1 || zeros === 'independent').length;
  return family === 'poisson' && zeros === 'patterns' ? (size * (size + 1)) / 2 : size;
}

export function countParameters(
  { components }: Mixture,
  structure: Structure,
  { k, parameters, covariance }: Variant,
  { p, values }: Rows,
): number {
  const own = components.filter(({ cluster }) => cluster >= 0);
  const union = (cluster: number): Component => ({
    ...own[0],
    zeros: own[0].zeros.map((_, j) =>
      Math.min(1, ...own.filter((each) => each.cluster === cluster).map(({ zeros }) => zeros[j])),
    ),
  });
  const located = parameters === 'shared' ? Array.from({ length: k }, (_, cluster) => union(cluster)) : own;
  const withZeros = new Set<number>();
  if (structure.zeros === 'independent') values.forEach((value, at) => value === 0 && withZeros.add(at % p));
  const locations = located.reduce((sum, component) => sum + locationCount(component, structure), 0);
  return (
    components.length -
    1 +
    k * withZeros.size +
    locations +
    (covariance ? covarianceParameters(covariance, k, p) : 0)
  );
}

// A component goes if that costs less log-likelihood than this per parameter saved.
const AFFORDABLE = 1.5;
const MOST_SHARED_ROWS = 10;

/** Tries each component, lightest first, without it: its weight goes to the most similar one of its pattern, if any. */
export function dropUnused(
  engine: Engine,
  start: Mixture,
  structure: Structure,
  variant: Variant,
  rows: Rows,
): Mixture {
  const total = subjectsIn(rows);
  const fullest = Math.max(...start.components.map(patternOf));
  let mixture = start;
  let height = engine.expect(mixture);
  for (const { cluster, zeros } of start.components.toSorted((a, b) => a.weight - b.weight)) {
    const going = mixture.components.find((each) => each.cluster === cluster && each.zeros === zeros);
    const others = mixture.components.filter((each) => each !== going);
    if (
      !going ||
      cluster < 0 ||
      !others.some((each) => each.cluster === cluster) ||
      !others.some((each) => patternOf(each) === fullest)
    )
      continue;
    // Clusters that met in no pattern would be one by-pattern cluster under several names.
    if (
      variant.parameters === 'shared' ? going.weight * total > MOST_SHARED_ROWS : patternOf(going) === fullest
    )
      continue;

    const profile = profileOf(going, structure);
    const heir = others
      .filter((each) => patternOf(each) === patternOf(going))
      .sort((a, b) => distance(a, profile, structure) - distance(b, profile, structure))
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
      countParameters(mixture, structure, variant, rows) - countParameters(trial, structure, variant, rows);
    const lower = engine.expect(trial);
    if (height - lower < AFFORDABLE * saved) [mixture, height] = [trial, lower];
  }
  return mixture;
}
