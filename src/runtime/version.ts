import { packageVersion } from './generated/embedded.js';

export const VERSION = packageVersion;
