// The finding in a sentence, and the words of the test for structure.
import { handfuls } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import type { Clustering } from '../result/clustering.js';
import { countOf, nounOf } from '../result/noun.js';
import { counted } from '../runtime/words.js';
import { type ClassVerdict, standsForClasses } from '../verdict/classes.js';
import { unstableClusters } from '../verdict/warnings.js';

/** Only latentClasses has a verdict, and not in a result saved by 0.2.0 or before. */
type Headed = Clustering & { verdict?: ClassVerdict | null };

function ofOneClass({ kind }: ClassVerdict, found: boolean): string {
  if (kind === 'none') return 'No evidence of groups: one class was chosen.';
  return found
    ? 'One class was chosen, though the test for structure finds groups.'
    : 'One class was chosen, but the rows are too few to rule groups out.';
}

/** Of categorical items. `remarks` are those on unstable and tiny classes. */
function againstTrait(verdict: ClassVerdict, count: number, remarks: string): string {
  const { kind, inOrder } = verdict;
  if (kind === 'distinct') return `Found ${count} distinct groups${remarks}.`;
  if (kind === 'ordered')
    return `Found ${count} ${inOrder ? 'ordered ' : ''}classes that may be levels of one trait${remarks}.`;
  const found = `Found ${count} classes that one trait does not explain${remarks}`;
  return kind === 'none'
    ? `${found}, but no evidence that they are distinct groups.`
    : `${found}; these data cannot tell whether they are distinct groups.`;
}

export function verdictOf(result: Headed): string {
  const { k, sizes, warnings, verdict } = result;
  // A result saved by 0.1.0 has no `structure`.
  const found = (result as Partial<Clustering>).structure?.found;
  const [few, unstable] = [handfuls(result), unstableClusters(result).length];
  const doubt = unstable > 0 ? `, of which ${unstable} ${unstable === 1 ? 'is' : 'are'} unstable` : '';
  const apart = few.length > 0 ? `, and ${counted(sumOf(few.map((c) => sizes[c])), 'outlying subject')}` : '';
  const noun = nounOf(result);
  const count = k - few.length;
  if (verdict && k === 1) return ofOneClass(verdict, found === true);
  const isCompared = verdict && verdict.traitBic !== null;
  if (isCompared && count > 1 && standsForClasses(verdict))
    return againstTrait(verdict, count, doubt + apart);
  const cut = `this is a cut into ${counted(k, 'part')}.`;
  if (verdict?.kind === 'undecided' && found !== null)
    return `These data cannot tell whether there are groups; ${cut}`;
  if (k > 1 && warnings.some(({ code }) => code === 'no-structure'))
    return `${isCompared ? 'No evidence of groups' : `No clear ${noun.many}`}; ${cut}`;
  if (k > 1 && found === null)
    return `The groups are untested; this is a cut into ${counted(count, 'part')}${doubt}${apart}.`;
  return `Found ${countOf(count, noun)}${doubt}${apart}.`;
}

/** The test's own words, unless a warning or the reason has them. A result saved by 0.1.0 has no test. */
export function structureLines({ structure }: Partial<Clustering>): string[] {
  return structure && structure.found !== false ? [structure.message] : [];
}
