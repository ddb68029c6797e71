// The subjects of a short form: their classes by the full model, and how each of them counts.
import { columnCalled } from '../data/find-column.js';
import { sumOf } from '../data/sum.js';
import type { Table } from '../data/table.js';
import { designColumns, readSurvey } from '../prepare/design.js';
import { type Weighting, readWeights, weightingOf } from '../prepare/weights.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { counted, show } from '../runtime/words.js';
import { type Design, pickDesign } from '../statistics/design.js';
import { sumsByGroup } from '../statistics/sampling.js';
import type { ShortFormOptions } from './options.js';

const SAMPLING = ['samplingWeights', 'frequencyWeights', 'strata', 'psu'] as const;
export type SamplingColumns = Pick<ShortFormOptions, (typeof SAMPLING)[number]>;

export interface Subjects extends Pick<Weighting, 'counts' | 'weights'> {
  /** In the table, of those who have a class and a weight. */
  rows: number[];
  /** Each one's position among the `classes`. */
  labels: Int32Array;
  /** Those of the full model that have a subject here. */
  classes: number[];
  /** Per class of the full model. */
  shares: number[];
  design: Design | undefined;
  /** Of intervals. */
  df: number;
}

const FEWEST_ROWS = 20;

/** The columns that the options name, or else those of the fit, as far as the table has them. */
export function samplingColumns(table: Table, fitted: SamplingColumns, given: ShortFormOptions) {
  const columns: SamplingColumns = {};
  const warnings: Warning[] = [];
  const hasOwnWeights = (given.samplingWeights ?? given.frequencyWeights) !== undefined;
  for (const option of SAMPLING) {
    const inherited = hasOwnWeights && option.endsWith('Weights') ? undefined : fitted[option];
    if (given[option] !== undefined) columns[option] = given[option];
    else if (typeof inherited !== 'string') continue;
    else if (columnCalled(table.columns, inherited)) columns[option] = inherited;
    else
      warnings.push({
        code: 'design-not-used',
        message: `Column ${show(inherited)} was the \`${option}\` of the fit, but these data lack it, so the short form goes without. If it has another name here, give that.`,
      });
  }
  return { columns, warnings };
}

function checkEnough(rows: number, classes: readonly number[], { frequencyWeights }: SamplingColumns): void {
  const copies =
    frequencyWeights === undefined ? '' : ' A row is held out with all its copies: give a row per subject.';
  if (rows < FEWEST_ROWS)
    throw new LacunaError(
      'too-few-rows',
      `The model gives a class to only ${counted(rows, 'row')} of these data, and cross-validating a short form takes at least ${FEWEST_ROWS}.${copies}`,
    );
  if (classes.length < 2)
    throw new LacunaError(
      'invalid-data',
      `The model puts all these subjects in class ${classes[0]}, so a short form has nothing to tell apart. It needs a fit, and data, with two classes or more.`,
    );
}

/** `assigned` has each row's class among `groups`, or −1. */
export function readSubjects(table: Table, assigned: number[], groups: number, columns: SamplingColumns) {
  designColumns(table, columns);
  const weights = readWeights(table, columns);
  const rows = [...assigned.keys()].filter((row) => assigned[row] >= 0 && weights?.values[row] !== 0);
  const weighting = weightingOf(weights, rows);
  const ownClasses = rows.map((row) => assigned[row]);
  const totals = sumsByGroup(weighting.weights, ownClasses, groups);
  const classes = [...totals.keys()].filter((c) => totals[c] > 0);
  checkEnough(rows.length, classes, columns);
  const survey = readSurvey(table, columns, rows, weighting.weights);
  const subjects: Subjects = {
    rows,
    labels: Int32Array.from(ownClasses, (c) => classes.indexOf(c)),
    classes,
    shares: Array.from(totals, (total) => total / sumOf(totals)),
    counts: weighting.counts,
    weights: weighting.weights,
    design: survey && pickDesign(survey.design, rows),
    df: survey?.summary.df ?? Infinity,
  };
  return { subjects, warnings: [...(weights?.warnings ?? []), ...(survey?.warnings ?? [])] };
}
