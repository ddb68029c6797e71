// The first fit's outcomes, regressed again on the saved model's labels in the second cohort.
import { methodNamed } from '../methods/index.js';
import { sumOf } from '../data/sum.js';
import type { OutcomeOptions } from '../outcome/options.js';
import { outcomeColumns, planOutcomes } from '../outcome/plan.js';
import { relate } from '../outcome/relate.js';
import type { Prediction } from '../predict/predict.js';
import { outcomeWeights } from '../prepare/weights.js';
import type { Clustering } from '../result/clustering.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { listed, show, showAll } from '../runtime/words.js';
import { chiSquareTail } from '../statistics/distributions.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { alignedTable } from './aligned-table.js';
import { type Cohort, isIn, namesIn } from './cohort.js';
import { type Analysed, type Effect, type Estimate, type OutcomeEffects, effectsOf } from './effects.js';
import type { ReplicateOptions } from './options.js';
import { type RisksByTime, risksAt } from './round-times.js';
import { within } from './within.js';

export interface ComparedEffect extends Pick<Effect, 'cluster' | 'arm' | 'level'> {
  first: Estimate;
  second: Estimate | null;
  /** Of Wald's test that the two are equal. */
  p: number | null;
}

export interface ComparedOutcome extends Analysed {
  /** Whether both are corrected for classification error. Otherwise neither is. */
  corrected: boolean;
  effects: ComparedEffect[];
}

/** The cumulative incidence of the event. Lists run over the saved clusters, and then the times. */
export interface ComparedIncidence extends Omit<RisksByTime, 'risks'> {
  first: RisksByTime['risks'];
  second: RisksByTime['risks'];
}

const MOST_ROUNDS = 50;
const SETTLED = 1e-5;

/**
 * The posterior probabilities under the second cohort's own class shares (Saerens, Latinne and Decaestecker 2002). Those
 * under the first cohort's would misstate how often a label is wrong.
 */
function underOwnShares(rows: (number[] | null)[], before: number[], mass: Float64Array) {
  let factors = before.map(() => 1);
  const reweighted = (row: number[]) => {
    const total = row.reduce((sum, chance, c) => sum + chance * factors[c], 0);
    return row.map((chance, c) => (total > 0 ? (chance * factors[c]) / total : chance));
  };
  for (let round = 0, change = 1; round < MOST_ROUNDS && change > SETTLED; round++) {
    const totals = before.map(() => 0);
    rows.forEach(
      (row, at) => row && reweighted(row).forEach((chance, c) => (totals[c] += mass[at] * chance)),
    );
    const next = totals.map((total, c) => (before[c] > 0 ? total / sumOf(totals) / before[c] : 0));
    change = Math.max(...next.map((factor, c) => Math.abs(factor - factors[c]) * before[c]));
    factors = next;
  }
  return rows.map((row) => row && reweighted(row));
}

/** The labels and probabilities of only the `kept` clusters, numbered in that order. */
function groupingOf(first: ResultWithoutSubjects, prediction: Prediction, { mass }: Cohort, kept: number[]) {
  const labels = prediction.labels.map((label) => kept.indexOf(label));
  // Where covariates sway the label, its errors go with the outcome, and the correction does not hold.
  const posterior =
    prediction.posterior && first.classShares && !('membership' in first.model)
      ? underOwnShares(prediction.posterior, first.classShares, mass).map((row, at) => {
          const chances = labels[at] < 0 ? [] : kept.map((c) => row?.[c] ?? 0);
          return sumOf(chances) > 0 ? chances.map((chance) => chance / sumOf(chances)) : null;
        })
      : null;
  const sizes = kept.map((_, c) => labels.filter((label) => label === c).length);
  return {
    ...({} as Clustering),
    hasClasses: methodNamed(first.method)?.hasClasses,
    k: kept.length,
    ids: prediction.ids,
    labels,
    sizes,
    posterior,
    warnings: [],
    settings: {},
  };
}

/** What the first fit chose or guessed is named, so that an effect means the same in both cohorts. */
function optionsFor(saved: OutcomeEffects, settings: OutcomeOptions, treatment: Analysed['treatment']) {
  const { outcome, family, event, referenceLevel, exposure } = saved;
  const { survival, censoring, entry, landmark, adjust, correction } = settings;
  const all = {
    ...(family === 'cox'
      ? { survival, censoring, entry, landmark }
      : { outcome: [outcome], outcomeFamily: family, exposure }),
    referenceLevels: referenceLevel === null ? null : { [outcome]: referenceLevel },
    treatment: treatment?.column,
    control: treatment?.control,
    event,
    adjust,
    correction,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null)) as OutcomeOptions;
}

function compare(saved: OutcomeEffects, found: OutcomeEffects, kept: number[]): ComparedOutcome {
  const { effects, uncorrected, ...analysed } = saved;
  const corrected = uncorrected !== null && found.uncorrected !== null;
  const [before, now] = corrected
    ? [effects, found.effects]
    : [uncorrected ?? effects, found.uncorrected ?? found.effects];
  const figures = ({ estimate, lower, upper, coefficient, standardError }: Effect): Estimate => ({
    estimate,
    lower,
    upper,
    coefficient,
    standardError,
  });
  const compared = before.map((effect) => {
    const { cluster, arm, level } = effect;
    const twin = now.find(
      (each) =>
        kept[each.cluster] === cluster &&
        String(each.arm) === String(arm) &&
        String(each.level) === String(level),
    );
    const difference = (twin?.coefficient ?? NaN) - (effect.coefficient ?? NaN);
    const variance = sumOf(
      [effect.standardError ?? NaN, twin?.standardError ?? NaN].map((error) => error * error),
    );
    const statistic = (difference * difference) / variance;
    const p = Number.isFinite(statistic) ? chiSquareTail(statistic, 1) : null;
    return { cluster, arm, level, first: figures(effect), second: twin ? figures(twin) : null, p };
  });
  return { ...analysed, corrected, effects: compared };
}

const notCompared = (what: string, why: string): Warning => ({
  code: 'outcome-not-compared',
  message: `${what} could not be compared. ${why}`,
});

/** `kept` are the saved clusters whose labels can be used in the second cohort. */
export async function compareOutcomes(
  job: Job,
  first: ResultWithoutSubjects,
  cohort: Cohort,
  prediction: Prediction,
  kept: number[],
  options: ReplicateOptions,
) {
  const outcomes: ComparedOutcome[] = [];
  const warnings: Warning[] = [];
  let incidence: ComparedIncidence | null = null;
  const grouping = first.outcomes.length > 0 ? groupingOf(first, prediction, cohort, kept) : undefined;
  const has = isIn(cohort.table);
  const partition = {
    labels: prediction.labels.map((c) => (kept.includes(c) ? c : -1)),
    count: first.sizes.length,
  };

  const regress = async (saved: OutcomeEffects, ofOutcome: OutcomeEffects[]) => {
    const what = `The outcome ${show(saved.outcome)}`;
    if (saved.family === 'weibull')
      return [notCompared(what, 'Its event is part of the joint model, and so has a say in the labels.')];
    const treatment = ofOutcome.find((each) => each.treatment)?.treatment ?? null;
    const isTreated = treatment !== null && has(treatment.column);
    const reference = kept.indexOf(saved.reference ?? kept[0]);
    const given = { ...optionsFor(saved, first.settings, isTreated ? treatment : null), reference };
    const needed = [
      given.outcome,
      given.survival,
      given.entry,
      given.exposure,
      given.adjust,
      given.treatment,
    ].flatMap(namesIn);
    const lacking = needed.filter((name) => !has(name));
    if (lacking.length > 0) return [notCompared(what, `The second cohort lacks ${showAll(lacking)}.`)];
    if (!grouping || reference < 0 || kept.length < 2)
      return [
        notCompared(
          what,
          'The reference cluster, or every other one, is too small in the second cohort or is not found there.',
        ),
      ];

    const second = { table: cohort.bySubject([...new Set(needed)]), mass: cohort.mass, partition };
    const { table, faults, warnings: ofCoding } = alignedTable(first, given, options, second);
    const ofResponse = [given.outcome, given.survival]
      .flatMap(namesIn)
      .flatMap((name) => faults.get(name) ?? []);
    if (ofResponse.length > 0) return [notCompared(what, ofResponse.join(' '))];
    const ofTreatment = isTreated ? faults.get(treatment.column) : 'The second cohort lacks it.';
    const usable = ofTreatment ? { ...optionsFor(saved, first.settings, null), reference } : given;
    const plan = planOutcomes(table, outcomeColumns(table, usable), usable, {
      variables: [],
      imputes: false,
    });
    const related = await relate(job, plan, grouping, outcomeWeights(cohort.weights, cohort.survey));
    for (const found of effectsOf(related)) {
      const twin = ofOutcome.find((each) => Boolean(each.treatment) === Boolean(found.treatment));
      if (twin) outcomes.push(compare(twin, found, kept));
    }
    if (related.survival && first.incidence) {
      const { risks, ...clock } = first.incidence;
      const now = risksAt(related.survival, clock.times).risks;
      const later = risks.map((_, c) =>
        kept.includes(c) ? now[kept.indexOf(c)] : clock.times.map(() => null),
      );
      incidence = { ...clock, first: risks, second: later };
    }
    const untreated =
      treatment && ofTreatment ? [notCompared(`The treatment ${show(treatment.column)}`, ofTreatment)] : [];
    return [...ofCoding, ...within('the second cohort', related.warnings), ...untreated];
  };

  for (const name of new Set(first.outcomes.map(({ outcome }) => outcome))) {
    const ofOutcome = first.outcomes.filter(({ outcome }) => outcome === name);
    try {
      warnings.push(...(await regress(ofOutcome[0], ofOutcome)));
    } catch (error) {
      if (!(error instanceof LacunaError) || ['aborted', 'internal', 'worker-failed'].includes(error.code))
        throw error;
      warnings.push(notCompared(`The outcome ${show(name)}`, error.message));
    }
  }
  const left = [...first.sizes.keys()].filter((c) => !kept.includes(c) && prediction.labels.includes(c));
  if (outcomes.length > 0 && left.length > 0)
    warnings.push(
      notCompared(
        `The outcomes of cluster ${listed(left.map(String))}`,
        'Such a cluster is too small in the second cohort or is not found there, and those with its label are left out.',
      ),
    );
  return { outcomes, incidence: incidence as ComparedIncidence | null, warnings };
}
