// Reads, fits and draws, away from the page's thread.
import { strToU8, zipSync } from 'fflate';
import type { Table } from '../data/table.js';
import type { Data } from '../data/to-table.js';
import { clustersCsv, readTable, toCsv } from '../io/index.js';
import type { Method } from '../methods/method.js';
import { type MethodResult, methodNamed } from '../methods/index.js';
import { type Prediction, predict } from '../predict/predict.js';
import { assignedLine } from '../summary/sentences.js';
import { reportFiles } from '../report/index.js';
import { reportOptions } from '../report/options.js';
import { fittedId } from '../result/clustering.js';
import type { Progress } from '../runtime/job.js';
import { show, withCommas } from '../runtime/words.js';
import { simulate } from '../simulate/index.js';
import type { Drawn, Output, Reply, Request, Sample, Typed } from './messages.js';
import { overviewOf } from './overview.js';
import { commandOf, optionsOf } from './typed.js';

/** Put in by the build. */
declare const WISCONSIN_CSV: string;

const SIMULATED: Record<Exclude<Sample, 'wisconsin'>, () => Data> = {
  trial: () => simulate.trial({ missing: 0.1 }),
  visits: () => simulate.trajectories({ subjects: 1000 }),
  courses: () => simulate.growth({ subjects: 600, dropout: 0.05 }),
  counts: () => simulate.poisson({ missing: 0.05 }),
};

const send = (reply: Reply) => postMessage(reply);
const onProgress = (progress: Progress) => send({ progress });
const asCsv = (text: string) => new Blob([text], { type: 'text/csv' });
let latest: { key: string; table: Table } | undefined;

async function tableOf({ source, serial, reading }: Request): Promise<Table> {
  const key = JSON.stringify([serial, reading]);
  if (latest?.key === key) return latest.table;
  const file =
    typeof source === 'string'
      ? asCsv(source === 'wisconsin' ? WISCONSIN_CSV : toCsv(SIMULATED[source]()))
      : source;
  latest = { key, table: await readTable(file, reading) };
  return latest.table;
}

async function opened(saved: Blob): Promise<MethodResult> {
  try {
    return JSON.parse(await saved.text()) as MethodResult;
  } catch (cause) {
    throw new Error('That file is not intact JSON. Choose a result.json that Lacuna wrote.', { cause });
  }
}

function draw(result: MethodResult, data: Table, drawing: Typed): Drawn {
  onProgress({ stage: 'drawing', completed: 0, total: 1, fraction: 1 });
  const { 'report.html': report, ...others } = reportFiles(result, {
    ...optionsOf(reportOptions, drawing),
    data,
  });
  const zipped = zipSync(
    Object.fromEntries(Object.entries(others).map(([path, text]) => [path, strToU8(text)])),
  );
  return { report, files: new Blob([zipped.slice()], { type: 'application/zip' }) };
}

const MOST_FLAGGED = 20;

function flaggedLines({ ids, atypical, notes }: Prediction): string[] {
  const flagged = [...ids.keys()].filter(
    (subject) => atypical[subject] === true || notes[subject].length > 0,
  );
  const lines = flagged
    .slice(0, MOST_FLAGGED)
    .map((subject) =>
      [`Subject ${show(ids[subject])}${atypical[subject] ? ' is atypical.' : ':'}`, ...notes[subject]].join(
        ' ',
      ),
    );
  const more = flagged.length - lines.length;
  return more > 0 ? [...lines, `And ${withCommas(more)} more, marked in the download.`] : lines;
}

async function answer(request: Request): Promise<Output> {
  const { task, source, reading } = request;
  const data = await tableOf(request);
  if (task.kind === 'describe') return overviewOf(data);
  if (task.kind === 'redraw') return draw(await opened(task.saved), data, task.drawing);
  if (task.kind === 'assign') {
    const saved = await opened(task.saved);
    const id = data.columns.find(({ name }) => name === fittedId(saved))?.name ?? reading.id;
    const prediction = await predict(saved, await tableOf({ ...request, reading: { ...reading, id } }), {
      id,
    });
    return {
      summary: [assignedLine(prediction), ...prediction.warnings.map(({ message }) => message)],
      flagged: flaggedLines(prediction),
      labels: asCsv(clustersCsv(prediction)),
    };
  }
  const { typed, columns } = task.job;
  const method = methodNamed(task.job.method) as Method;
  const result = (await method.fit(data, {
    ...optionsOf(method.options, typed),
    ...(columns && { columns }),
    onProgress,
  })) as MethodResult;
  return {
    ...draw(result, data, task.drawing),
    labels: asCsv(clustersCsv(result)),
    result: new Blob([JSON.stringify(result)], { type: 'application/json' }),
    command: commandOf(method, typeof source === 'string' ? 'FILE' : source.name, task.job, reading.na),
  };
}

onmessage = ({ data }: MessageEvent<Request>) => {
  answer(data).then(
    (output) => send({ output }),
    (error: unknown) => send({ error: error instanceof Error ? error.message : String(error) }),
  );
};
