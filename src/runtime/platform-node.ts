import { nodeProcess } from './node-process.js';
import type { Platform } from './platform.js';
import type { Request } from './task.js';

// Tasks leave little garbage, yet V8 would in time give each worker four times this for it.
const resourceLimits = { maxYoungGenerationSizeMb: 12 };

export function nodePlatform(): Platform | undefined {
  const node = nodeProcess();
  if (!node) return undefined;
  const { Worker, parentPort } = node.getBuiltinModule('node:worker_threads');
  return {
    cores: node.getBuiltinModule('node:os').availableParallelism(),
    start(source, onReply, onFailure) {
      const worker = new Worker(source, { eval: true, execArgv: [], resourceLimits });
      worker.on('message', onReply);
      worker.on('error', (error) => onFailure(error.message));
      worker.on('exit', (code) => onFailure(`exit code ${code}`));
      return {
        post: (request) => worker.postMessage(request),
        holdOpen: (hold) => (hold ? worker.ref() : worker.unref()),
        stop: () => void worker.terminate(),
      };
    },
    serve(answer) {
      parentPort?.on('message', (request: Request) => parentPort.postMessage(answer(request)));
    },
  };
}
