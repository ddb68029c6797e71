// Every bundle that ships is built here, so that the list of licences misses none.
import { build as esbuild } from 'esbuild';

/** The files that have code in any bundle so far. */
export const bundledFiles = new Set();

export async function build(options) {
  const result = await esbuild({ ...options, metafile: true });
  for (const { inputs } of Object.values(result.metafile.outputs))
    for (const [path, { bytesInOutput }] of Object.entries(inputs))
      if (bytesInOutput > 0) bundledFiles.add(path);
  return result;
}
