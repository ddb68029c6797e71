import { packageVersion } from './generated/embedded.js';

export const VERSION = packageVersion;

/** The latest format of a saved model or result. Each is saved in the earliest that can hold it. */
export const FORMAT = 2;
