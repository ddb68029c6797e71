// The workers, shared by all jobs of this thread. They start on demand, and stop when idle for a while.
import { addressLimitAdvice, roomForWorkers } from './address-space.js';
import { LacunaError } from './errors.js';
import { workerSource } from './generated/embedded.js';
import { kernelSource } from './kernels.js';
import { nodePlatform } from './platform-node.js';
import { webPlatform } from './platform-web.js';
import type { Platform, Thread } from './platform.js';
import { type Reply, type Request, callFor } from './task.js';

const IDLE_MILLISECONDS = 3000;

let known: Platform | undefined;
export const platform = (): Platform => (known ??= nodePlatform() ?? webPlatform());

const live = new Set<PoolWorker>();
const idle: PoolWorker[] = [];
let waiting: (() => void)[] = [];

function wakeWaiting(): void {
  const woken = waiting;
  waiting = [];
  for (const wake of woken) wake();
}

export class PoolWorker {
  private readonly thread: Thread;
  private settle: ((reply: Reply) => void) | undefined;
  private stage: symbol | undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.thread = platform().start(
      workerSource,
      (reply) => this.settle?.(reply),
      (reason) => this.stop(reason),
    );
    live.add(this);
  }

  /** `before` is the input that this `stage` last gave it, which it still has unless another stage came between. */
  run(stage: symbol, task: string, input: unknown, before: unknown): Promise<unknown> {
    const call = callFor(task, input, this.stage === stage ? before : undefined);
    this.stage = stage;
    return this.call(call);
  }

  call(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.settle = (reply) => {
        this.settle = undefined;
        if ('error' in reply) reject(new LacunaError(reply.error.code, reply.error.message));
        else resolve(reply.output);
      };
      if (live.has(this)) this.thread.post(request);
      else this.stop('it had already ended');
    });
  }

  /** Ends the thread, and fails the call that it is working on. */
  stop(reason: string): void {
    if (live.delete(this)) this.thread.stop();
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    if (this.settle) {
      const message = `A worker stopped (${reason}). If memory ran out, try a lower \`workers\`.${addressLimitAdvice()}`;
      this.settle({ error: { code: 'worker-failed', message } });
    }
    wakeWaiting();
  }

  take(): this {
    clearTimeout(this.idleTimer);
    this.thread.holdOpen(true);
    return this;
  }

  release(): void {
    if (!live.has(this)) return;
    this.thread.holdOpen(false);
    this.idleTimer = setTimeout(() => this.stop('idle'), IDLE_MILLISECONDS);
    (this.idleTimer as Partial<NodeJS.Timeout>).unref?.();
    idle.push(this);
    wakeWaiting();
  }
}

export const hasIdleWorkers = (): boolean => idle.length > 0;

/** An idle worker, a new one while fewer than `wanted` live, or the next to come free. None if none can start. */
export async function acquireWorker(wanted: number): Promise<PoolWorker | undefined> {
  const limit = Math.min(wanted, roomForWorkers());
  if (limit === 0) return undefined;
  while (idle.length === 0 && live.size >= limit) await new Promise<void>((wake) => waiting.push(wake));
  let worker = idle.pop();
  if (worker) return worker.take();
  try {
    worker = new PoolWorker();
    await worker.call({ kernels: kernelSource() });
    return worker;
  } catch {
    worker?.stop('it could not start');
    return undefined;
  }
}
