// What the reader of a short form should know before using it.
import type { Warning } from '../runtime/errors.js';
import { counted, percent, show, showAll } from '../runtime/words.js';
import type { ShortFormClass, ShortFormResult } from './result.js';

const LEAST = { accuracy: 0.85, sensitivity: 0.7, classSize: 20 };
// Half the width of an interval that leaves the accuracy in doubt.
const WIDE = 0.05;

type Findings = Omit<ShortFormResult, 'warnings'>;

function accuracyWarnings({ accuracy, lower, upper, steps, candidates }: Findings): Warning[] {
  const warnings: Warning[] = [];
  const remedy =
    steps.length < candidates.length
      ? 'Raise `maxVariables`, or assign with the full model.'
      : 'Assign with the full model where you can.';
  if (accuracy < LEAST.accuracy)
    warnings.push({
      code: 'weak-short-form',
      message: `The short form gives the full model's class to only ${percent(accuracy)} of the subjects. ${remedy}`,
    });
  if (upper - lower > 2 * WIDE)
    warnings.push({
      code: 'rough-accuracy',
      message: `These data leave the accuracy anywhere from ${percent(lower)} to ${percent(upper)}, and other subjects may lead to other variables. Use more subjects if you have them.`,
    });
  return warnings;
}

export function classWarnings(classes: ShortFormClass[]): Warning[] {
  return classes.flatMap(({ name, subjects, sensitivity }): Warning[] => {
    if (!sensitivity)
      return [
        {
          code: 'absent-class',
          message: `No subject of these data is in ${show(name)}, so the short form never assigns it. Use data that have every class.`,
        },
      ];
    if (sensitivity.estimate < LEAST.sensitivity)
      return [
        {
          code: 'missed-class',
          message: `The short form finds only ${percent(sensitivity.estimate)} of ${show(name)}. Do not use it to rule that class out.`,
        },
      ];
    const message = `The equation for ${show(name)} rests on ${counted(subjects, 'subject')}. Mind the interval of its sensitivity.`;
    return subjects < LEAST.classSize ? [{ code: 'small-class', message }] : [];
  });
}

function skipWarnings({ model: { preparation, variables } }: Findings): Warning[] {
  const outside = preparation?.skips.filter(({ gate }) => !variables.includes(gate)) ?? [];
  return outside.map(({ column, gate, levels, value }) => ({
    code: 'skip-outside-form',
    message: `Column ${show(column)} counts as ${show(value)} where it was skipped because ${show(gate)} is ${showAll(levels)}. Enter that value for such subjects, or keep both columns in the new data.`,
  }));
}

export function shortFormWarnings(findings: Findings): Warning[] {
  return [...accuracyWarnings(findings), ...classWarnings(findings.classes), ...skipWarnings(findings)];
}
