import type { Platform } from './platform.js';
import type { Request } from './task.js';

/** Node's modules are fetched at run time, so that a bundler for browsers never sees them. */
export function nodePlatform(): Platform | undefined {
  const node = globalThis.process as NodeJS.Process | undefined;
  if (typeof node?.getBuiltinModule !== 'function') return undefined;
  const { Worker, parentPort } = node.getBuiltinModule('node:worker_threads');
  return {
    cores: node.getBuiltinModule('node:os').availableParallelism(),
    start(source, onReply, onFailure) {
      const worker = new Worker(source, { eval: true, execArgv: [] });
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
