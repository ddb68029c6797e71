// Gibbs sampling of a normal mixture with a common covariance (Diebolt and Robert 1994), on standardized columns.
// The priors are uniform on the shares, standard normal on each mean, and the normal model's on the covariance.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { type Random, normalBlock } from '../../runtime/random.js';
import { parameterDrawer } from '../normal/augmentation.js';
import { type NormalData, loadNormalData, logConstant } from '../normal/layout.js';

/** A row of `means` or `precision` has d values and then a 0. */
export interface MixtureParameters {
  shares: number[];
  means: Float64Array;
  precision: Float64Array;
}

/** `data` must hold the complete rows too. */
export function mixtureSampler(
  scope: Scope,
  data: NormalData,
  start: MixtureParameters,
  ridge: number,
  random: Random,
) {
  const { kernels } = scope;
  const { n, d, observed } = data;
  const width = d + 1;
  const count = start.shares.length;
  const model = loadNormalData(scope, data);
  const { precision, scatter, changes } = model;
  const drawPrecision = parameterDrawer(scope, model, n + ridge, Infinity, random);
  const [effects, sums] = [scope.floats(count * width), scope.floats(count * width)];
  const means = scope.floatsFrom(start.means);
  const work = scope.floats(d * d + (2 * count + 1) * width);
  const [uniforms, noise] = [scope.floats(n), normalBlock(scope, data.gapRows.length)];
  const rowOf = (block: typeof means, g: number) => block.pointer + 8 * g * width;
  let { shares } = start;
  let rowTerms = NaN;
  precision.view.set(start.precision);

  /** Given the precision K, a mean has precision n·K + I and solves (n·K + I)·μ = K·(the sum of its rows). */
  const drawMean = (g: number) => {
    const size = sums.view[g * width + d];
    const [posterior, common] = [scatter.view, precision.view];
    for (let at = 0; at < d * width; at++) posterior[at] = size * common[at] + Number(at % (width + 1) === 0);
    kernels.cholesky(scatter.pointer, d, width);
    kernels.multiplyVector(precision.pointer, d, width, rowOf(sums, g), rowOf(means, g));
    kernels.solveLower(scatter.pointer, d, width, rowOf(means, g));
    for (let j = 0; j < d; j++) means.view[g * width + j] += random.normal();
    kernels.solveLowerTransposed(scatter.pointer, d, width, rowOf(means, g));
  };

  /** The completed rows' cross products about their components' means, plus the ridge. */
  const writeScatter = () => {
    const [out, added, sum, mean] = [scatter.view, changes.view, sums.view, means.view];
    for (let i = 0; i < d; i++) {
      for (let j = 0; j <= i; j++) {
        let product = observed[i * width + j] + added[i * width + j] + added[j * width + i];
        for (let at = 0; at < sum.length; at += width)
          product += (sum[at + d] * mean[at + i] - sum[at + i]) * mean[at + j] - mean[at + i] * sum[at + j];
        out[i * width + j] = product + (i === j ? ridge : 0);
      }
    }
  };

  return {
    model,
    imputationStep(): boolean {
      const [effect, mean] = [effects.view, means.view];
      shares.forEach((share, g) => {
        kernels.multiplyVector(precision.pointer, d, width, rowOf(means, g), rowOf(effects, g));
        let quadratic = 0;
        for (let at = g * width; at < g * width + d; at++) quadratic += effect[at] * mean[at];
        effect[g * width + d] = log(share) - quadratic / 2;
      });
      random.fillUniform(uniforms.view);
      random.fillNormal(scope, noise);
      rowTerms = kernels.fillGapsInMixture(
        model.rows.pointer,
        d,
        model.patterns.pointer,
        data.patternCount,
        precision.pointer,
        effects.pointer,
        count,
        uniforms.pointer,
        noise.pointer,
        work.pointer,
        model.values.pointer,
        changes.pointer,
        sums.pointer,
      );
      return !Number.isNaN(rowTerms);
    },
    posteriorStep(): boolean {
      const gammas = shares.map((_, g) => random.gamma(1 + sums.view[g * width + d]));
      const total = sumOf(gammas);
      shares = gammas.map((each) => each / total);
      for (let g = 0; g < count; g++) drawMean(g);
      writeScatter();
      return drawPrecision();
    },
    /** Of the observed cells in the data's units, under the parameters of the last imputation step. */
    logLikelihood(): number {
      const quadratic = precision.view.reduce((sum, value, at) => sum + value * observed[at], 0);
      scatter.view.set(precision.view);
      kernels.cholesky(scatter.pointer, d, width);
      const logDeterminant = kernels.logDeterminant(scatter.pointer, d, width);
      return rowTerms + (n * logDeterminant - quadratic - logConstant(data)) / 2;
    },
    parameters: (): MixtureParameters => ({ shares, means: means.read(), precision: precision.read() }),
  };
}
