import type { WarningCode } from './warning-codes.js';

/** What went wrong, for programs. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'invalid-option'
  | 'invalid-data'
  | 'unknown-column'
  | 'not-numeric'
  | 'missing-values'
  | 'too-few-rows'
  | 'too-large'
  | 'unreadable-file'
  | 'ambiguous-value'
  | 'invalid-model'
  | 'later-format'
  | 'fit-failed'
  | 'aborted'
  | 'worker-failed'
  | 'unsupported-platform'
  | 'internal';

/** Every error that Lacuna raises. The message names the cause and the remedy, with option names in backticks. */
export class LacunaError extends Error {
  override readonly name = 'LacunaError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function invalidData(message: string): LacunaError {
  return new LacunaError('invalid-data', message);
}

export function optionError(message: string): LacunaError {
  return new LacunaError('invalid-option', message);
}

/** Something that did not stop the run, but that the reader of its result should know. */
export interface Warning {
  code: WarningCode;
  message: string;
}

/** For a fit to a resample, which may lack what the data had: null if it is refused. */
export function orNull<Result>(fit: () => Result): Result | null {
  try {
    return fit();
  } catch (error) {
    if (error instanceof LacunaError && error.code !== 'internal') return null;
    throw error;
  }
}
