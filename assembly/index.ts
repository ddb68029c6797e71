export { exp, log, pow } from './elementary';
export { fuzzyMemberships, fuzzyObjective, fuzzyStep } from './fuzzy';
export {
  cholesky,
  colorRows,
  invertFromCholesky,
  logDeterminant,
  multiplyTransposed,
  multiplyVector,
  solveLower,
  solveLowerTransposed,
  whitenRows,
} from './linear-algebra';
export { matchDonor, replaceCells, sortDonors } from './chained';
export {
  adoptLabels,
  assignRows,
  centerSpread,
  keepOwnDistances,
  leastWithout,
  meanCenters,
  medianCenters,
  moveRow,
  sumOfLeast,
} from './k-means';
export { addCellDensities, countCells } from './cell-lookup';
export { addPowerSums, addQuadratic } from './power-sums';
export { classNormalStep } from './class-normal';
export { addDispersionSums, countDensities } from './count-cells';
export { imposeMargins } from './copula';
export { linkageRow, mergeClusters, nearestCluster } from './linkage';
export { addCrossProducts, addWeightedProducts, gather, glmDerivatives, glmMeans } from './regression';
export { diagonalize, orthonormalize } from './eigen';
export { anchoredLevels } from './anchors';
export { multiplyColumn, timeFunctions, workingColumn } from './growth-rows';
export { normalizeRows, weightedEntropy } from './posterior';
export {
  effectMoments,
  gatherShares,
  mixedDensities,
  mixedNormalEquations,
  subjectProducts,
} from './mixed-model';
export {
  addExtraZeros,
  binaryDensities,
  cellNormalEquations,
  censoredDensities,
  linearPredictors,
  poissonDensities,
} from './visit-cells';
export { chooseSmoothing, cubicPieces, curveTerms, findSlots, normalEquations } from './splines';
export {
  assignSubjects,
  clusterTotals,
  medianLosses,
  removeLevels,
  subjectLogDensities,
  subjectLosses,
  updateStatistics,
} from './trajectories';
export { logFactorial, logTrivariate } from './multivariate-poisson';
export { normalMixtureStep } from './normal-mixture';
export {
  favourStart,
  independentDensities,
  independentStatistics,
  patternDensities,
  patternEvents,
  patternStatistics,
  settleLeft,
} from './poisson-mixture';
export { invertTotals, lookUpChances, sumChances } from './poisson-lookup';
export { incompleteStep, marginalDistances } from './incomplete-fuzzy';
export { labelNearest, seedCenters } from './nearest';
export { uniformToNormal } from './normal-draws';
export { attachMean, completedMoments, drawParameters, fillGaps } from './normal-model';
export { fillGapsInMixture } from './mixture-model';
export { clusterDistanceBlock, modularityBlock, similarityBlock } from './pairs';
export { addResidualProducts } from './residual-products';
export { addLogJacobians, fixedProducts, linkProducts } from './beta-link';
export { quadratureDensities, quadratureSums, setQuadratureFamily } from './quadrature';
export { addHazardDensities, addHazardMoments, hazardWorkSize } from './hazards';
export { packTiles } from './tiles';

/** Where free memory begins. No kernel allocates: the caller owns everything from here up. */
export function heapBase(): usize {
  return __heap_base;
}
export { addLogLinearMoments, logLinearDensities } from './log-linear';
export { addMembershipMoments, membershipCurvature, membershipPriors } from './membership';
export { multinomialChances, multinomialSlopes } from './multinomial';
