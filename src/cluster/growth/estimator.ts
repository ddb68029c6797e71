// A growth mixture on some subjects, as the mixture engine sees it.
import { sumOf } from '../../data/sum.js';
import { evenUp } from '../../data/tiles.js';
import { summarize } from '../../data/variable.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import type { Estimator } from '../../mixture/estimator.js';
import { cellPart } from '../../mixture/trajectory/glm.js';
import { type Cohort, pickCohort } from '../../mixture/trajectory/cohort.js';
import { type Design, type State, componentsOf, layoutOf, sharesOf } from '../../mixture/trajectory/model.js';
import { mixedPart } from '../../mixture/blocks/mixed-model.js';
import type { Binding } from '../../mixture/trajectory/rows.js';

const LEAST_SHARE = 1e-12;
// Of a working variance of 1, before anything is known.
const FIRST = { logVariance: -1.2, effects: { none: [], intercept: [0.4, 0, 0], slope: [0.4, 0, 0.3] } };

export interface GrowthEstimator extends Estimator<State> {
  /** With all classes alike. */
  blank(): State;
  /** These three are of the latest E-step. The posterior is subjects × k. */
  posterior(): Float64Array;
  gradient(state: State): Float64Array;
  /** Unweighted, and less the terms that no parameter changes. */
  rowLogLikelihoods(): Float64Array;
}

function blankState({ courses }: Cohort, design: Design): State {
  const { size, places, length } = layoutOf(design);
  const values = new Float64Array(length);
  places.forEach(({ curves, extras, effects, effectCount }, r) => {
    values.fill(FIRST.logVariance, extras, effects);
    for (let group = 0; group < effectCount; group++)
      values.set(FIRST.effects[design.random], effects + 3 * group);
    if (!design.responses[r].family.endsWith('poisson')) return;
    const level = log(0.01 + (summarize(courses[r].values).mean || 0));
    for (let c = 0; c < design.k; c++) values[curves + c * size] = level;
  });
  return { values };
}

export function growthEstimator(scope: Scope, cohort: Cohort, design: Design): GrowthEstimator {
  const { kernels } = scope;
  const { k } = design;
  const components = componentsOf(design);
  const [n, width, total] = [cohort.weights.length, evenUp(components.length), sumOf(cohort.weights)];
  const [weights, table, sums] = [
    scope.floatsFrom(cohort.weights),
    scope.floats(n * width),
    scope.floats(width),
  ];
  const byRow = scope.floats(n);
  const logShares = components.map(({ share }) => log(share));
  const parts = layoutOf(design).places.map((places, r) => {
    const binding: Binding = {
      ...{ scope, design, places, components, width },
      course: cohort.courses[r],
      response: design.responses[r],
      weights: cohort.weights,
      pointers: { weights: weights.pointer, table: table.pointer },
    };
    return { places, part: binding.response.family === 'normal' ? mixedPart(binding) : cellPart(binding) };
  });
  const constant = sumOf(parts.map(({ part }) => part.constant));
  const sizes = () => {
    kernels.multiplyTransposed(table.pointer, n, width, weights.pointer, sums.pointer);
    const byClass = new Float64Array(k);
    components.forEach(({ c }, at) => (byClass[c] += sums.view[at]));
    return byClass;
  };

  return {
    blank: () => blankState(cohort, design),
    eStep({ values }, start) {
      const shares = sharesOf(design, values).map(log);
      const { view } = table;
      view[width - 1] = -Infinity;
      components.forEach(({ c }, at) => (view[at] = shares[c] + logShares[at]));
      for (let filled = width; filled < view.length; filled *= 2) view.copyWithin(filled, 0, filled);
      for (const { part } of parts) part.addDensities(values);
      const logLikelihood =
        constant + kernels.normalizeRows(table.pointer, n, width, weights.pointer, byRow.pointer);
      if (start) view.fill(0);
      start?.forEach((c, subject) => c >= 0 && (view[subject * width + c] = 1));
      return logLikelihood;
    },
    mStep(state) {
      const values = state.values.slice();
      sizes().forEach((size, c) => (values[c] = log(Math.max(LEAST_SHARE, size / total))));
      const collapses = parts.map(({ part }) => {
        part.coefficients.advance(values, part.normalEquations(), part.reach);
        return part.maximizeRest(values);
      });
      return { values, collapsed: collapses.includes(true) };
    },
    combine: ([a, b, c], mix) => ({
      values: a.values.map((value, at) => mix(value, b.values[at], c.values[at])),
    }),
    rowLogLikelihoods: () => byRow.read(),
    posterior() {
      const [byClass, { view }] = [new Float64Array(n * k), table];
      for (let at = 0; at < components.length; at++)
        for (let subject = 0, { c } = components[at]; subject < n; subject++)
          byClass[subject * k + c] += view[subject * width + at];
      return byClass;
    },
    gradient({ values }) {
      const out = new Float64Array(values.length);
      const shares = sharesOf(design, values);
      sizes().forEach((size, c) => (out[c] = size - total * shares[c]));
      for (const { places, part } of parts) {
        out.set(part.coefficients.gradient(part.normalEquations()), places.curves);
        part.addGradient(values, out);
      }
      return out;
    },
  };
}

/** Subjects × k; NaN where the model cannot have given the data. */
export function growthPosterior(cohort: Cohort, design: Design, state: State): Float64Array {
  return withScope((scope) => {
    const estimator = growthEstimator(scope, cohort, design);
    estimator.eStep(state);
    return estimator.posterior().map((chance) => Math.min(1, chance));
  });
}

// Subjects at a time, which bounds the memory that very many components take.
const BLOCK_SUBJECTS = 4096;

export function growthLogLikelihood(cohort: Cohort, design: Design, state: State): number {
  const subjects = [...cohort.weights.keys()];
  let sum = 0;
  for (let first = 0; first < subjects.length; first += BLOCK_SUBJECTS) {
    const block = pickCohort(cohort, subjects.slice(first, first + BLOCK_SUBJECTS));
    sum += withScope((scope) => growthEstimator(scope, block, design).eStep(state));
  }
  return sum;
}
