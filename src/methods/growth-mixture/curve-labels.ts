// What a response's curves are of, where its name alone would mislead.
import type { Value } from '../../data/table.js';
import { gradeScores } from './expected.js';
import type { GrowthMixtureModel } from './model.js';

/** What the ends of the scale stand for, where grades count by their rank. */
export function rankLegend(levels: Value[]): string {
  const scores = gradeScores(levels);
  const ends = [0, levels.length - 1].map((at) => `${scores[at]} = ${String(levels[at])}`);
  return scores.every((score, at) => score === levels[at]) ? '' : ` (${ends.join(', ')})`;
}

/** Of the r-th response, whose column has this `label`. */
export function curveLabel({ responses, design }: GrowthMixtureModel, r: number, label: string): string {
  const { levels } = responses[r];
  if (!levels) return label;
  if (design.responses[r].family === 'ordinal') return label + rankLegend(levels);
  return levels[0] === 0 && levels[1] === 1 ? label : `the chance of ${label} = ${String(levels[1])}`;
}
