import { addressLimitAdvice } from './address-space.js';
import { LacunaError } from './errors.js';
import { checkedBuild } from './generated/embedded.js';
import { GUARD_BYTES, liftGuards, placeGuard } from './guards.js';
import { type Kernels, loadKernels, unloadKernels } from './kernels.js';
import { rounded } from './words.js';

const PAGE_BYTES = 65_536;
const CACHE_LINE_BYTES = 64;
const MOST_BYTES = 4_000_000_000;
// Each growth costs a garbage collection, while pages that stay untouched cost nothing.
const LEAST_GROWTH_BYTES = 16_000_000;
const KEPT_BYTES = 256_000_000;

type Values = Float64Array | Int32Array;
type ValuesType<View> = {
  new (buffer: ArrayBuffer, offset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
};

/** An array in WASM memory: kernels take `pointer`, TypeScript reads and writes `view`. */
export class WasmArray<View extends Values = Float64Array> {
  private cached: View;

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly type: ValuesType<View>,
    readonly pointer: number,
    readonly length: number,
  ) {
    this.cached = new type(memory.buffer, pointer, length);
  }

  /** Growing the memory empties every view of it, so take this anew after an allocation. */
  get view(): View {
    // An empty view looks the same once it is detached, but can no longer be set.
    if (this.cached.length === 0) this.cached = new this.type(this.memory.buffer, this.pointer, this.length);
    return this.cached;
  }

  /** A copy that outlives the scope. */
  read(count = this.length): View {
    return this.view.slice(0, count) as View;
  }
}

// Scopes are synchronous, so they nest, and memory is a stack. 0 while none is open.
let top = 0;

/** Refuses work that cannot fit in one WASM memory. */
export function checkMemory(bytes: number, remedy = 'Use fewer rows or columns.'): void {
  if (bytes <= MOST_BYTES) return;
  throw new LacunaError(
    'too-large',
    `This needs ${rounded(bytes / 1e9)} GB of working memory, and WebAssembly offers 4 GB. ${remedy}`,
  );
}

/** Kernels, and arrays, zeroed unless said otherwise, that last until `withScope` returns. */
export class Scope {
  private readonly instance = loadKernels();
  readonly kernels: Kernels = this.instance;

  floats(length: number): WasmArray {
    const block = this.allocate<Float64Array>(Float64Array, length);
    block.view.fill(0);
    return block;
  }

  /** Not zeroed: for what a kernel writes before it reads. */
  scratch(length: number): WasmArray {
    const block = this.allocate<Float64Array>(Float64Array, length);
    if (checkedBuild) block.view.fill(NaN);
    return block;
  }

  integers(length: number): WasmArray<Int32Array> {
    const block = this.allocate<Int32Array>(Int32Array, length);
    block.view.fill(0);
    return block;
  }

  floatsFrom(values: ArrayLike<number>): WasmArray {
    const block = this.scratch(values.length);
    block.view.set(values);
    return block;
  }

  integersFrom(values: ArrayLike<number>): WasmArray<Int32Array> {
    const block = this.integers(values.length);
    block.view.set(values);
    return block;
  }

  private allocate<View extends Values>(type: ValuesType<View>, length: number): WasmArray<View> {
    const { memory } = this.instance;
    const margin = checkedBuild ? GUARD_BYTES : 0;
    const pointer = Math.ceil(top / CACHE_LINE_BYTES) * CACHE_LINE_BYTES + margin;
    const end = pointer + length * type.BYTES_PER_ELEMENT + margin;
    checkMemory(end);
    const short = end - memory.buffer.byteLength;
    if (short > 0) {
      try {
        memory.grow(Math.ceil(Math.max(short, LEAST_GROWTH_BYTES) / PAGE_BYTES));
      } catch (cause) {
        const message = `This platform refused ${rounded(end / 1e9)} GB of working memory. Use fewer rows or columns.${addressLimitAdvice()}`;
        throw new LacunaError('too-large', message, { cause });
      }
    }
    if (checkedBuild) {
      placeGuard(memory, top, pointer);
      placeGuard(memory, end - margin, end);
    }
    top = end;
    return new WasmArray(memory, type, pointer, length);
  }
}

/** Runs synchronous `work`, and releases all that it allocated when it returns or throws. */
export function withScope<Result>(work: (scope: Scope) => Result): Result {
  const mark = top;
  const instance = loadKernels();
  // Kernels read a pointer of 0 as "none".
  top ||= instance.heapBase() + 1;
  try {
    return work(new Scope());
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new LacunaError('internal', `A kernel failed (${cause.message}). This is a fault in Lacuna.`, {
      cause,
    });
  } finally {
    top = mark;
    if (checkedBuild) liftGuards(instance.memory, mark);
    if (mark === 0 && instance.memory.buffer.byteLength > KEPT_BYTES) unloadKernels();
  }
}
