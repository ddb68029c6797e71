// The tables of a mixture's regression coefficients.
import type { TermName } from '../mixture/covariates.js';
import type { MembershipEffects } from '../mixture/membership/describe.js';
import type { TextTable } from '../result/text-table.js';
import { listed, pEquals, pValue, rounded, show } from '../runtime/words.js';

type Figure = number | null;

export function withInterval(estimate: Figure, lower: Figure, upper: Figure): string {
  const shown = (value: Figure) => (value === null ? '∞' : rounded(value));
  return lower === null ? shown(estimate) : `${shown(estimate)} (${shown(lower)} to ${shown(upper)})`;
}

export const pCell = (p: Figure): string => (p === null ? '-' : pValue(p));

export const termLabel = ({ covariate, level, reference }: TermName): string =>
  level === null ? `${covariate}, per unit` : `${covariate}: ${String(level)} against ${String(reference)}`;

export function membershipTable(
  membership: MembershipEffects | null | undefined,
  names: string[],
  reference = 0,
): TextTable {
  const base = reference < names.length ? reference : 0;
  const others = [...names.keys()].filter((c) => c !== base);
  const terms = others.length > 0 ? (membership?.terms ?? []) : [];
  const tests = new Map(membership?.tests.map((test) => [test.covariate, test.pValue]));
  return {
    name: 'membership',
    title: `Odds ratios of each class against ${/^\d+$/.test(names[base]) ? 'class ' : ''}${names[base]}, with 95% intervals`,
    note: 'They are estimated inside the model, each given the other covariates. The p-value is of a Wald test that the covariate bears on no class.',
    head: ['', ...others.map((c) => names[c]), 'p'],
    rows: terms.map((term, at) => {
      const { oddsRatios, lower, upper } = term.against[base];
      const isFirst = term.covariate !== terms[at - 1]?.covariate;
      return [
        termLabel(term),
        ...others.map((c) => withInterval(oddsRatios[c], lower[c], upper[c])),
        isFirst ? pCell(tests.get(term.covariate) ?? null) : '',
      ];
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
    ({ covariate, pValue: p }) => `${show(covariate)}${p === null ? '' : ` (${pEquals(p)})`}`,
  );
  return named ? [`The model predicts the class from ${listed(named)}.`] : [];
}
