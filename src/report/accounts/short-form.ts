import type { Context } from '../../drawing/context.js';
import { accuracyByLength, sensitivityAndSpecificity } from '../../drawing/figures/short-form.js';
import { nameWithUnit } from '../../result/naming.js';
import { counted, percent, rounded } from '../../runtime/words.js';
import { MOST_SENSITIVITY_LOST } from '../../short-form/agreement.js';
import type { ShortFormResult } from '../../short-form/result.js';
import {
  AGREEMENT_NOTE,
  accuracySentence,
  classesTable,
  equationTable,
  findingSentences,
  shortFormNames,
  stepsTable,
  withInterval,
} from '../../short-form/words.js';
import { sampledLines } from '../../summary/sentences.js';
import type { Account } from '../account.js';
import { readSettings } from './shared.js';

function methodsParagraph(result: ShortFormResult): string {
  const { subjects, fullMethod, candidates, folds, steps, settings } = result;
  const { tolerance = 0, samplingWeights, frequencyWeights, psu } = settings;
  const points = (share: number) => rounded(100 * share);
  return [
    `We assigned ${counted(subjects, 'subject')} to classes with the saved ${fullMethod} model, and predicted those classes by multinomial logistic regression with a light ridge penalty (Hastie et al. 2009).`,
    `From ${counted(candidates.length, 'candidate variable')}, up to ${steps.length} were chosen forward by likelihood. A number also entered as a square, or as an indicator of its lowest value, where that clearly improved the fit.`,
    `Agreement with the full model was estimated by ${folds}-fold cross-validation, with the variables and their number chosen anew without each fold, and is given with Wilson intervals.`,
    samplingWeights && `Fits and estimates used the sampling weights in ${samplingWeights}.`,
    frequencyWeights && `Each row counted as often as ${frequencyWeights} says.`,
    psu && `The units of ${psu} were held out whole, and the intervals allow for them.`,
    `We took the fewest variables whose accuracy was within ${points(tolerance)} percentage points of the best, with no class's sensitivity more than ${points(Math.max(tolerance, MOST_SENSITIVITY_LOST))} points lower.`,
    'A subject with missing values was scored by an equation that was fitted without those variables.',
    ...sampledLines(result),
    readSettings(result).software,
  ]
    .filter(Boolean)
    .join(' ');
}

export function shortFormAccount(result: ShortFormResult, context: Context): Account {
  const { steps, classes, variables } = result;
  const names = shortFormNames(result, context.groups);
  const nameOf = (column: string) => nameWithUnit(context, column);
  return {
    title: 'Short form',
    headline: accuracySentence(result),
    groups: classes.map(({ share, sensitivity, specificity }, c) =>
      sensitivity
        ? `${names[c]}, ${percent(share)} of the subjects: sensitivity ${withInterval(sensitivity)}, specificity ${withInterval(specificity)}.`
        : `${names[c]} has no subject in these data.`,
    ),
    findings: [AGREEMENT_NOTE, ...findingSentences(result, nameOf), ...sampledLines(result)],
    exhibits: [
      {
        heading: 'Accuracy',
        tables: [stepsTable(result, nameOf), classesTable(result, names)],
        figures: [
          ...accuracyByLength(steps, variables.length, names, nameOf),
          ...sensitivityAndSpecificity(classes, names),
        ],
      },
      { heading: 'Scoring', tables: [equationTable(result, names)], figures: [] },
    ],
    methods: [methodsParagraph(result)],
  };
}
