// Sampling weights.
import { findColumn } from '../data/find-column.js';
import { type Table, placeOf } from '../data/table.js';
import { summarize, toVariable } from '../data/variable.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { rounded, show } from '../runtime/words.js';

export interface Weights {
  column: string;
  values: Float64Array;
  /** Whether they are whole numbers, and so count as that many subjects. Others are scaled to a mean of 1. */
  whole: boolean;
  warnings: Warning[];
}

// Whole numbers beyond this are more likely a survey's, which add up to its population.
const LARGE_MEAN = 100;

export function readSamplingWeights(table: Table, name: string): Weights {
  const {
    name: column,
    values,
    levels,
  } = toVariable(table, findColumn(table.columns, name, 'samplingWeights'));
  if (levels)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(column)} holds text, so it cannot be the \`samplingWeights\`.`,
    );
  const odd = values.findIndex((value) => !(value >= 0));
  const { mean } = summarize(values);
  if (odd >= 0 || mean === 0) {
    const fault =
      odd < 0
        ? 'only zeros'
        : `${Number.isNaN(values[odd]) ? 'a gap' : values[odd]} in ${placeOf(table, odd)}`;
    throw invalidData(`Column ${show(column)} has ${fault}. Every subject needs a weight of 0 or more.`);
  }
  const whole = values.every(Number.isInteger) && mean <= LARGE_MEAN;
  const message = `The weights in ${show(column)} average ${rounded(mean)}, so they were scaled to a mean of 1, as a survey's are, and not counted as that many subjects.`;
  return {
    column,
    values: whole ? values : values.map((value) => value / mean),
    whole,
    warnings:
      mean > LARGE_MEAN && values.every(Number.isInteger) ? [{ code: 'weights-scaled', message }] : [],
  };
}
