// Whether the rule for k was a close call: it is run again, with one of its inputs moved a little.
import { pEquals } from '../../runtime/words.js';
import { type StructureTest, isBorderline } from '../../structure/assess.js';
import { type CloseCall, closeCallWith } from '../../verdict/close-call.js';
import { type ClassFit, type Rule, chooseFit } from './choice.js';

// Strong evidence begins at 6 in BIC (Kass and Raftery), and a model within 2 in AIC has much support (Burnham and Anderson).
const CRITERION_MARGIN = { aic: 2, others: 6 };
// In mean adjusted Rand index: about what other starts change it by.
const AGREEMENT_MARGIN = 0.01;

/** `ruledOut` has the k that was chosen, and any that are known to be unstable. */
export function closeByRule(
  fits: ClassFit[],
  rule: Rule,
  structure: StructureTest | null,
  ruledOut: number[],
): CloseCall | null {
  const ks = [...new Set(fits.map(({ k }) => k))];
  const otherAmong = (choices: ClassFit[]) => choices.find(({ k }) => !ruledOut.includes(k))?.k;

  const margin = CRITERION_MARGIN[rule.select === 'aic' ? 'aic' : 'others'];
  const withGainAt = (k: number, gain: number) =>
    fits.map((fit) => (fit.k === k ? { ...fit, logLikelihood: fit.logLikelihood + gain / 2 } : fit));
  const byCriterion = otherAmong(
    [-margin, margin].flatMap((gain) => ks.map((k) => chooseFit(withGainAt(k, gain), rule))),
  );
  if (byCriterion) {
    const criterion = rule.select === 'groups' ? 'BIC' : rule.select.toUpperCase();
    return closeCallWith(
      byCriterion,
      'criterion',
      `a change of ${margin} in ${criterion} would turn the choice`,
    );
  }

  const byAgreement = otherAmong(
    ks.map((k) => chooseFit(fits, { ...rule, favour: { k, by: AGREEMENT_MARGIN } })),
  );
  if (byAgreement)
    return closeCallWith(byAgreement, 'agreement', 'the models agree almost as well on its groups');

  if (!structure?.p || !isBorderline(structure.p)) return null;
  const byStructure = otherAmong([chooseFit(fits, { ...rule, grouped: !rule.grouped })]);
  const why = `the choice rests on the test for structure, which could go either way (${pEquals(structure.p)})`;
  return byStructure ? closeCallWith(byStructure, 'structure', why) : null;
}
