// Reads, fits and draws, away from the page's thread.
import {
  type Data,
  type Progress,
  type Table,
  clusterTrajectories,
  incompleteFuzzy,
  miFuzzy,
  miKMeans,
  simulate,
  zeroInflated,
} from 'lacuna';
import { clustersCsv, readTable, toCsv } from 'lacuna/io';
import { report } from 'lacuna/report';
import type { Outcome, Overview, Reply, Request, Sample } from './messages.js';

/** Put in by the build. */
declare const WISCONSIN_CSV: string;

const METHODS = { miFuzzy, miKMeans, incompleteFuzzy, clusterTrajectories, zeroInflated };
const SIMULATED: Record<Exclude<Sample, 'wisconsin'>, () => Data> = {
  trial: () => simulate.trial({ missing: 0.1 }),
  visits: () => simulate.trajectories({ subjects: 1000 }),
  counts: () => simulate.poisson({ missing: 0.05 }),
};

const send = (reply: Reply) => postMessage(reply);
let latest: { key: string; table: Table } | undefined;

async function tableOf({ source, serial, reading }: Request): Promise<Table> {
  const key = JSON.stringify([serial, reading]);
  if (latest?.key === key) return latest.table;
  const file =
    typeof source === 'string'
      ? new Blob([source === 'wisconsin' ? WISCONSIN_CSV : toCsv(SIMULATED[source]())])
      : source;
  latest = { key, table: await readTable(file, reading) };
  return latest.table;
}

async function answer(request: Request): Promise<Overview | Outcome> {
  const data = await tableOf(request);
  if (!request.job) {
    const columns = data.columns.map(({ name, kind }) => ({ name, numeric: kind === 'number' }));
    return { rows: data.rowCount, columns, notes: data.notes ?? [] };
  }
  const onProgress = (progress: Progress) => send({ progress });
  const result = await METHODS[request.job.method](data, { ...request.job.options, onProgress });
  onProgress({ stage: 'drawing', completed: 0, total: 1 });
  return {
    report: report(result, { data }),
    labels: new Blob([clustersCsv(result)], { type: 'text/csv' }),
    result: new Blob([JSON.stringify(result)], { type: 'application/json' }),
  };
}

onmessage = ({ data }: MessageEvent<Request>) => {
  answer(data).then(
    (output) => send({ output }),
    (error: unknown) => send({ error: error instanceof Error ? error.message : String(error) }),
  );
};
