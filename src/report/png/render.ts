// The one file that loads resvg. Its WebAssembly and its fonts are embedded, so it reads no file and fetches nothing.
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { gunzipSync } from 'fflate';
import { bundledFonts, resvgWasm } from '../../runtime/renderer.js';

type Image = ReturnType<InstanceType<typeof Resvg>['render']>;

/** Draws an SVG document `width` pixels wide, and gives what `read` takes from the image. @internal */
export type Render = <Output>(svg: string, width: number, read: (image: Image) => Output) => Output;

const FAMILY = 'Arimo';

function unpacked(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return gunzipSync(bytes) as Uint8Array<ArrayBuffer>;
}

// resvg may be started only once.
let started: Promise<Uint8Array[]> | undefined;

/** `extraFonts` are tried for the characters that the bundled ones lack. @internal */
export async function renderer(extraFonts: readonly Uint8Array[]): Promise<Render> {
  started ??= initWasm(unpacked(resvgWasm)).then(() => bundledFonts.map(unpacked));
  const fontBuffers = [...(await started), ...extraFonts];
  const font = { fontBuffers, defaultFontFamily: FAMILY, sansSerifFamily: FAMILY };
  return (svg, width, read) => {
    const tree = new Resvg(svg, { font, background: 'white', fitTo: { mode: 'width', value: width } });
    let image: Image | undefined;
    try {
      image = tree.render();
      return read(image);
    } finally {
      image?.free();
      tree.free();
    }
  };
}
