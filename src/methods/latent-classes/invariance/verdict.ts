// The comparison of the groups in a sentence or two.
import { pEquals, show, showAll } from '../../../runtime/words.js';
import type { Invariance } from './result.js';

export function verdictSentence(
  { column, models, tests, items, verdict }: Omit<Invariance, 'conclusion'>,
  k: number,
): string {
  const by = `by ${show(column)}`;
  const subject = k > 1 ? 'classes' : 'columns';
  const { shares, classes } = tests;
  if (!classes && shares && verdict === 'shares-differ')
    return `The shares differ ${by} (${pEquals(shares.pValue)}). Whether the classes themselves do could not be tested.`;
  if (!classes || verdict === 'untested') return `Whether the ${subject} differ ${by} could not be tested.`;
  if (verdict !== 'classes-differ') {
    const alike = `There is no evidence that the ${subject} differ ${by} (${pEquals(classes.pValue)})`;
    if (!shares) return `${alike}.`;
    return `${alike}, ${verdict === 'same' ? 'or that' : 'but'} their shares do (${pEquals(shares.pValue)}).`;
  }
  const named = items.filter(({ differs }) => differs).map((item) => item.column);
  const unnamed = items.some(({ test }) => test)
    ? 'though no single column stands out'
    : 'though single columns could not be tested';
  const [equal, own, free] = models.map(({ bic }) => bic ?? -Infinity);
  const slight = free < Math.max(equal, own) ? ` BIC still prefers equal ${subject}.` : '';
  return `The ${subject} differ ${by} (${pEquals(classes.pValue)}), ${named.length > 0 ? `in ${showAll(named)}` : unnamed}.${slight}`;
}
