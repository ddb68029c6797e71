export { miFuzzy, type MiFuzzyResult } from './methods/mi-fuzzy/mi-fuzzy.js';
export type { MiFuzzyModel } from './methods/mi-fuzzy/model.js';
export type { MiFuzzyOptions } from './methods/mi-fuzzy/options.js';
export { miKMeans, type MiKMeansResult } from './methods/mi-kmeans/mi-kmeans.js';
export type { MiKMeansModel } from './methods/mi-kmeans/model.js';
export type { MiKMeansOptions } from './methods/mi-kmeans/options.js';
export { incompleteFuzzy, type IncompleteFuzzyResult } from './methods/incomplete-fuzzy/incomplete-fuzzy.js';
export type { IncompleteFuzzyModel } from './methods/incomplete-fuzzy/model.js';
export type { IncompleteFuzzyOptions } from './methods/incomplete-fuzzy/options.js';
export { clusterTrajectories, type TrajectoriesResult } from './methods/trajectories/cluster-trajectories.js';
export type { TrajectoriesModel } from './methods/trajectories/model.js';
export type { TrajectoriesOptions } from './methods/trajectories/options.js';
export { zeroInflated, type ZeroInflatedResult } from './methods/zero-inflated/zero-inflated.js';
export type { ZeroInflatedModel } from './methods/zero-inflated/model.js';
export type { ZeroInflatedOptions } from './methods/zero-inflated/options.js';
export { predict, type Prediction } from './predict/predict.js';
export type { PredictOptions } from './saved-model/new-rows.js';
export { shortForm } from './short-form/short-form.js';
export type { ShortFormOptions } from './short-form/options.js';
export type { ShortFormResult } from './short-form/result.js';
export { replicate } from './replicate/replicate.js';
export type { ReplicateOptions } from './replicate/options.js';
export type { Replication } from './replicate/result.js';
export { type WithoutSubjectsOptions, withoutSubjects } from './replicate/without-subjects.js';
export type { ResultWithoutSubjects } from './replicate/aggregate.js';
export type { Model } from './methods/index.js';
export type { Clustering } from './result/clustering.js';

export { inspect, type Inspection, type InspectOptions } from './inspect/inspect.js';
export {
  testStructure,
  type TestStructureOptions,
  type TestStructureResult,
} from './structure/test-structure.js';
export { latentClasses, type LatentClassesResult } from './methods/latent-classes/latent-classes.js';
export type { LatentClassesOptions } from './methods/latent-classes/options.js';
export { growthMixture, type GrowthMixtureResult } from './methods/growth-mixture/growth-mixture.js';
export type { GrowthMixtureOptions } from './methods/growth-mixture/options.js';
export { impute, type ImputeOptions, type ImputeResult } from './impute/impute.js';
export { fuzzyCMeans, type FuzzyCMeansOptions, type FuzzyCMeansResult } from './cluster/fuzzy-c-means.js';
export { kMeans, type KMeansOptions, type KMeansResult } from './cluster/k-means/k-means.js';
export {
  thinPlateSpline,
  type Spline,
  type SplineOptions,
} from './cluster/trajectories/thin-plate-spline.js';
export { bivariatePoisson, trivariatePoisson } from './cluster/zero-inflated/poisson-probability.js';

export { describeClusters } from './result/describe-clusters.js';
export type { Description } from './synthesize/describe.js';
export {
  poolRegression,
  type PooledRegression,
  type PoolRegressionOptions,
} from './synthesize/pool-regression.js';
export type { ClusterRegression } from './outcome/regression.js';
export { rubinsRules, type PooledEstimate } from './synthesize/rubins-rules.js';

export { critCF } from './validate/crit-cf.js';
export {
  adjustedRandIndex,
  clusteringDistance,
  cohenKappa,
  fowlkesMallowsIndex,
  mirkinDistance,
  randIndex,
} from './validate/agreement.js';
export { partitionCoefficient, partitionEntropy, xieBeni } from './validate/fuzzy-indices.js';
export { modularity, rbfSimilarity } from './validate/modularity.js';
export { calinskiHarabasz, silhouette } from './validate/separation.js';
export {
  bootstrapStability,
  crossValidationStability,
  type Stability,
  type StabilityOptions,
} from './validate/stability.js';

export { simulate } from './simulate/index.js';

export { countEvents, type CountEventsOptions } from './data/reshape/count-events.js';
export { toLong, type ToLongOptions } from './data/reshape/to-long.js';
export { toWide, type ToWideOptions } from './data/reshape/to-wide.js';
export { toRows, type Data } from './data/to-table.js';
export type { Table } from './data/table.js';
export { LacunaError, type ErrorCode, type Warning } from './runtime/errors.js';
export type { WarningCode } from './runtime/warning-codes.js';
export { useWasm } from './runtime/kernels.js';
export type { Progress } from './runtime/job.js';
