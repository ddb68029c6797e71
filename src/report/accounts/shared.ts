// The sentences of a methods paragraph that every kind of result has.
import type { Preparation } from '../../prepare/preparation.js';
import { type Censoring, preparationSentences } from '../../prepare/sentences.js';
import type { Setting } from '../../summary/presentation.js';

// Only that release stored no version in its results.
const FIRST_VERSION = '0.1.0';

export function readSettings(result: { method: string; settings: object }) {
  const settings = new Map<string, unknown>(Object.entries(result.settings));
  const setting: Setting = (name) => String(settings.get(name));
  const { version = FIRST_VERSION } = result as { version?: string };
  return {
    setting,
    software: `The analysis used ${result.method} of Lacuna ${version} with seed ${setting('seed')}.`,
  };
}

// A result saved by 0.1.0 has none of the fields that these two read.
export function remedySentences(
  { preparation }: { preparation?: Preparation },
  censoring: Censoring,
): string[] {
  return preparation ? preparationSentences(preparation, censoring) : [];
}

/** Of those sentences that apply. */
export const paragraph = (...sentences: (string | false)[]): string => sentences.filter(Boolean).join(' ');
