// The page's side of the worker: one request at a time.
import type { Progress } from '../runtime/job.js';
import type { Input, Output, Reply, Tasks } from './messages.js';

/** Put in by the build, so that a new worker needs no network. */
declare const WORKER_SOURCE: string;

const source = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
let worker: Worker | undefined;
let abandon: (() => void) | undefined;

/** Ends the worker with the request that it is on, which stops even a step that never yields. */
export function cancel(): void {
  if (!abandon) return;
  worker?.terminate();
  worker = undefined;
  abandon();
}

/** Resolves with undefined if it is cancelled, or a later request takes its place. */
export function ask<Task extends keyof Tasks>(
  task: Task,
  input: Input<Task>,
  onProgress?: (progress: Progress) => void,
): Promise<Output<Task> | undefined> {
  cancel();
  worker ??= new Worker(source);
  const asked = worker;
  return new Promise((resolve, reject) => {
    const finish = (settle: () => void) => {
      abandon = undefined;
      asked.onmessage = asked.onerror = null;
      settle();
    };
    abandon = () => finish(() => resolve(undefined));
    asked.onerror = ({ message }) => {
      reject(new Error(`The worker stopped: ${message || 'it may have run out of memory'}.`));
      cancel();
    };
    asked.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) onProgress?.(data.progress);
      else
        finish(() =>
          'error' in data ? reject(new Error(data.error)) : resolve(data.output as Output<Task>),
        );
    };
    asked.postMessage({ task, input });
  });
}
