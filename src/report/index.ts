export { plots } from './plots.js';
export { report, type ReportOptions } from './report.js';
export type { Figure, PlotOptions } from './subject.js';
