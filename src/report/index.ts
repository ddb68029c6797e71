export type { Figure } from '../drawing/figure.js';
export type { PlotOptions, ReportOptions } from './options.js';
export { plots } from './plots.js';
export { report } from './report.js';
export { reportFiles } from './files.js';
