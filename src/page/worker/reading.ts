// Tables and saved results, from files and samples.
import type { Table } from '../../data/table.js';
import { readTable, toCsv } from '../../io/index.js';
import { fileOptions } from '../../io/options.js';
import type { MethodResult } from '../../methods/index.js';
import { fittedId } from '../../result/clustering.js';
import { simulate } from '../../simulate/index.js';
import type { Sample, Source } from '../messages.js';
import { optionsOf } from './typed.js';

/** Put in by the build. */
declare const SURVEY_CSV: string, COHORT_CSV: string, WISCONSIN_CSV: string;

const SAMPLE_TEXT: Record<Sample, () => string> = {
  survey: () => SURVEY_CSV,
  cohort: () => COHORT_CSV,
  courses: () => toCsv(simulate.growth({ subjects: 600, dropout: 0.05 })),
  wisconsin: () => WISCONSIN_CSV,
  trial: () => toCsv(simulate.trial({ missing: 0.1 })),
  visits: () => toCsv(simulate.trajectories({ subjects: 1000 })),
  counts: () => toCsv(simulate.poisson({ missing: 0.05 })),
};

export const asCsv = (text: string): Blob => new Blob([text], { type: 'text/csv' });
export const asJson = (value: object): Blob =>
  new Blob([JSON.stringify(value)], { type: 'application/json' });
export const sampleFile = (sample: Sample): Blob => asCsv(SAMPLE_TEXT[sample]());

let latest: { key: string; table: Table } | undefined;

/** The `id` column stays as it was typed. */
export async function tableOf({ file, serial, reading }: Source, id?: string): Promise<Table> {
  const key = JSON.stringify([serial, reading, id]);
  if (latest?.key === key) return latest.table;
  const options = { ...optionsOf(fileOptions, reading), id };
  if (/^(tab|\\t)$/i.test(options.delimiter ?? '')) options.delimiter = '\t';
  latest = { key, table: await readTable(typeof file === 'string' ? sampleFile(file) : file, options) };
  return latest.table;
}

/** Unless another `id` is named, with that of the fit, if the table has such a column. */
export async function tableFor(result: unknown, source: Source, id?: string): Promise<Table> {
  const table = await tableOf(source, id);
  const fitted = fittedId(result);
  return id === undefined && table.columns.some(({ name }) => name === fitted)
    ? tableOf(source, fitted)
    : table;
}

/** Whatever takes the result checks it. */
export async function opened(saved: Blob): Promise<MethodResult> {
  try {
    return JSON.parse(await saved.text()) as MethodResult;
  } catch (cause) {
    throw new Error('That file is not intact JSON. Choose a result.json that Lacuna wrote.', { cause });
  }
}
