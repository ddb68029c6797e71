// A PNG file says how large it prints in a pHYs chunk, which resvg does not write. See https://www.w3.org/TR/png/#11pHYs.
import { crc32 } from '../../io/crc32.js';

export const DOTS_PER_INCH = 300;
const METRES_PER_INCH = 0.0254;
// The signature, and the IHDR chunk that must come first.
const HEADER_BYTES = 33;

export function withResolution(png: Uint8Array): Uint8Array {
  const chunk = new Uint8Array(21);
  const view = new DataView(chunk.buffer);
  const dotsPerMetre = Math.round(DOTS_PER_INCH / METRES_PER_INCH);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode('pHYs'), 4);
  view.setUint32(8, dotsPerMetre);
  view.setUint32(12, dotsPerMetre);
  // The unit is the metre.
  view.setUint8(16, 1);
  view.setUint32(17, crc32(chunk.subarray(4, 17)));

  const whole = new Uint8Array(png.length + chunk.length);
  whole.set(png.subarray(0, HEADER_BYTES));
  whole.set(chunk, HEADER_BYTES);
  whole.set(png.subarray(HEADER_BYTES), HEADER_BYTES + chunk.length);
  return whole;
}
