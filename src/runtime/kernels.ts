// Owns the WASM instance. The only file that knows as-bind.
import { instantiateSync } from 'as-bind/dist/as-bind.esm.js';
import { ADDRESS_REMEDY, addressLimitAdvice } from './address-space.js';
import { LacunaError, optionError } from './errors.js';
import { kernelsHex, kernelsStamp } from './generated/embedded.js';
import type { Kernels } from './generated/kernels.js';
import { nodeProcess } from './node-process.js';

export type { Kernels };
export type KernelSource = Uint8Array | WebAssembly.Module;
type Instance = Kernels & { memory: WebAssembly.Memory };

let source: KernelSource | undefined;
let instance: Instance | undefined;

export function kernelSource(): KernelSource {
  if (source) return source;
  const digit = (at: number) => (kernelsHex.charCodeAt(at) & 15) + 9 * (kernelsHex.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(kernelsHex.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * digit(2 * at) + digit(2 * at + 1);
  source = bytes;
  return source;
}

/** In a worker, which is sent the kernels when it starts. */
export function useKernelSource(given: KernelSource): void {
  source = given;
}

/**
 * For a host that forbids compiling embedded bytes: supplies `lacuna/kernels.wasm` as the host compiled it. Call it
 * before anything else.
 *
 * @example
 * useWasm(await WebAssembly.compileStreaming(fetch('/kernels.wasm')));
 */
export function useWasm(module: WebAssembly.Module): void {
  const remedy = 'Pass the WebAssembly.Module compiled from the "lacuna/kernels.wasm" of this installation.';
  if (!(module instanceof WebAssembly.Module)) throw optionError(`That is no compiled module. ${remedy}`);
  if (WebAssembly.Module.customSections(module, kernelsStamp).length === 0)
    throw optionError(`That module holds other kernels than this version needs. ${remedy}`);
  source = module;
}

function instantiate(from: KernelSource): object {
  if (from instanceof Uint8Array) {
    const bound = instantiateSync(from, {});
    // The binding of a call costs several times what these three do.
    const { exp, log, pow } = bound.loadedModule.exports as Record<string, unknown>;
    return { ...bound.exports, exp, log, pow };
  }
  // as-bind insists on compiling. Every kernel takes and returns plain numbers, so they work unbound.
  const abort = () => {
    throw new WebAssembly.RuntimeError('a kernel aborted');
  };
  return new WebAssembly.Instance(from, { env: { abort } }).exports;
}

function memoryRefused(cause: RangeError): LacunaError {
  const guess = nodeProcess()
    ? ` Virtual memory may be limited (ulimit -v). ${ADDRESS_REMEDY}`
    : ' Close other tabs, and load the page again.';
  return new LacunaError(
    'unsupported-platform',
    `This platform refused the memory for Lacuna's WebAssembly kernels.${addressLimitAdvice() || guess}`,
    { cause },
  );
}

export function loadKernels(): Instance {
  try {
    return (instance ??= instantiate(kernelSource()) as Instance);
  } catch (cause) {
    if (cause instanceof RangeError && /memory/i.test(cause.message)) throw memoryRefused(cause);
    throw new LacunaError(
      'unsupported-platform',
      "Lacuna's WebAssembly kernels could not be loaded. They need WebAssembly SIMD and, under a content " +
        "security policy, 'wasm-unsafe-eval'. Where the host compiles WebAssembly itself, call useWasm. " +
        `The platform said: ${String(cause)}`,
      { cause },
    );
  }
}

/** WASM memory never shrinks; dropping the instance is the only way to give it back. */
export function unloadKernels(): void {
  instance = undefined;
}
