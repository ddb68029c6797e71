// Engines differ in the last bits of Math.exp, Math.log and Math.pow. These give the same bits everywhere.
import { loadKernels } from './kernels.js';

export const exp = (x: number): number => loadKernels().exp(x);
export const log = (x: number): number => loadKernels().log(x);
export const pow = (x: number, y: number): number => loadKernels().pow(x, y);
