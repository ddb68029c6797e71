export { readTable } from './read-table.js';
export type { ReadOptions } from './options.js';
export { clustersCsv, toCsv } from './write-csv.js';
