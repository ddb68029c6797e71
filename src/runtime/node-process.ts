/** Node's modules are fetched through this at run time, so that a bundler for browsers never sees them. */
export function nodeProcess(): NodeJS.Process | undefined {
  const node = globalThis.process as NodeJS.Process | undefined;
  return typeof node?.getBuiltinModule === 'function' ? node : undefined;
}
