// The finding in a sentence, and the words of the test for structure.
import { handfuls } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import type { Clustering } from '../result/clustering.js';
import { counted } from '../runtime/words.js';
import { unstableClusters } from '../verdict/warnings.js';

export function verdictOf(result: Clustering): string {
  const { k, sizes, warnings } = result;
  if (k > 1 && warnings.some(({ code }) => code === 'no-structure'))
    return `No clear clusters; this is a cut into ${counted(k, 'part')}.`;
  const [few, unstable] = [handfuls(result), unstableClusters(result).length];
  const doubt = unstable > 0 ? `, of which ${unstable} ${unstable === 1 ? 'is' : 'are'} unstable` : '';
  const apart = few.length > 0 ? `, and ${counted(sumOf(few.map((c) => sizes[c])), 'outlying subject')}` : '';
  // A result saved by 0.1.0 has no `structure`.
  if (k > 1 && (result as Partial<Clustering>).structure?.found === null)
    return `The groups are untested; this is a cut into ${counted(k - few.length, 'part')}${doubt}${apart}.`;
  return `Found ${counted(k - few.length, 'cluster')}${doubt}${apart}.`;
}

/** The test's own words, unless a warning or the reason has them. A result saved by 0.1.0 has no test. */
export function structureLines({ structure }: Partial<Clustering>): string[] {
  return structure && structure.found !== false ? [structure.message] : [];
}
