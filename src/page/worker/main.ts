// Reads, fits and draws, away from the page's thread.
import type { Table } from '../../data/table.js';
import { type MethodResult, methodNamed } from '../../methods/index.js';
import type { Method } from '../../methods/method.js';
import { predict } from '../../predict/predict.js';
import { replicateOptions } from '../../replicate/options.js';
import { replicate } from '../../replicate/replicate.js';
import type { Reportable } from '../../report/analyses.js';
import { calculator, report } from '../../report/index.js';
import { reportOptions } from '../../report/options.js';
import type { Progress } from '../../runtime/job.js';
import { predictOptions } from '../../saved-model/new-rows.js';
import { shortFormOptions } from '../../short-form/options.js';
import { shortForm } from '../../short-form/short-form.js';
import type { Analysis, Drawn, Input, Output, Reply, Request, Tasks, Typed } from '../messages.js';
import { assignmentOf } from './assignment.js';
import { catalog } from './catalog.js';
import { DOWNLOADS } from './downloads.js';
import { fitSummary } from './fit-summary.js';
import { overviewOf } from './overview.js';
import { asJson, opened, sampleFile, tableFor, tableOf } from './reading.js';
import { optionsOf } from './typed.js';

const send = (reply: Reply) => postMessage(reply);
const onProgress = (progress: Progress) => send({ progress });

function draw(result: Reportable, drawing: Typed, data?: Table): Drawn {
  onProgress({ stage: 'drawing', completed: 0, total: 1, fraction: 1 });
  const options = optionsOf(reportOptions, drawing);
  const { title, labels, units, clusterNames } = options;
  return {
    report: report(result, { ...options, data }),
    ...(result.method === 'shortForm' && {
      calculator: calculator(result, { title, labels, units, clusterNames }),
    }),
  };
}

const analysisOf = (result: Reportable, drawing: Typed, data?: Table): Analysis => ({
  ...draw(result, drawing, data),
  saved: asJson(result),
});

async function reopen({ saved, source }: Input<'redraw'>) {
  const result = await opened(saved);
  return { result, data: source && (await tableFor(result, source)) };
}

async function withTable({ saved, source, typed }: Input<'predict'>): Promise<[MethodResult, Table]> {
  const result = await opened(saved);
  return [result, await tableFor(result, source, typed.id)];
}

const HANDLERS: { [Task in keyof Tasks]: (input: Input<Task>) => Output<Task> | Promise<Output<Task>> } = {
  catalog,
  sample: sampleFile,
  describe: async (source) => overviewOf(await tableOf(source)),
  async fit({ source, job, drawing }) {
    const method = methodNamed(job.method) as Method;
    // A slip in the report's fields is better found before a long fit than after it.
    optionsOf(reportOptions, drawing);
    const data = await tableOf(source, job.typed.id);
    const options = { ...optionsOf(method.options, job.typed), onProgress };
    const result = (await method.fit(data, options)) as MethodResult;
    return { ...analysisOf(result, drawing, data), fit: fitSummary(result) };
  },
  async redraw(input) {
    const { result, data } = await reopen(input);
    return draw(result, input.drawing, data);
  },
  async download(input) {
    const { result, data } = await reopen(input);
    const font = input.font && new Uint8Array(await input.font.arrayBuffer());
    return DOWNLOADS[input.what](result, { ...optionsOf(reportOptions, input.drawing), data, font });
  },
  async predict(input) {
    return assignmentOf(await predict(...(await withTable(input)), optionsOf(predictOptions, input.typed)));
  },
  async replicate(input) {
    const options = { ...optionsOf(replicateOptions, input.typed), onProgress };
    return analysisOf(await replicate(...(await withTable(input)), options), input.drawing);
  },
  async shortForm(input) {
    const options = { ...optionsOf(shortFormOptions, input.typed), onProgress };
    return analysisOf(await shortForm(...(await withTable(input)), options), input.drawing);
  },
};

async function answer<Task extends keyof Tasks>({ task, input }: Request<Task>): Promise<void> {
  try {
    send({ output: await HANDLERS[task](input) });
  } catch (error) {
    send({ error: error instanceof Error ? error.message : String(error) });
  }
}

onmessage = ({ data }: MessageEvent<Request>) => void answer(data);
