import type { Clustering } from '../result/clustering.js';
import { standardProfiles } from '../result/standard-profiles.js';

// In standard deviations: Cohen's small effect.
const NOTABLE = 0.2;
const MOST_TRAITS = 3;

/** Per cluster, the columns in which it stands out, in words that a clinician could read. */
export function profileTraits(result: Clustering): string[] {
  const rows = standardProfiles(result);
  return result.sizes.map((_, c) => {
    const side = (word: string, sign: number) => {
      const marked = rows
        .map(({ name, values }) => ({ name, distance: sign * (values[c] ?? 0) }))
        .filter(({ distance }) => distance >= NOTABLE)
        .sort((a, b) => b.distance - a.distance);
      const more = marked.length > MOST_TRAITS ? ` and ${marked.length - MOST_TRAITS} more` : '';
      const names = marked.slice(0, MOST_TRAITS).map(({ name }) => name);
      return marked.length > 0 ? [`${word} average in ${names.join(', ')}${more}`] : [];
    };
    return [...side('above', 1), ...side('below', -1)].join('; ') || 'near the average throughout';
  });
}
