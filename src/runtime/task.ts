// What passes between the calling thread and a worker.
import { type ErrorCode, LacunaError } from './errors.js';
import { type KernelSource, loadKernels, useKernelSource } from './kernels.js';
import { isRecord } from './rules.js';

/** A pure, synchronous function whose input and output survive `postMessage`. `src/worker.ts` must reach it. */
export interface Task<Input, Output> {
  name: string;
  run: (input: Input) => Output;
}

export type Tasks = readonly Task<never, unknown>[];

export interface Call {
  task: string;
  input: unknown;
  /** Fields that `input` lacks, since they are those of the call before. */
  kept: string[];
}

export type Request = { kernels: KernelSource } | Call;
export type Reply = { output: unknown } | { error: { code: ErrorCode; message: string } };

/** Leaves out what the worker has from the input `before`: copying a table can cost as much as a task on it. */
export function callFor(task: string, input: unknown, before: unknown): Call {
  if (!isRecord(input) || !isRecord(before)) return { task, input, kept: [] };
  const kept = Object.keys(input).filter(
    (field) => typeof input[field] === 'object' && input[field] === before[field],
  );
  const fresh = Object.entries(input).filter(([field]) => !kept.includes(field));
  return { task, input: kept.length > 0 ? Object.fromEntries(fresh) : input, kept };
}

let latest: Record<string, unknown>;

/** Answers one request, in a worker. */
export function answer(tasks: Tasks, request: Request): Reply {
  try {
    if ('kernels' in request) {
      useKernelSource(request.kernels);
      loadKernels();
      return { output: null };
    }
    const task = tasks.find(({ name }) => name === request.task);
    if (!task) throw new Error(`no task is called ${request.task}`);
    const input = request.input as typeof latest;
    for (const field of request.kept) input[field] = latest[field];
    latest = input;
    return { output: task.run(input as never) };
  } catch (error) {
    const { code, message } = asLacunaError(error);
    return { error: { code, message } };
  }
}

export function asLacunaError(cause: unknown): LacunaError {
  if (cause instanceof LacunaError) return cause;
  return new LacunaError('internal', `A task failed (${String(cause)}). This is a fault in Lacuna.`, {
    cause,
  });
}
