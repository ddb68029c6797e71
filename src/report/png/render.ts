// The one file that loads resvg. Its WebAssembly and its fonts are embedded, so it reads no file and fetches nothing.
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { gunzipSync } from 'fflate';
import { bundledFonts, resvgWasm } from '../../runtime/renderer.js';

const FAMILY = 'Arimo';

function unpacked(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return gunzipSync(bytes);
}

// resvg may be started only once.
let started: Promise<Uint8Array[]> | undefined;

/** Call this before drawing. It gives the bundled fonts, of which the first is that of plain text. */
export function startRenderer(): Promise<Uint8Array[]> {
  return (started ??= initWasm(unpacked(resvgWasm)).then(() => bundledFonts.map(unpacked)));
}

/** A character that one font lacks is taken from the next that has it. */
const fontOptions = (fontBuffers: Uint8Array[]) => ({
  fontBuffers,
  defaultFontFamily: FAMILY,
  sansSerifFamily: FAMILY,
});

/** `work` is given an object in resvg's memory, which no garbage collector frees. */
function freeing<Held extends { free(): void }, Output>(held: Held, work: (held: Held) => Output): Output {
  try {
    return work(held);
  } finally {
    held.free();
  }
}

/** An SVG document as a PNG file that is `width` pixels wide. */
export function rasterized(
  svg: string,
  fonts: Uint8Array[],
  width: number,
): { png: Uint8Array; height: number } {
  const options = {
    font: fontOptions(fonts),
    background: 'white',
    fitTo: { mode: 'width', value: width },
  } as const;
  return freeing(new Resvg(svg, options), (tree) =>
    freeing(tree.render(), (image) => ({ png: image.asPng(), height: image.height })),
  );
}

/** An SVG document with its text turned into outlines. */
export function outlined(svg: string, fonts: Uint8Array[]): string {
  return freeing(new Resvg(svg, { font: fontOptions(fonts) }), (tree) => tree.toString());
}
