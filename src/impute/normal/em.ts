// Expectation-maximization for the normal model (Schafer 1997, section 5.3).
import { withScope } from '../../runtime/memory.js';
import { type NormalData, type Parameters, SINGULAR, loadNormalData, logConstant } from './layout.js';

/** The mean and covariance of the data, in their own units. */
export interface NormalEstimate {
  mean: number[];
  covariance: number[][];
  /** Of the observed cells. */
  logLikelihood: number;
  iterations: number;
  converged: boolean;
}

/** The same with its parameters in standardized units. */
export type EmFit = Parameters & Omit<NormalEstimate, keyof Parameters>;

export interface EmInput {
  data: NormalData;
  /** Null for maximum likelihood, 0 for the posterior mode under the Jeffreys prior, more for a ridge prior. */
  ridge: number | null;
}

const TOLERANCE = 1e-10;
const MOST_ITERATIONS = 1000;

/** Returns null if the covariance turns singular. */
function runEm({ data, ridge }: EmInput): EmFit | null {
  const { n, d } = data;
  const width = d + 1;
  const divisor = ridge === null ? n : n + ridge + d + 1;
  return withScope((scope) => {
    const model = loadNormalData(scope, data);
    const [scatter, precision, nextMean] = [model.scatter.view, model.precision.view, model.mean.view];
    const mean = new Float64Array(d);
    const covariance = new Float64Array(width * width);
    for (let j = 0; j < d; j++) covariance[j * width + j] = 1;
    let change = Infinity;

    for (let iterations = 0; ; iterations++) {
      const { leastShare, logDeterminant } = model.setParameters({ mean, covariance });
      const vanishes = mean.some((_, j) => covariance[j * width + j] < SINGULAR);
      const gapDeterminants = leastShare < SINGULAR || vanishes ? NaN : model.fillGaps();
      if (Number.isNaN(gapDeterminants)) return null;
      model.updateMoments(0);

      const converged = change < TOLERANCE;
      if (converged || iterations === MOST_ITERATIONS) {
        // The expected scatter about μ, weighed by the precision, is the observed cells' quadratic form plus 1 per gap.
        let quadratic = -data.gapRows.length;
        for (let i = 0; i < d; i++) {
          for (let j = 0; j < d; j++) {
            const offset = n * (nextMean[i] - mean[i]) * (nextMean[j] - mean[j]);
            quadratic += precision[i * width + j] * (scatter[i * width + j] + offset);
          }
        }
        const logLikelihood = -(logConstant(data) + n * logDeterminant + gapDeterminants + quadratic) / 2;
        return { mean, covariance, logLikelihood, iterations, converged };
      }

      change = 0;
      for (let i = 0; i < d; i++) {
        change = Math.max(change, Math.abs(nextMean[i] - mean[i]));
        mean[i] = nextMean[i];
        for (let j = 0; j < d; j++) {
          const next = (scatter[i * width + j] + (i === j ? (ridge ?? 0) : 0)) / divisor;
          change = Math.max(change, Math.abs(next - covariance[i * width + j]));
          covariance[i * width + j] = next;
        }
      }
    }
  });
}

export const emTask = { name: 'normal EM', run: runEm };

export function toEstimate(
  { mean, covariance, ...rest }: EmFit,
  { d, scaling: { center, scale } }: NormalData,
): NormalEstimate {
  return {
    mean: center.map((shift, j) => shift + scale[j] * mean[j]),
    covariance: scale.map((a, i) => scale.map((b, j) => covariance[i * (d + 1) + j] * (a * b) + 0)),
    ...rest,
  };
}
