// A result's regressions and treatments, reduced to what concerns the clusters.
import type { Value } from '../data/table.js';
import type { ClusterTerm, Modelled } from '../outcome/regression.js';
import type { Related } from '../outcome/relate.js';
import type { TreatmentEffect } from '../outcome/treatment/effects.js';
import { shownEffect } from '../outcome/wording.js';
import type { Ratio } from '../synthesize/pool-regression.js';

/** A difference or a ratio with its 95% interval, and the coefficient that it comes from. */
export interface Estimate extends Ratio {
  coefficient: number | null;
  standardError: number | null;
}

export interface Effect extends Estimate {
  cluster: number;
  /** Of a treatment, and of an outcome with categories. */
  arm: Value | null;
  level: Value | null;
}

export interface Analysed extends Pick<
  Modelled,
  'outcome' | 'family' | 'event' | 'referenceLevel' | 'exposure'
> {
  /** The cluster that the others are compared with; null for a treatment's effects within the clusters. */
  reference: number | null;
  treatment: { column: string; control: Value } | null;
}

export interface OutcomeEffects extends Analysed {
  effects: Effect[];
  /** The same with the labels taken as true. Null without a correction. */
  uncorrected: Effect[] | null;
}

type Term = ClusterTerm | TreatmentEffect;

function toEffects(terms: Term[]): Effect[] {
  return terms.flatMap((term) => {
    // A term saved by 0.1.0 has its cluster only in its name.
    const { cluster = Number(/^cluster=(\d+)$/.exec(term.term)?.[1]), level = null }: Partial<Term> = term;
    if (cluster === null || Number.isNaN(cluster)) return [];
    const { estimate, lower, upper } = shownEffect(term);
    const arm = 'arm' in term ? term.arm : null;
    return {
      cluster,
      arm,
      level,
      estimate,
      lower,
      upper,
      coefficient: term.estimate,
      standardError: term.standardError,
    };
  });
}

function describe(model: Modelled, terms: Term[], uncorrected: Term[] | null | undefined) {
  const { outcome, family, event } = model;
  const { referenceLevel = null, exposure = null }: Partial<Modelled> = model;
  const effects = toEffects(terms);
  return {
    outcome,
    family,
    event,
    referenceLevel,
    exposure,
    effects,
    uncorrected: uncorrected ? toEffects(uncorrected) : null,
  };
}

/** A result of an earlier release has only `regression`. */
export function effectsOf({ regression, regressions, treatments = [] }: Partial<Related>): OutcomeEffects[] {
  return [
    ...(regressions ?? (regression ? [regression] : [])).map((each) => ({
      ...describe(each, each.terms, each.uncorrected),
      reference: (each as Partial<typeof each>).reference ?? 0,
      treatment: null,
    })),
    ...treatments.map((each) => ({
      ...describe(each, each.effects, each.uncorrected),
      reference: null,
      treatment: { column: each.column, control: each.control },
    })),
  ];
}
