import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { MOST_LEVELS } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import * as is from '../../saved-model/shapes.js';
import { type Equation, type Field, MOST_VARIABLES, type ShortFormModel, type Term } from './model.js';
import { patternOf, termsFor } from './scoring.js';

// The product of three such numbers, as in a coefficient times a square, is finite.
const moderate = is.within(-1e100, 1e100);
const named = { name: is.text, label: (label: unknown) => label === undefined || is.text(label) };
const isCategory = is.shaped({
  ...named,
  levels: is.distinct(is.list(is.cell, 2, MOST_LEVELS)),
  ordered: is.flag,
});
const isNumber = is.shaped({
  ...named,
  levels: is.among([null]),
  min: moderate,
  max: moderate,
  transform: is.nullOr(is.shaped(is.transform)),
});

function hasRange(field: Field): boolean {
  return field.levels !== null || (field.min < field.max && (field.min >= 0 || !field.transform));
}

function suits({ kind, at }: Term, { levels }: Field): boolean {
  return !levels || (kind === 'indicator' && is.whole(0, levels.length - 1)(at));
}

export function checkShortForm(model: ShortFormModel, check: is.CheckFields): void {
  check({
    format: is.among([2]),
    variables: is.distinct(is.list(is.text, 1, MOST_VARIABLES)),
    shares: (shares) =>
      is.list(is.chance, 2, MOST_CLUSTERS + 1)(shares) && Math.abs(sumOf(model.shares) - 1) < 1e-6,
  });
  const { variables, shares, classes, fields, terms, equations } = model;
  const position = is.whole(0, variables.length - 1);
  const present = [...shares.keys()].filter((c) => shares[c] > 0);
  check({
    classes: (value) => is.list(is.finite, 2)(value) && String(classes) === String(present),
    fields: is.exactly(variables.length, (field) => isCategory(field) || isNumber(field)),
    terms: is.list(
      is.shaped({ variable: position, kind: is.among(['linear', 'square', 'indicator']), at: moderate }),
    ),
    equations: is.list(is.shaped({ variables: is.ascending(is.list(position)) })),
  });
  const isWhole = (equation: Equation) => {
    const row = is.exactly(termsFor(terms, equation.variables).length, moderate);
    const perClass = (test: is.Test) => is.exactly(classes.length, test);
    return is.shaped({ intercepts: perClass(moderate), coefficients: perClass(row) })(equation);
  };
  check({
    fields: () => fields.every((field, j) => field.name === variables[j] && hasRange(field)),
    terms: () => terms.every((term) => suits(term, fields[term.variable])),
    equations: () =>
      equations.every(isWhole) &&
      equations[0].variables.length === variables.length &&
      new Set(equations.map((equation) => patternOf(equation.variables))).size === equations.length,
  });
}
