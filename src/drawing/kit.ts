// The kit of figures that the methods choose from. Each function gives a list, empty if there is nothing to draw.
export * from './context.js';
export * from './figures/agreement.js';
export * from './figures/by-variable.js';
export * from './figures/clusters.js';
export * from './figures/evidence.js';
export * from './figures/forest.js';
export * from './figures/gaps.js';
export * from './figures/hazards.js';
export * from './figures/map.js';
export * from './figures/repeated-measures.js';
export * from './figures/outcomes.js';
export * from './figures/prediction.js';
export * from './figures/profile-lines.js';
export * from './figures/solutions.js';
export * from './figures/stacked-bars.js';
export * from './figures/visits.js';
