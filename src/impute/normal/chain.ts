// One chain of data augmentation under the normal model (Zhang et al. 2016, eq. 7 to 9).
import { type Scope, withScope } from '../../runtime/memory.js';
import { Random, normalBlock } from '../../runtime/random.js';
import type { Chain } from '../chains.js';
import { type ChainInput, type LoadedModel, augment, parameterDrawer } from './augmentation.js';
import { type NormalData, type Parameters, loadNormalData } from './layout.js';

/** The parameters that one imputation was drawn under, in the data's units. */
export interface ParameterDraw {
  mean: number[];
  variance: number[];
}

function runChain(input: ChainInput<Parameters>): (Chain & { draw: ParameterDraw }) | null {
  const { data, ridge } = input;
  const random = new Random(input.seed, 'data augmentation', input.imputation);
  return withScope((scope) => {
    const model = loadNormalData(scope, data);
    const gapNoise = normalBlock(scope, data.gapRows.length);
    const drawParameters = parameterDrawer(scope, model, data.n - 1 + ridge, data.n, random);
    model.setParameters(input.start);
    const chain = augment(input, {
      model,
      imputationStep() {
        random.fillNormal(scope, gapNoise);
        return !Number.isNaN(model.fillGaps(gapNoise.pointer));
      },
      posteriorStep() {
        model.updateMoments(ridge);
        return drawParameters();
      },
    });
    const draw = chain && readDraw(scope, model, data);
    return draw && { ...chain, draw };
  });
}

export const augmentationTask = { name: 'data augmentation', run: runChain };

function readDraw(
  { kernels }: Scope,
  { precision, scatter, work, mean }: LoadedModel,
  { d, scaling }: NormalData,
): ParameterDraw | null {
  if (kernels.cholesky(precision.pointer, d, d + 1) === 0) return null;
  kernels.invertFromCholesky(precision.pointer, d, d + 1, work.pointer, scatter.pointer);
  return {
    mean: scaling.center.map((shift, j) => shift + scaling.scale[j] * mean.view[j]),
    variance: scaling.scale.map((unit, j) => unit * unit * scatter.view[j * (d + 2)]),
  };
}
