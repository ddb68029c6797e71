export { exp, log, pow } from './elementary';
export { fuzzyMemberships, fuzzyObjective, fuzzyStep, sumOfEntropies, sumOfSquares } from './fuzzy';
export {
  addCrossProducts,
  cholesky,
  colorRows,
  invertFromCholesky,
  logDeterminant,
  multiplyVector,
  whitenRows,
} from './linear-algebra';
export { labelNearest, seedCenters } from './nearest';
export { uniformToNormal } from './normal-draws';
export { attachMean, completedMoments, drawParameters, fillGaps } from './normal-model';
export { clusterDistanceBlock, modularityBlock, similarityBlock } from './pairs';
export { packTiles } from './tiles';

/** Where free memory begins. No kernel allocates: the caller owns everything from here up. */
export function heapBase(): usize {
  return __heap_base;
}
