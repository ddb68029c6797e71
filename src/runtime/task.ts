// What passes between the calling thread and a worker.
import { type ErrorCode, LacunaError } from './errors.js';
import { type KernelSource, loadKernels, useKernelSource } from './kernels.js';

/** A pure, synchronous function whose input and output survive `postMessage`. `src/worker.ts` must reach it. */
export interface Task<Input, Output> {
  name: string;
  run: (input: Input) => Output;
}

export type Tasks = readonly Task<never, unknown>[];

export type Request = { kernels: KernelSource } | { task: string; input: unknown };
export type Reply = { output: unknown } | { error: { code: ErrorCode; message: string } };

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
    return { output: task.run(request.input as never) };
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
