// The figures of a short form's result, from its cross-validation and its model.
import type { Field, NumberField, ShortFormModel, Term } from '../predict/short-form/model.js';
import { counted, percent, rounded } from '../runtime/words.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { spreadOver } from '../result/clustering.js';
import { type Agreement, type chooseLength, proportion } from './agreement.js';
import type { Study, Validation } from './cross-validation.js';
import type { ShortFormClass, ShortFormResult, ShortFormStep } from './result.js';
import type { Subjects } from './subjects.js';

/** A value for each class of the full model, from those of the classes that have subjects. */
const perClass = <Item>({ shares, classes }: Pick<Subjects, 'shares' | 'classes'>, items: Item[]) =>
  spreadOver(shares.length, classes, items, null);

export function describeSteps(study: Study, { path, foldPaths }: Validation, steps: Agreement[]) {
  return steps.map(({ accuracy: { estimate, lower, upper }, sensitivities }, at): ShortFormStep => {
    const agreeing = foldPaths.filter(({ order }) => order.slice(0, at + 1).includes(path.order[at]));
    return {
      length: at + 1,
      added: study.candidates[path.order[at]].field.name,
      foldShare: agreeing.length / foldPaths.length,
      accuracy: estimate,
      lower,
      upper,
      sensitivities: perClass(study.subjects, sensitivities),
    };
  });
}

export function describeClasses(subjects: Subjects, assigned: Int32Array, names: string[]): ShortFormClass[] {
  const { labels, counts, classes, shares } = subjects;
  const sizes = sumsByGroup(counts, labels, classes.length);
  return shares.map((share, label) => {
    const c = classes.indexOf(label);
    const agreeingAmong = (isMember: boolean) =>
      proportion(
        subjects,
        (at) => (assigned[at] === c) === isMember,
        (at) => (labels[at] === c) === isMember,
      );
    return {
      name: names[label],
      subjects: c < 0 ? 0 : sizes[c],
      share,
      sensitivity: c < 0 ? null : agreeingAmong(true),
      specificity: c < 0 ? null : agreeingAmong(false),
    };
  });
}

export function completeAccuracy(subjects: Subjects, { assigned, completeUpTo }: Validation, length: number) {
  const isComplete = (at: number) => completeUpTo[at] >= length;
  if (!completeUpTo.some((_, at) => isComplete(at)) || completeUpTo.every((_, at) => isComplete(at)))
    return null;
  return proportion(subjects, (at) => assigned[length - 1][at] === subjects.labels[at], isComplete);
}

function scaledText({ name, transform, min }: NumberField): string {
  if (!transform) return name;
  if (transform.kind === 'root') return `sqrt(${name})`;
  if (transform.shift > 0) return `ln(${name} + ${transform.shift})`;
  return min > 0 ? `ln(${name})` : `ln(${name}, or ${transform.least} if it is 0)`;
}

function termText({ kind, at }: Term, field: Field): string {
  if (field.levels) return `${field.name} = ${field.levels[at]}`;
  if (kind === 'indicator') return `${field.name} = ${at}`;
  if (kind === 'linear') return scaledText(field);
  return `(${scaledText(field)}${at === 0 ? '' : ` ${at < 0 ? '+' : '−'} ${Math.abs(at)}`})²`;
}

export function describeEquation(model: ShortFormModel): ShortFormResult['equation'] {
  const { intercepts, coefficients } = structuredClone(model.equations[0]);
  return {
    terms: model.terms.map((term) => termText(term, model.fields[term.variable])),
    intercepts: perClass(model, intercepts),
    coefficients: perClass(model, coefficients),
  };
}

export function lengthReason(
  steps: Agreement[],
  lengths: ReturnType<typeof chooseLength>,
  tolerance: number,
) {
  const { best, near, chosen } = lengths;
  if (steps.length === 1) return 'Only a form of 1 variable was tried.';
  const points = `${rounded(100 * tolerance)} point${tolerance === 0.01 ? '' : 's'}`;
  return (
    `Of the forms of 1 to ${steps.length} variables, the most accurate has ${best} (${percent(steps[best - 1].accuracy.estimate)}), and the shortest within ${points} of it has ${near}.` +
    (chosen > near ? ` That one misses too much of a class, which takes ${counted(chosen, 'variable')}.` : '')
  );
}
