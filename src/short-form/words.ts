// A short form in words and tables, for the terminal, the report and the calculator.
import { MOST_DECIMALS, NONE, fixed, percentCell } from '../result/cells.js';
import { namesFor } from '../result/clustering.js';
import { CI_NOTE } from '../result/regression-layout.js';
import type { TextTable } from '../result/text-table.js';
import { counted, listed, withCommas } from '../runtime/words.js';
import type { Proportion } from './agreement.js';
import type { ShortFormResult } from './result.js';

export const AGREEMENT_NOTE =
  "Accuracy here is agreement with the full model, and not with any true class: the full model's own errors come on top.";

const interval = ({ lower, upper }: Omit<Proportion, 'estimate'>) =>
  `${percentCell(lower)} to ${percentCell(upper)}`;
export const withInterval = (share: Proportion | null): string =>
  share ? `${percentCell(share.estimate)} (${interval(share)})` : NONE;

export function shortFormNames({ classes }: ShortFormResult, given?: readonly string[]): string[] {
  return namesFor(
    classes.map(({ name }) => name),
    given,
  );
}

export function accuracySentence(result: ShortFormResult): string {
  const { variables, accuracy } = result;
  return `With ${counted(variables.length, 'variable')}, the short form gives the full model's class to ${percentCell(accuracy)} of held-out subjects (95% CI ${interval(result)}).`;
}

export function findingSentences(result: ShortFormResult, nameOf = (column: string) => column): string[] {
  const { variables, candidates, completeAccuracy, reason } = result;
  return [
    `Of ${counted(candidates.length, 'variable')} it takes ${listed(variables.map(nameOf), Infinity)}. ${reason}`,
    ...(completeAccuracy
      ? [`Among the subjects who have all its variables, the accuracy is ${withInterval(completeAccuracy)}.`]
      : []),
  ];
}

export function stepsTable(
  { steps, variables }: ShortFormResult,
  nameOf = (column: string) => column,
): TextTable {
  const least = (sensitivities: (number | null)[]) => Math.min(...sensitivities.map((each) => each ?? 1));
  const isChosen = (length: number) => length === variables.length;
  return {
    name: 'short-form-accuracy',
    title: 'Cross-validated accuracy by number of variables',
    note: `The star marks the form that was chosen. Its stated accuracy can be lower than here, since that allows for the choice of the length. ${CI_NOTE}.`,
    footnotes: [
      {
        text: 'Each fold chooses its own variables. This is the share of the folds that have the added one among as many.',
        at: [[-1, 2]],
      },
      { text: 'Of any class.', at: [[-1, 4]] },
    ],
    head: ['Variables', 'Added', 'Folds', 'Accuracy (95% CI)', 'Lowest sensitivity'],
    rows: steps.map((step) => [
      `${step.length}${isChosen(step.length) ? ' *' : ''}`,
      nameOf(step.added),
      percentCell(step.foldShare),
      withInterval({ ...step, estimate: step.accuracy }),
      percentCell(least(step.sensitivities)),
    ]),
    cells: [
      ['variables', 'added', 'folds', 'accuracy', 'lower', 'upper', 'least sensitivity', 'chosen'],
      ...steps.map(({ length, added, foldShare, accuracy, lower, upper, sensitivities }) => [
        ...[length, added, foldShare, accuracy, lower, upper],
        least(sensitivities),
        isChosen(length),
      ]),
    ],
  };
}

export function classesTable({ classes }: ShortFormResult, names: string[]): TextTable {
  const figures = (share: Proportion | null) => [
    share?.estimate ?? null,
    share?.lower ?? null,
    share?.upper ?? null,
  ];
  const heads = (measure: string) => [measure, `${measure} lower`, `${measure} upper`];
  return {
    name: 'short-form-classes',
    title: 'Cross-validated sensitivity and specificity of the short form, by class',
    note: `Against the full model's classes. ${CI_NOTE}.`,
    head: ['Class', 'Subjects', 'Share', 'Sensitivity (95% CI)', 'Specificity (95% CI)'],
    rows: classes.map(({ subjects, share, sensitivity, specificity }, c) => [
      names[c],
      withCommas(subjects),
      percentCell(share),
      withInterval(sensitivity),
      withInterval(specificity),
    ]),
    cells: [
      ['class', 'subjects', 'share', ...heads('sensitivity'), ...heads('specificity')],
      ...classes.map(({ subjects, share, sensitivity, specificity }, c) => [
        ...[names[c], subjects, share],
        ...figures(sensitivity),
        ...figures(specificity),
      ]),
    ],
  };
}

/** With the decimals of the one that has most. */
function inFull(figures: (number | null)[]): string[] {
  const decimalsOf = (figure: number) => {
    const [digits, exponent] = figure.toExponential().split('e');
    return (digits.split('.').at(1)?.length ?? 0) - Number(exponent);
  };
  const decimals = Math.max(0, ...figures.map((figure) => decimalsOf(figure ?? 0)));
  return figures.map((figure) =>
    figure === 0 || (figure !== null && decimals > MOST_DECIMALS) ? String(figure) : fixed(figure, decimals),
  );
}

export function equationTable({ equation, model }: ShortFormResult, names: string[]): TextTable {
  const { terms, intercepts, coefficients } = equation;
  const cells = [
    ['Term', ...model.classes.map((c) => names[c])],
    ['Intercept', ...model.classes.map((c) => intercepts[c])],
    ...terms.map((term, t) => [term, ...model.classes.map((c) => coefficients[c]?.[t] ?? null)]),
  ];
  const [head, ...body] = cells;
  // The coefficients keep all their digits, so that a score by hand is that of the calculator.
  const rows = body.map(([term, ...figures]) => [String(term), ...inFull(figures as (number | null)[])]);
  const ranges = model.fields.flatMap((field) =>
    field.levels ? [] : `${field.name} ${field.min} to ${field.max}`,
  );
  const note = [
    "A class's score is its intercept plus the sum of each coefficient times its term, and its probability is exp(score) over the sum of exp(score) of all classes.",
    model.terms.some(({ kind }) => kind === 'indicator') && 'A term with = is 1 where it holds, and else 0.',
    ranges.length > 0 && `A value beyond the range of the data is taken as its end: ${ranges.join('; ')}.`,
    model.preparation?.censored.length &&
      'A value such as <0.1 is taken as half its limit, and one such as >500 as its limit.',
    'The equation needs every variable: the calculator has others for missing values.',
  ];
  return {
    name: 'short-form-equation',
    title: 'Scoring equation: the coefficients of each class',
    note: note.filter(Boolean).join(' '),
    head: head.map(String),
    rows,
    cells,
  };
}
