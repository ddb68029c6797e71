// The registry's other half: how each method's results are put in words and figures. `import 'lacuna'` does not load it.
import type { Telling } from './contract/telling.js';
import type { MethodResult } from './index.js';
import { growthMixtureTelling } from './growth-mixture/telling.js';
import { incompleteFuzzyTelling } from './incomplete-fuzzy/telling.js';
import { latentClassesTelling } from './latent-classes/telling.js';
import { miFuzzyTelling } from './mi-fuzzy/telling.js';
import { miKMeansTelling } from './mi-kmeans/telling.js';
import { trajectoriesTelling } from './trajectories/telling.js';
import { zeroInflatedTelling } from './zero-inflated/telling.js';

const tellings: Record<MethodResult['method'], Telling> = {
  growthMixture: growthMixtureTelling,
  incompleteFuzzy: incompleteFuzzyTelling,
  latentClasses: latentClassesTelling,
  miFuzzy: miFuzzyTelling,
  miKMeans: miKMeansTelling,
  clusterTrajectories: trajectoriesTelling,
  zeroInflated: zeroInflatedTelling,
};

export function tellingOf({ name }: { name: string }): Telling {
  return tellings[name as MethodResult['method']];
}
