// A treatment's effects in tables and words.
import { pCell, pPhrase } from '../../result/cells.js';
import type { Naming } from '../../result/naming.js';
import { CLUSTER, type Noun } from '../../result/noun.js';
import { measureColumn } from '../../result/regression-layout.js';
import { type TextTable, nestedRows } from '../../result/text-table.js';
import { capitalized, listed, withCommas } from '../../runtime/words.js';
import {
  LEVEL,
  atLevel,
  correctionSpanners,
  effectCells,
  measureName,
  outcomeName,
  regressionName,
  sampleNote,
  shownEffect,
} from '../wording.js';
import type { Treatment, TreatmentEffect } from './effects.js';

const armsOf = ({ effects }: Treatment) => [...new Set(effects.map(({ arm }) => arm))];

/** As in "drug vs placebo". */
export const comparedArms = (treatment: Treatment): string =>
  `${listed(armsOf(treatment).map(String), 10)} vs ${treatment.control}`;

export function effectRowName(
  treatment: Treatment,
  { cluster, arm, level }: TreatmentEffect,
  names: string[],
): string {
  return atLevel(level, armsOf(treatment).length > 1 ? `${names[cluster]}, ${arm}` : names[cluster]);
}

/** A p within one cluster is often taken for a difference between clusters, which only this test shows. */
export function interactionSentence({ interaction: { p } }: Treatment, { many }: Noun = CLUSTER): string {
  if (p === null) return 'There is no test of interaction.';
  return p < LEVEL
    ? `The effect differs between the ${many} (test of interaction, ${pPhrase(p)}).`
    : `The data do not show that the effect differs between the ${many} (test of interaction, ${pPhrase(p)}), whatever the p within each.`;
}

/** A row for each cluster, under one for the arm and the outcome's category that are compared. */
function effectRows(treatment: Treatment, naming: Naming): string[][] {
  const { effects, uncorrected, control, referenceLevel } = treatment;
  const { cell } = measureColumn(measureName(treatment));
  const figures = (effect: TreatmentEffect) => [cell(shownEffect(effect)), pCell(effect.p)];
  const comparison = ({ arm, level }: TreatmentEffect) =>
    `${arm} vs ${control}${level === null ? '' : `, for ${level} vs ${referenceLevel}`}`;
  const levels = naming.inOrder(treatment.outcome, [...new Set(effects.flatMap(({ level }) => level ?? []))]);
  const placeOf = ({ level }: TreatmentEffect) => levels.findIndex((each) => each === level);
  const ordered = [...effects.entries()].sort(([, a], [, b]) => placeOf(a) - placeOf(b));
  return nestedRows(
    ordered.map(([at, effect]) => ({
      variable: comparison(effect),
      row: [
        naming.groups[effect.cluster],
        withCommas(effect.treated),
        withCommas(effect.controls),
        ...figures(effect),
        ...(uncorrected ? figures(uncorrected[at]) : []),
      ],
    })),
  );
}

export function treatmentTable(name: string, treatment: Treatment, naming: Naming): TextTable {
  const { column, effects, uncorrected, confidence } = treatment;
  const { groups, noun } = naming;
  const { head, abbreviations } = measureColumn(measureName(treatment), confidence);
  const csv = effectCells(treatment, effects, uncorrected);
  const reasons = effects.flatMap(({ cluster, reason }) =>
    reason ? `In ${groups[cluster]}, ${reason}.` : [],
  );
  return {
    name,
    title: `Effect of ${naming.fullName(column)} on ${outcomeName(treatment, naming)} within each ${noun.one}, by ${regressionName(treatment, naming)}`,
    note: [interactionSentence(treatment, noun), ...new Set(reasons), sampleNote(treatment)].join(' '),
    footnotes: [{ text: abbreviations, at: [[-1, 3]] }],
    spanners: uncorrected ? correctionSpanners(3) : [],
    head: [capitalized(noun.one), 'Treated', 'Controls', head, 'p', ...(uncorrected ? [head, 'p'] : [])],
    rows: effectRows(treatment, naming),
    cells: [
      ['cluster', 'treated', 'controls', ...csv.head],
      ...effects.map((effect, at) => [
        effectRowName(treatment, effect, groups),
        effect.treated,
        effect.controls,
        ...csv.row(at),
      ]),
    ],
  };
}

/** For the methods paragraph. */
export function treatmentSentences(treatments: Treatment[], naming: Naming): string[] {
  const { one } = naming.noun;
  const first = treatments.at(0);
  if (!first) return [];
  return [
    `We estimated the effect of ${naming.fullName(first.column)} (${comparedArms(first)}) within each ${one} by adding it, and its interaction with the ${one}, to ${treatments.length > 1 ? 'these models' : 'that model'}.`,
    'These estimates are of the subjects whose outcome was observed.',
  ];
}
