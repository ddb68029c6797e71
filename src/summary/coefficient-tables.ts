// The tables of a mixture's regression coefficients.
import type { TermName } from '../mixture/covariates.js';
import type { MembershipEffects } from '../mixture/membership/describe.js';
import { pPhrase } from '../result/cells.js';
import { type Naming, nameWithUnit } from '../result/naming.js';
import { type Estimates, type Predictor, regressionLayout } from '../result/regression-layout.js';
import type { TextTable } from '../result/text-table.js';
import { grouped } from '../runtime/grouped.js';
import { listed, show } from '../runtime/words.js';

export const termLabel = ({ covariate, level, reference }: TermName): string =>
  level === null ? `${covariate}, per unit` : `${covariate}: ${String(level)} against ${String(reference)}`;

/** The terms by covariate, each with its reference level. */
function predictorsFrom<Term extends TermName>(
  terms: readonly Term[],
  naming: Naming,
  estimatesOf: (term: Term) => Estimates,
): (Predictor & { covariate: string })[] {
  return grouped(terms, ({ covariate }) => covariate).map((own) => {
    const [{ covariate, reference }] = own;
    const about = { covariate, name: nameWithUnit(naming, covariate) };
    if (reference === null) return { ...about, estimates: estimatesOf(own[0]) };
    const levels = naming.inOrder(covariate, [reference, ...own.flatMap(({ level }) => level ?? [])]);
    return {
      ...about,
      levels: levels.map((level) => {
        const term = own.find((each) => each.level === level);
        return { name: String(level), estimates: term ? estimatesOf(term) : null };
      }),
    };
  });
}

export function membershipTable(membership: MembershipEffects | null | undefined, naming: Naming): TextTable {
  const { groups: names, reference = 0 } = naming;
  const base = reference < names.length ? reference : 0;
  const others = [...names.keys()].filter((c) => c !== base);
  const terms = others.length > 0 ? (membership?.terms ?? []) : [];
  const tests = new Map(membership?.tests.map((test) => [test.covariate, test.pValue]));
  const predictors = predictorsFrom(terms, naming, ({ against: { [base]: each } }) =>
    others.map((c) => ({
      estimate: each.oddsRatios[c],
      lower: each.lower[c],
      upper: each.upper[c],
      p: each.pValues[c],
    })),
  );
  const panels = others.map((c) => `${names[c]} vs ${names[base]}`);
  return {
    name: 'membership',
    title: `Predictors of class membership${panels.length === 1 ? `: ${panels[0]}` : ''}`,
    note: 'By a multinomial logit inside the model (the one-step approach), each given the other covariates.',
    ...regressionLayout({
      measure: 'odds ratio',
      panels,
      predictors: predictors.map((each) => ({ ...each, p: tests.get(each.covariate) })),
      test: 'Wald test that the variable bears on no class, given the others.',
    }),
    cells: [
      ['term', 'class', 'reference', 'odds ratio', 'lower', 'upper', 'p', 'log odds ratio', 'standard error'],
      ...terms.flatMap(({ term, against: { [base]: each } }) =>
        others.map((c) => [
          term,
          names[c],
          names[base],
          each.oddsRatios[c],
          each.lower[c],
          each.upper[c],
          each.pValues[c],
          each.logOddsRatios[c],
          each.standardErrors[c],
        ]),
      ),
    ],
  };
}

/** For the summary. */
export function membershipLines(membership: MembershipEffects | null | undefined): string[] {
  const named = membership?.tests.map(
    ({ covariate, pValue: p }) => `${show(covariate)}${p === null ? '' : ` (${pPhrase(p)})`}`,
  );
  return named ? [`The model predicts the class from ${listed(named)}.`] : [];
}
