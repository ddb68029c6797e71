// The E-step and the M-step of any mixture of blocks.
import { sumOf } from '../data/sum.js';
import { evenUp } from '../data/tiles.js';
import { type Scope, withScope } from '../runtime/memory.js';
import type { Block, Estimates, Mixture, Workspace } from './block.js';
import type { Dataset } from './dataset.js';
import type { Estimator } from './estimator.js';
import { bindHazards } from './hazards/block.js';
import { type Layout, allParameters, blockInputs, layoutOf, listComponents } from './layout.js';
import { cellLookup } from './lookup.js';
import { membershipModel } from './membership/index.js';
import { position } from './parameters.js';

// How much likelier a starting partition makes a row's own class, in logs. The others keep a little weight, since EM
// cannot raise a probability from 0.
const HEAD_START = 7;
// The share of its weight that a row keeps if a starting partition gives it no class.
const UNLABELLED_WEIGHT = 1e-9;

/** Under priors `eStep` returns the log of the posterior density, which is what EM then raises. */
export interface MixtureSteps extends Estimator<Estimates> {
  /** With all classes alike. */
  initial(): Estimates;
  /** This and the next five are of the latest E-step. */
  isAt(values: Float64Array): boolean;
  /** NaN for impossible values. It is in working units, and has no prior in it. */
  logLikelihood(): number;
  /** Unweighted, and less any terms that no parameter changes. */
  rowLogLikelihoods(): Float64Array;
  /** Rows × k. */
  posterior(): Float64Array;
  /** By component, then row. */
  responsibilities(): Float64Array[];
  gradient(values: Float64Array): Float64Array;
}

/** Extrapolates each value as it is, but keeps what must be positive above a tenth of its last value. */
function extrapolator(layout: Layout): MixtureSteps['combine'] {
  const isPositive = new Uint8Array(layout.size);
  for (const parameter of allParameters(layout))
    for (let c = 0; c < parameter.copies; c++)
      for (let j = 0; j < parameter.size; j++)
        isPositive[position(parameter, c, j)] = Number(parameter.constraint.isPositive(j));
  return ([{ values: first }, { values: second }, { values: last }], mix) => {
    const values = new Float64Array(last.length);
    for (let at = 0; at < values.length; at++) {
      const value = mix(first[at], second[at], last[at]);
      values[at] = isPositive[at] ? Math.max(value, last[at] / 10) : value;
    }
    return { values };
  };
}

/** The membership model, and the hazards of a joint model. Under delayed entry the two are one block. */
function bindClasses(data: Dataset, mixture: Mixture, layout: Layout, workspace: Workspace): Block[] {
  const membership = { ...data, mixture, parameters: layout.membership };
  const [spec, parameters, followUps] = [mixture.hazards, layout.hazards, data.followUps];
  const shares = spec?.delayed ? [] : [membershipModel(mixture).bind(membership, workspace)];
  if (!spec || !parameters) return shares;
  if (!followUps) throw new Error('A joint model needs the follow-up of its subjects.');
  return [...shares, bindHazards({ spec, parameters, followUps, membership }, workspace)];
}

export function bindMixture(scope: Scope, data: Dataset, mixture: Mixture): MixtureSteps {
  const { k } = mixture;
  const rows = data.weights.length;
  const layout = layoutOf(mixture);
  const components = listComponents(mixture);
  const nodes = components.length / k;
  const width = evenUp(components.length);
  const table = scope.floats(rows * width);
  const weights = scope.floatsFrom(data.weights);
  const logLikelihoods = scope.floats(rows);
  const lookup = cellLookup(width);
  const pointers = { table: table.pointer, weights: weights.pointer, logLikelihoods: logLikelihoods.pointer };
  // One subject in all, as in Latent GOLD.
  const priorSubjects = mixture.priors ? 1 / k : 0;
  const workspace: Workspace = { scope, components, width, pointers, lookup, priorSubjects };
  const blocks = [
    ...bindClasses(data, mixture, layout, workspace),
    ...blockInputs(data, mixture).map(({ kind, input }) => kind.bind(input, workspace)),
  ];
  const cells = lookup.bind(workspace, rows);
  const fused = blocks.find((block) => 'finishEStep' in block);
  const constant = sumOf(blocks.map((block) => block.constant ?? 0));
  const collapsible = allParameters(layout).filter(({ collapsesAt }) => collapsesAt !== undefined);
  let latest: Float64Array | undefined;
  let logLikelihood = NaN;

  function favour(labels: Int32Array): void {
    labels.forEach((label, row) => {
      if (label < 0) weights.view[row] *= UNLABELLED_WEIGHT;
      else table.view.fill(HEAD_START, row * width + label * nodes, row * width + (label + 1) * nodes);
    });
  }

  return {
    initial() {
      const values = new Float64Array(layout.size);
      for (const block of blocks) block.initialize(values);
      return { values };
    },
    eStep({ values }, labels) {
      table.view.fill(0);
      weights.view.set(data.weights);
      if (labels) favour(labels);
      latest = labels ? undefined : values;
      logLikelihood = NaN;
      const logPrior = sumOf(blocks.map((block) => block.addLogDensity(values)));
      if (!Number.isFinite(logPrior)) return NaN;
      cells.addLogDensities();
      const varying =
        fused?.finishEStep?.() ??
        scope.kernels.normalizeRows(table.pointer, rows, width, weights.pointer, logLikelihoods.pointer);
      logLikelihood = constant + varying;
      return logLikelihood + logPrior;
    },
    mStep({ values }) {
      const next = values.slice();
      cells.count();
      for (const block of blocks) block.mStep(values, next);
      const collapsed = collapsible.some(({ at, collapsesAt = NaN }) =>
        at.some((each) => next[each] <= collapsesAt),
      );
      return { values: next, collapsed: collapsed || blocks.some((block) => block.hasCollapsed?.()) };
    },
    combine: extrapolator(layout),
    isAt: (values) => values === latest,
    logLikelihood: () => logLikelihood,
    rowLogLikelihoods: () => logLikelihoods.read(),
    posterior() {
      const posterior = new Float64Array(rows * k);
      const { view } = table;
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < components.length; column++) {
          const at = row * k + components[column].c;
          // Rounding can leave a probability a hair above 1.
          const sum = posterior[at] + view[row * width + column];
          posterior[at] = sum > 1 ? 1 : sum;
        }
      }
      return posterior;
    },
    responsibilities() {
      const { view } = table;
      return components.map((_, column) => {
        const ofRows = new Float64Array(rows);
        for (let row = 0; row < rows; row++) ofRows[row] = view[row * width + column];
        return ofRows;
      });
    },
    gradient(values) {
      const out = new Float64Array(layout.size);
      cells.count();
      for (const block of blocks) block.gradient(values, out);
      return out;
    },
  };
}

/** One E-step: the posterior, rows × k, and the log-likelihood in working units. NaN for impossible values. */
export function evaluate(data: Dataset, mixture: Mixture, values: Float64Array) {
  return withScope((scope) => {
    const steps = bindMixture(scope, data, mixture);
    const isPossible = Number.isFinite(steps.eStep({ values }));
    const posterior = steps.posterior();
    return { posterior: isPossible ? posterior : posterior.fill(NaN), logLikelihood: steps.logLikelihood() };
  });
}

/** The posterior probabilities by component, then row. */
export function responsibilities(data: Dataset, mixture: Mixture, values: Float64Array): Float64Array[] {
  return withScope((scope) => {
    const steps = bindMixture(scope, data, mixture);
    steps.eStep({ values });
    return steps.responsibilities();
  });
}
