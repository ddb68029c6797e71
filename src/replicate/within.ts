import type { Warning } from '../runtime/errors.js';

/** The warnings of one step of a replication, each of which says which step that was. */
export const within = (step: string, warnings: Warning[]): Warning[] =>
  warnings.map(({ code, message }) => ({ code, message: `In ${step}: ${message}` }));
