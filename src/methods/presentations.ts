// The registry's other half: how each method's results are put in words and figures. `import 'lacuna'` does not load it.
import type { Presentation } from '../summary/presentation.js';
import type { MethodResult } from './index.js';
import { growthMixturePresentation } from './growth-mixture/presentation.js';
import { incompleteFuzzyPresentation } from './incomplete-fuzzy/presentation.js';
import { latentClassesPresentation } from './latent-classes/presentation.js';
import { miFuzzyPresentation } from './mi-fuzzy/presentation.js';
import { miKMeansPresentation } from './mi-kmeans/presentation.js';
import { trajectoriesPresentation } from './trajectories/presentation.js';
import { zeroInflatedPresentation } from './zero-inflated/presentation.js';

const presentations: Record<MethodResult['method'], Presentation> = {
  growthMixture: growthMixturePresentation,
  incompleteFuzzy: incompleteFuzzyPresentation,
  latentClasses: latentClassesPresentation,
  miFuzzy: miFuzzyPresentation,
  miKMeans: miKMeansPresentation,
  clusterTrajectories: trajectoriesPresentation,
  zeroInflated: zeroInflatedPresentation,
};

export function presentationOf({ name }: { name: string }): Presentation {
  return presentations[name as MethodResult['method']];
}
