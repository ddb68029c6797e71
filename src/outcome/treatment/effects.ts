// A treatment's effect within each class, and whether that differs between the classes.
import { sumOf } from '../../data/sum.js';
import type { Value } from '../../data/table.js';
import { keepRows } from '../../data/variable.js';
import { thinLevelsWarning } from '../../prepare/thin-levels.js';
import { CLUSTER } from '../../result/noun.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { listed, pEquals, show } from '../../runtime/words.js';
import type { Signs } from '../../statistics/wald.js';
import { separationWarning } from '../../synthesize/pool-regression.js';
import type { PooledEstimate } from '../../synthesize/rubins-rules.js';
import { orWarning, outcomeModel, regressMembership } from '../analyses.js';
import type { Categories } from '../categories.js';
import { mostlyMissingWarning } from '../coverage.js';
import { type ClassTest, NO_RATIOS, type Ratios, estimate, ratioNoun } from '../estimation.js';
import type { Grouping } from '../grouping.js';
import { type Fit, covariateTerms, layoutOf } from '../models.js';
import type { OutcomePlan } from '../plan.js';
import { type Modelled, modelled } from '../regression.js';
import { type Cell, cellVariable, describeCells } from './cells.js';

/** Its figures are null if it has a `reason`. */
export interface TreatmentEffect extends Ratios, Record<keyof PooledEstimate, number | null> {
  /** `column=arm`. */
  term: string;
  cluster: number;
  /** The arm that it sets against the control. */
  arm: Value;
  /** The category of a multinomial outcome that it sets against the `referenceLevel`. */
  level: Value | null;
  /** With this label and an outcome: the subjects in that arm, and in the control arm. */
  treated: number;
  controls: number;
  /** Why it has no estimate. */
  reason: string | null;
}

export interface Treatment extends Modelled {
  column: string;
  control: Value;
  /** By cluster; within that by arm, and then by level. */
  effects: TreatmentEffect[];
  /** The same with the labels taken as true. Null without a correction. */
  uncorrected: TreatmentEffect[] | null;
  /** Whether the effects that have an estimate differ between the clusters. */
  interaction: ClassTest;
}

const NO_ESTIMATE = {
  estimate: null,
  standardError: null,
  df: null,
  p: null,
  lower: null,
  upper: null,
  fmi: null,
};
// With fewer subjects or events in a cell, Wald's intervals are too narrow or too wide.
const FEW = 5;
const IMBALANCE = 0.01;

function cellWarnings(cells: Cell[], nameOf: (cell: number) => string, outcome: string): Warning[] {
  const lacking = cells.flatMap(({ lack }, at) => (lack ? `${nameOf(at)} has ${lack}` : []));
  const thin = cells.flatMap(({ lack, least }, at) => (!lack && least < FEW ? nameOf(at) : []));
  const none = `For ${show(outcome)}, ${listed(lacking)}. An effect that rests on such a group has no estimate, and is left out of the test of interaction.`;
  const few = `For ${show(outcome)}, ${listed(thin)} ${thin.length === 1 ? 'has' : 'have'} under ${FEW} subjects, events or cases of some category. The intervals there, and the test of interaction, are rough.`;
  return [
    ...(lacking.length > 0 ? [{ code: 'no-treatment-effect' as const, message: none }] : []),
    ...(thin.length > 0 ? [{ code: 'few-in-arm' as const, message: few }] : []),
  ];
}

/** Each effect less that of the same arm and level in the first cluster that has one. */
function differences(effects: { arm: Value; level: Value | null; signs: Signs }[]): Signs[] {
  return effects.flatMap((effect) => {
    const first = effects.find(({ arm, level }) => arm === effect.arm && level === effect.level) ?? effect;
    return first === effect
      ? []
      : [[...effect.signs, ...first.signs.map(([at, sign]): Signs[0] => [at, -sign])]];
  });
}

/** On the plan's first outcome. The covariates have one effect in all classes and arms. */
export async function treatmentEffects(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  treatment: Categories,
): Promise<Treatment> {
  const { name: column, levels } = treatment;
  const adjust = plan.adjust.filter(({ name }) => name !== column);
  const { subjects, sets, sentences, coverage, ...model } = await outcomeModel(
    job,
    grouping,
    { ...plan, adjust },
    { treatment },
  );
  const arms = { ...keepRows(treatment, subjects), levels };
  const cells = describeCells(model.regression, sets, arms, coverage);
  const usable = cells.filter(({ lack }) => !lack);
  const groups = cells.map((cell) => usable.indexOf(cell));
  const regression = { ...model.regression, cells: { arms, groups } };
  const { k, outcome, noun } = regression;
  const covariates = covariateTerms(regression, sets[0]).length;
  const layout = layoutOf(regression, usable.length, covariates);
  const armName = (cell: number) => `arm ${show(levels[cell % levels.length])}`;

  const wanted = [...cells.keys()]
    .filter((cell) => cell % levels.length > 0)
    .flatMap((cell) => {
      const [cluster, arm] = [Math.floor(cell / levels.length), levels[cell % levels.length]];
      const control = cluster * levels.length;
      const lacking = [control, cell].find((each) => cells[each].lack);
      return layout.map(({ level, difference }) => ({
        term: `${column}=${arm}`,
        cluster,
        arm,
        level,
        treated: cells[cell].subjects,
        controls: cells[control].subjects,
        reason: lacking === undefined ? null : `${armName(lacking)} has ${cells[lacking].lack}`,
        signs: difference(groups[cell], groups[control]),
      }));
    });
  const estimable = wanted.filter(({ reason }) => reason === null);
  if (estimable.length === 0)
    throw new LacunaError(
      'fit-failed',
      `No ${noun.one} allows a comparison: in ${noun.one} 0, ${wanted[0].reason}.`,
    );
  const estimation = estimate(grouping, regression, sets, {
    rows: sumOf(usable.map((cell) => cell.subjects)),
    size: layout.length * (usable.length + covariates),
    watched: estimable.map(({ signs }) => signs),
    what: `The treatment's effects on ${show(outcome)}`,
    toward: 'one another',
  });
  const { plain, corrected, pool, test, note } = estimation;
  const effects = (fits: Fit[]) =>
    wanted.map(({ signs, ...named }) => ({
      ...named,
      ...(named.reason === null ? pool(fits, signs) : { ...NO_ESTIMATE, ...NO_RATIOS }),
    }));
  const cellName = (cell: number) =>
    `${armName(cell)}${k > 1 ? ` of ${noun.one} ${Math.floor(cell / levels.length)}` : ''}`;
  const fittedCells = coverage.flatMap((each, cell) =>
    cells[cell].lack ? [] : { ...each, name: cellName(cell) },
  );
  return {
    column,
    control: levels[0],
    ...modelled(regression, sets, estimation),
    note: [note, ...sentences].join(' '),
    effects: effects(corrected ?? plain),
    uncorrected: corrected ? effects(plain) : null,
    interaction: test(differences(estimable)),
    warnings: [
      ...cellWarnings(cells, cellName, outcome),
      ...mostlyMissingWarning(fittedCells, outcome),
      ...thinLevelsWarning([cellVariable(sets[0], k, arms)], regression.design, regression.weights),
      ...separationWarning(plain, outcome, ratioNoun(regression)),
      ...estimation.warnings,
    ],
  };
}

/** In a trial, classes that were measured before the treatment have the same shares in every arm. */
export async function imbalanceWarning(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  treatment: Categories,
): Promise<Warning[]> {
  const { indicatorLabels, labels } = grouping;
  const known = (indicatorLabels ?? labels).map((label, subject) =>
    Number.isNaN(treatment.values[subject]) ? -1 : label,
  );
  const { sizes, weights, frequencies, design, noun = CLUSTER } = grouping;
  const byArm = regressMembership(
    job,
    { labels: known, sizes, weights, frequencies, design },
    { ...plan, riskFactors: [treatment] },
  );
  const p = (await orWarning('', [], byArm))?.overall?.p ?? 1;
  const message =
    `The arms of ${show(treatment.name)} have different shares of the ${noun.many} (${pEquals(p)}). ` +
    'If it was randomized, it may have changed what was clustered: cluster only what was measured before it began. If it was not, an effect may be confounded: name what decided the treatment in `adjust`.';
  return p < IMBALANCE ? [{ code: 'treatment-imbalance' as const, message }] : [];
}
