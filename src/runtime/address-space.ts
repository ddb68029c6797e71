// A limit on virtual memory, as clusters set with `ulimit -v`. V8 reserves about 10 GB of addresses for each WASM
// memory, to catch stray accesses without checking each one, so such a limit bites long before memory is used.
import { nodeProcess } from './node-process.js';
import { rounded } from './words.js';

/** In bytes. Undefined if there is none, or the system does not tell. */
function addressLimit(): number | undefined {
  try {
    const limits = nodeProcess()?.getBuiltinModule('node:fs').readFileSync('/proc/self/limits', 'utf8');
    const bytes = /^Max address space +(\d+)/m.exec(limits ?? '')?.[1];
    return bytes === undefined ? undefined : Number(bytes);
  } catch {
    return undefined;
  }
}

// The addresses that one thread may take: its WASM memory, its compiled code and its heap.
const THREAD_BYTES = 13e9;
let room: number | undefined;

/** How many workers fit beside the calling thread. V8 ends the whole process if it cannot reserve a new one's code. */
export function roomForWorkers(): number {
  return (room ??= Math.max(0, Math.floor((addressLimit() ?? Infinity) / THREAD_BYTES) - 1));
}

export const ADDRESS_REMEDY =
  'Node reserves about 10 GB of addresses for WebAssembly in each thread, unless it runs with ' +
  '--disable-wasm-trap-handler: put that in NODE_OPTIONS, or raise the limit.';

/** Sentences to add to an error about memory, with a space in front. Empty where no limit is known. */
export function addressLimitAdvice(): string {
  const limit = addressLimit();
  if (limit === undefined) return '';
  return ` Virtual memory is limited to ${rounded(limit / (1 << 30))} GB here (ulimit -v). ${ADDRESS_REMEDY}`;
}
