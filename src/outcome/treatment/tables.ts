// A treatment's effects in tables and words.
import type { TextTable } from '../../result/text-table.js';
import { listed, pEquals, show, withCommas } from '../../runtime/words.js';
import { atLevel, effectColumns, modelName, sampleNote } from '../wording.js';
import type { Treatment, TreatmentEffect } from './effects.js';

const LEVEL = 0.05;

const armsOf = ({ effects }: Treatment) => [...new Set(effects.map(({ arm }) => arm))];

/** As in `"drug" against "placebo"`. */
export const comparedArms = (treatment: Treatment): string =>
  `${listed(armsOf(treatment).map(show), 10)} against ${show(treatment.control)}`;

export function effectRowName(
  treatment: Treatment,
  { cluster, arm, level }: TreatmentEffect,
  names: string[],
): string {
  return atLevel(level, armsOf(treatment).length > 1 ? `${names[cluster]}, ${arm}` : names[cluster]);
}

/** A p within one cluster is often taken for a difference between clusters, which only this test shows. */
export function interactionSentence({ interaction: { p } }: Treatment): string {
  if (p === null) return 'There is no test of interaction.';
  return p < LEVEL
    ? `The effect differs between the clusters (test of interaction, ${pEquals(p)}).`
    : `The data do not show that the effect differs between the clusters (test of interaction, ${pEquals(p)}), whatever the p within each.`;
}

export function treatmentTable(name: string, treatment: Treatment, names: string[]): TextTable {
  const { column, effects, uncorrected } = treatment;
  const columns = effectColumns(treatment, effects, uncorrected);
  const head = ['cluster', 'treated', 'controls'];
  const rowName = (effect: TreatmentEffect) => effectRowName(treatment, effect, names);
  const reasons = effects.flatMap(({ cluster, reason }) =>
    reason ? `In ${names[cluster]}, ${reason}.` : [],
  );
  return {
    name,
    title: `${modelName(treatment)} on ${show(column)} within each cluster: ${comparedArms(treatment)}`,
    note: [interactionSentence(treatment), ...new Set(reasons), sampleNote(treatment)].join(' '),
    head: [...head, ...columns.head],
    rows: effects.map((effect, at) => [
      rowName(effect),
      withCommas(effect.treated),
      withCommas(effect.controls),
      ...columns.text(at),
    ]),
    cells: [
      [...head, ...columns.cellHead],
      ...effects.map((effect, at) => [
        rowName(effect),
        effect.treated,
        effect.controls,
        ...columns.cells(at),
      ]),
    ],
  };
}

/** For the methods paragraph. */
export function treatmentSentences(treatments: Treatment[]): string[] {
  const first = treatments.at(0);
  if (!first) return [];
  const imputed = treatments.some(({ imputations }) => imputations > 1);
  return [
    `We estimated the effect of ${first.column} (${comparedArms(first)}) within each cluster by adding it, and its interaction with the cluster, to ${treatments.length > 1 ? 'these models' : 'that model'}.`,
    ...(imputed
      ? ['For this, any missing outcomes were imputed given the cluster, the arm and their interaction.']
      : []),
  ];
}
