// The files that are made only when they are asked for.
import { strToU8, zipSync } from 'fflate';
import { clustersCsv } from '../../io/index.js';
import type { MethodResult } from '../../methods/index.js';
import { withoutSubjects } from '../../replicate/without-subjects.js';
import { type DocxOptions, plotsPng, reportDocx, reportFiles } from '../../report/index.js';
import type { Download, Made } from '../messages.js';
import { asCsv, asJson } from './reading.js';

const without = (options: DocxOptions, option: keyof DocxOptions) =>
  Object.fromEntries(Object.entries(options).filter(([name]) => name !== option));

function zipped(files: Record<string, string | Uint8Array>): Blob {
  const entries = Object.entries(files).map(
    ([path, contents]) => [path, typeof contents === 'string' ? strToU8(contents) : contents] as const,
  );
  return new Blob([zipSync(Object.fromEntries(entries)).slice()], { type: 'application/zip' });
}

const WORD_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';

async function figures(result: MethodResult, options: DocxOptions): Promise<Made> {
  const drawn = await plotsPng(result, without(options, 'title'));
  return {
    file: zipped(Object.fromEntries(drawn.map(({ name, png }) => [`${name}.png`, png]))),
    warnings: drawn.flatMap(({ warnings }) => warnings.map(({ message }) => message)),
  };
}

export const DOWNLOADS: Record<
  Download,
  (result: MethodResult, options: DocxOptions) => Made | Promise<Made>
> = {
  word: async (result, options) => ({
    file: new Blob([(await reportDocx(result, options)).slice()], { type: WORD_TYPE }),
  }),
  png: figures,
  files: (result, options) => ({ file: zipped(reportFiles(result, without(options, 'font'))) }),
  labels: (result) => ({ file: asCsv(clustersCsv(result)) }),
  withoutSubjects: (result) => ({ file: asJson(withoutSubjects(result)) }),
};
