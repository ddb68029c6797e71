import { CAPS, type Sampled } from './caps.js';
import { LacunaError } from './errors.js';
import { Forecast } from './forecast.js';
import { type OptionsOf, optionGroup } from './options.js';
import { type PoolWorker, acquireWorker, hasIdleWorkers, platform } from './pool.js';
import { DEFAULT_SEED, SEED } from './random.js';
import { isRecord, rule, wholeNumber } from './rules.js';
import { type Task, asLacunaError } from './task.js';

export interface Progress {
  /** What is being done, such as `'imputing'`. Each stage counts from 0. */
  stage: string;
  completed: number;
  total: number;
  /** An estimate of how much of the whole job is done, from 0 to 1. It never falls. */
  fraction: number;
}

const MOST_DEFAULT_WORKERS = 8;

/** The options of everything that returns a promise. */
export const runOptions = optionGroup('Running', {
  seed: SEED,
  workers: {
    rule: wholeNumber(0, 128),
    help: 'Worker threads; 0 keeps to the calling thread',
    otherwise: `one per core up to ${MOST_DEFAULT_WORKERS}, none for small jobs`,
  },
  onProgress: {
    rule: rule<(progress: Progress) => void>('a function', (value) => typeof value === 'function'),
    help: 'Called with { stage, completed, total }, and the `fraction` of the whole job that is done',
  },
  signal: {
    rule: rule<AbortSignal>(
      'an AbortSignal',
      (value) => isRecord(value) && typeof value.addEventListener === 'function',
    ),
    help: 'An AbortSignal. Workers stop at once; without workers, after the current task',
  },
});
export type RunOptions = OptionsOf<typeof runOptions>;

// About what the kernels do in the time that a worker takes to start and compile, and to take a task once it runs.
const SMALL_OPERATIONS = { cold: 5e8, running: 2e6 };
const SLICE_MILLISECONDS = 25;

export interface Stage<Input, Output> {
  name: string;
  task: Task<Input, Output>;
  /** One per task. Called just before it runs, so that few inputs exist at a time. An object that they share as a field is sent once to each worker. */
  inputs: readonly (() => Input)[];
  /** A rough count of the stage's multiply-adds, to tell whether workers are worth starting. */
  operations: number;
}

/** One call of a public function: runs its stages on workers, reports progress, and stops when aborted. */
export class Job {
  readonly seed: number;
  readonly forecast = new Forecast();
  /** The figures so far that rest on a sample. */
  readonly sampled: Sampled[] = [];
  private workersCanStart = true;
  // By `Date`, since Node takes a hundredth of a second to load `performance`.
  private sliceStart = Date.now();

  constructor(private readonly options: RunOptions) {
    this.seed = options.seed ?? DEFAULT_SEED;
    this.checkSignal();
  }

  /** Returns the outputs in the order of the inputs, whichever finished first. */
  async run<Input, Output>({ name, task, inputs, operations }: Stage<Input, Output>): Promise<Output[]> {
    const { signal, onProgress } = this.options;
    const workers = this.workersFor(operations);
    const outputs = new Array<Output>(inputs.length);
    const busy = new Set<PoolWorker>();
    const stage = Symbol();
    const sent = new Map<PoolWorker, Input>();
    let started = 0;
    let completed = 0;
    let ended = false;
    if (inputs.length === 0) return outputs;
    const fractionAt = this.forecast.begin(name);
    const total = inputs.length;
    const report = () =>
      onProgress?.({ stage: name, completed, total, fraction: fractionAt(completed / total) });

    const runOne = async (index: number): Promise<void> => {
      const worker = workers > 0 && this.workersCanStart ? await acquireWorker(workers) : undefined;
      if (worker) busy.add(worker);
      else if (workers > 0) this.workersCanStart = false;
      try {
        if (!worker) await this.yieldToEventLoop();
        if (ended) return;
        const input = inputs[index]();
        const reply = worker?.run(stage, task.name, input, sent.get(worker));
        if (worker) sent.set(worker, input);
        outputs[index] = reply ? ((await reply) as Output) : task.run(input);
      } catch (error) {
        throw asLacunaError(error);
      } finally {
        if (worker && busy.delete(worker)) worker.release();
      }
    };
    const lane = async (): Promise<void> => {
      while (started < inputs.length && !ended) {
        await runOne(started++);
        this.checkSignal();
        completed++;
        if (!ended) report();
      }
    };

    let onAbort = (): void => undefined;
    try {
      report();
      this.checkSignal();
      await new Promise((resolve, reject) => {
        onAbort = () => reject(this.abortError());
        signal?.addEventListener('abort', onAbort);
        Promise.all(Array.from({ length: Math.max(1, workers) }, lane)).then(resolve, reject);
      });
      return outputs;
    } finally {
      ended = true;
      signal?.removeEventListener('abort', onAbort);
      for (const worker of busy) worker.stop('its job ended');
    }
  }

  /** Records that a figure rests on `subjects` of so many, unless those are all. */
  noteSample(cap: Sampled['cap'], subjects: number, of: number): void {
    if (subjects < of && !this.sampled.some((each) => each.cap === cap))
      this.sampled.push({ cap, figure: CAPS[cap].figure, subjects, of });
  }

  /** Reports a stage that the calling thread works through in one piece. */
  announce(stage: string): void {
    this.options.onProgress?.({ stage, completed: 0, total: 1, fraction: this.forecast.begin(stage)(0) });
    this.checkSignal();
  }

  /** Has the workers that so many operations will need start now, while the caller prepares their tasks. */
  startWorkers(operations: number): void {
    const workers = hasIdleWorkers() ? 0 : Math.min(this.workersFor(operations), platform().cores);
    for (let started = 0; started < workers; started++)
      void acquireWorker(workers).then((worker) => worker?.release());
  }

  /** A stage of one task. */
  async runSingle<Input, Output>(
    name: string,
    task: Task<Input, Output>,
    input: Input,
    operations: number,
  ): Promise<Output> {
    const [output] = await this.run({ name, task, inputs: [() => input], operations });
    return output;
  }

  private workersFor(operations: number): number {
    const isSmall = operations < SMALL_OPERATIONS[hasIdleWorkers() ? 'running' : 'cold'];
    return this.options.workers ?? (isSmall ? 0 : Math.min(platform().cores, MOST_DEFAULT_WORKERS));
  }

  /** Lets the event loop turn now and then, so that a page repaints and an abort is heard. */
  private async yieldToEventLoop(): Promise<void> {
    if (Math.abs(Date.now() - this.sliceStart) < SLICE_MILLISECONDS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.sliceStart = Date.now();
  }

  private abortError(): LacunaError {
    return new LacunaError('aborted', 'The run was aborted.', { cause: this.options.signal?.reason });
  }

  private checkSignal(): void {
    if (this.options.signal?.aborted) throw this.abortError();
  }
}
