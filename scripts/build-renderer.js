import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildFonts } from './build-fonts.js';

const RESVG = 'node_modules/@resvg/resvg-wasm/index_bg.wasm';
// An empty source map keeps a second copy of the module out of the package.
const EMPTY_MAP = btoa(
  JSON.stringify({ version: 3, sources: ['renderer'], sourcesContent: ['Left out.'], mappings: 'AAAA' }),
);

/** A module with resvg's WebAssembly and the fonts, each gzipped and in base64, and the files that went into it. */
export function buildRenderer() {
  const { fonts, inputs } = buildFonts();
  const packed = (bytes) => `'${gzipSync(bytes).toString('base64')}'`;
  const source = `export const resvgWasm: string = ${packed(readFileSync(RESVG))};
export const bundledFonts: string[] = [${fonts.map(packed).join(', ')}];
//# sourceMappingURL=data:application/json;base64,${EMPTY_MAP}
`;
  return { source, inputs: [RESVG, ...inputs] };
}
