// Each class in each arm is a cell. Only one with subjects and events has a finite coefficient.
import { sumOf } from '../../data/sum.js';
import { show } from '../../runtime/words.js';
import type { Categories } from '../categories.js';
import { type Coverage, isUnobserved } from '../coverage.js';
import type { DataSet } from '../data-sets.js';
import type { Regression } from '../models.js';

export interface Cell {
  /** By label, of those with an outcome; the mean over the imputations. */
  subjects: number;
  /** What it lacks, as in "no events". */
  lack: string | undefined;
  /** The least of its subjects, its events and its subjects in any category. */
  least: number;
}

/** What a cell must have some of, and how much each subject adds to that. */
function needsOf(
  { family, levels, lifetimes, exposure }: Regression,
  { variables }: DataSet,
): { lack: string; amount: (subject: number) => number }[] {
  const values = lifetimes?.events ?? variables[0].values;
  const having = (code: number) => (subject: number) => Number(values[subject] === code);
  if (levels)
    return levels.map((level, code) => ({ lack: `no subject with ${show(level)}`, amount: having(code) }));
  if (family === 'linear') return [];
  const events = {
    lack: 'no events',
    amount: (subject: number) => values[subject] * (exposure?.values[subject] ?? 1),
  };
  return family === 'logistic'
    ? [events, { lack: 'only subjects with the event', amount: having(0) }]
    : [events];
}

/** Each subject's cell. */
export function cellVariable(
  { labels }: DataSet,
  k: number,
  { name, values, levels }: Categories,
): Categories {
  return {
    name: `cluster × ${name}`,
    levels: Array.from({ length: k }, (_, c) => levels.map((arm) => `${c} × ${arm}`)).flat(),
    values: values.map((arm, subject) => labels[subject] * levels.length + arm),
  };
}

/** By class, and within that by arm. A cell that lacks something in one data set lacks it in all, so that they can be pooled. */
export function describeCells(
  regression: Regression,
  sets: DataSet[],
  arms: Categories,
  coverage: Coverage[],
): Cell[] {
  const size = regression.k * arms.levels.length;
  const cells = new Map(sets.map((set) => [set, cellVariable(set, regression.k, arms).values]));
  const tally = (set: DataSet, amount: (subject: number) => number) => {
    const sums = new Float64Array(size);
    cells.get(set)?.forEach((cell, subject) => (sums[cell] += amount(subject)));
    return sums;
  };
  const counts = sets.map((set) => tally(set, () => 1));
  const needs = sets.flatMap((set) =>
    needsOf(regression, set).map(({ lack, amount }) => ({ lack, sums: tally(set, amount) })),
  );
  return Array.from({ length: size }, (_, cell) => {
    const each = counts.map((sums) => sums[cell]);
    const fewest = Math.min(...each);
    const { subjects, observed } = coverage[cell];
    const which = observed < subjects ? ' with an outcome' : '';
    const tooFew = [`no subjects${which}`, `only one subject${which}`];
    const lacking = needs.find(({ sums }) => sums[cell] === 0)?.lack;
    return {
      subjects: Math.round(sumOf(each) / each.length),
      lack: isUnobserved(coverage[cell]) ? 'no observed outcome' : (tooFew.at(fewest) ?? lacking),
      least: needs.reduce((least, { sums }) => Math.min(least, sums[cell]), fewest),
    };
  });
}
