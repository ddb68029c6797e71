// Owns the WASM instance. The only file that knows as-bind.
import { instantiateSync } from 'as-bind/dist/as-bind.esm.js';
import { LacunaError } from './errors.js';
import { kernelsBase64 } from './generated/embedded.js';
import type { Kernels } from './generated/kernels.js';

export type { Kernels };
type Instance = Kernels & { memory: WebAssembly.Memory };

let bytes: Uint8Array | undefined;
let instance: Instance | undefined;

export function kernelBytes(): Uint8Array {
  if (bytes) return bytes;
  const text = atob(kernelsBase64);
  bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function useKernelBytes(given: Uint8Array): void {
  bytes = given;
}

export function loadKernels(): Instance {
  try {
    return (instance ??= instantiateSync(kernelBytes(), {}).exports as Instance);
  } catch (cause) {
    throw new LacunaError(
      'unsupported-platform',
      "Lacuna's WebAssembly kernels could not be loaded. They need WebAssembly SIMD and, under a content " +
        `security policy, 'wasm-unsafe-eval'. The platform said: ${String(cause)}`,
      { cause },
    );
  }
}

/** WASM memory never shrinks; dropping the instance is the only way to give it back. */
export function unloadKernels(): void {
  instance = undefined;
}
