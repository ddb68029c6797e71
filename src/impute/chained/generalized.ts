// Logistic, multinomial and Poisson imputation: coefficients are drawn from the normal approximation to their posterior.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Scope } from '../../runtime/memory.js';
import { normalBlock } from '../../runtime/random.js';
import { fitGlm, weakPrior } from '../../statistics/glm.js';
import { type Loaded, type Sampler, type ChainMemory, gatherRows } from './workspace.js';

// An extrapolated rate would feed back through the other columns and explode.
const RATE_CAP = 2;

export function generalizedSampler(scope: Scope, workspace: ChainMemory, loaded: Loaded): Sampler {
  const { kernels } = scope;
  const { random } = workspace;
  const { values, classes, missing, observed, predictors } = loaded.target;
  const p = predictors.length;
  const size = p * Math.max(1, classes.length - 1);
  const responses = Float64Array.from(observed, (row) =>
    classes.length > 0 ? classes.indexOf(values[row]) : values[row],
  );
  const cold = new Float64Array(size);
  if (classes.length === 0) cold[0] = log(sumOf(responses) / responses.length);

  const problem = {
    design: gatherRows(scope, workspace, loaded, loaded.observed, observed.length, p).pointer,
    rows: observed.length,
    columns: p,
    responses: scope.floatsFrom(responses).pointer,
    classes: classes.length,
    precisions: weakPrior(p),
    tolerance: 1e-2,
  };
  const warm = loaded.start && fitGlm(scope, problem, loaded.start);
  const { beta, factor, converged } = warm?.converged ? warm : fitGlm(scope, problem, cold);
  if (!converged) {
    throw new LacunaError(
      'fit-failed',
      `A ${loaded.target.model} model for imputation did not converge. Choose another with \`imputeWith\`.`,
    );
  }
  loaded.start = beta.read();

  const drawn = normalBlock(scope, size);
  random.fillNormal(scope, drawn);
  kernels.solveLowerTransposed(factor.pointer, size, size, drawn.pointer);
  loaded.start.forEach((value, at) => (drawn.view[at] += value));
  const gapRows = gatherRows(scope, workspace, loaded, loaded.missing, missing.length, p);
  const means = scope.floats((missing.length * size) / p);
  kernels.glmMeans(gapRows.pointer, missing.length, p, 0, classes.length, drawn.pointer, means.pointer);

  const { view } = means;
  if (classes.length === 0) {
    const cap = RATE_CAP * responses.reduce((most, count) => Math.max(most, count));
    return (gap) => random.poisson(Math.min(cap, view[gap]));
  }
  return (gap) => {
    let left = random.uniform();
    for (let c = 1; c < classes.length; c++) {
      left -= view[(c - 1) * missing.length + gap];
      if (left < 0) return classes[c];
    }
    return classes[0];
  };
}
