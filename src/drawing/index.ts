// The kit of figures that the methods choose from. Each function gives a list, empty if there is nothing to draw.
import * as context from './context.js';
import * as agreement from './figures/agreement.js';
import * as byVariable from './figures/by-variable.js';
import * as clusters from './figures/clusters.js';
import * as meanTrajectories from './figures/mean-trajectories.js';
import * as evidence from './figures/evidence.js';
import * as gaps from './figures/gaps.js';
import * as map from './figures/map.js';
import * as outcomes from './figures/outcomes.js';
import * as visits from './figures/visits.js';

export const kit = {
  ...context,
  ...agreement,
  ...byVariable,
  ...clusters,
  ...meanTrajectories,
  ...evidence,
  ...gaps,
  ...map,
  ...outcomes,
  ...visits,
};
export type Kit = typeof kit;
