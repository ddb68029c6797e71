// What draws a PNG file, as scripts/build-renderer.js packs it.
export { bundledFonts, resvgWasm } from './generated/renderer.js';
