// Reads, fits and draws, away from the page's thread.
import { MOST_LEVELS } from '../../src/data/roles.js';
import type { Table } from '../../src/data/table.js';
import type { Data } from '../../src/data/to-table.js';
import { clustersCsv, readTable, toCsv } from '../../src/io/index.js';
import { readOptionText } from '../../src/io/option-text.js';
import type { Method } from '../../src/methods/contract/method.js';
import { METHODS, type MethodResult, methodNamed } from '../../src/methods/index.js';
import { report } from '../../src/report/index.js';
import type { Progress } from '../../src/runtime/job.js';
import { defaultText } from '../../src/runtime/options.js';
import { simulate } from '../../src/simulate/index.js';
import type { Offer, Outcome, Overview, Reply, Request, Sample } from './messages.js';

/** Put in by the build. */
declare const WISCONSIN_CSV: string;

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

function offerOf({ name, purpose, suits, options }: Method): Offer {
  const fields = Object.entries(options).flatMap(([option, declaration]) => {
    const { rule, help, example, group = 'Options', common = false } = declaration;
    return rule.syntax
      ? { name: option, help, example, group, common, syntax: rule.syntax, usual: defaultText(declaration) }
      : [];
  });
  return { name, purpose, suits, fields };
}

function optionsOf({ options }: Method, typed: Record<string, string>): object {
  const read = ([name, text]: [string, string]) => {
    const { syntax = { kind: 'text' } } = options[name].rule;
    try {
      return [name, readOptionText(syntax, text)] as const;
    } catch (cause) {
      throw new Error(`Check the field ${name}. ${(cause as Error).message}`, { cause });
    }
  };
  return Object.fromEntries(Object.entries(typed).map(read));
}

async function answer(request: Request): Promise<Overview | Outcome> {
  const data = await tableOf(request);
  if (!request.job) {
    const columns = data.columns.map((column) => ({
      name: column.name,
      numeric: column.kind === 'number',
      category: column.kind === 'text' && column.levels.length <= Math.min(MOST_LEVELS, data.rowCount / 2),
    }));
    return { rows: data.rowCount, columns, notes: data.notes ?? [], methods: METHODS.map(offerOf) };
  }
  const onProgress = (progress: Progress) => send({ progress });
  const { typed, columns } = request.job;
  const method = methodNamed(request.job.method) as Method;
  const result = (await method.fit(data, {
    ...optionsOf(method, typed),
    ...(columns && { columns }),
    onProgress,
  })) as MethodResult;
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
