export type { Figure } from '../drawing/figure.js';
export type { PlotOptions, ReportOptions } from './options.js';
export { plots, report } from './report.js';
export { reportFiles } from './files.js';
export { calculator, type CalculatorOptions } from './calculator/page.js';
export { plotsPng, reportDocx } from './binary-files.js';
export type { DocxOptions, PngOptions } from './png/options.js';
export type { PngFigure } from './png/pictures.js';
