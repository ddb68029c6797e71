// What `inspect` warns of, with the remedies that the page offers as buttons.
import { written } from '../../inspect/command.js';
import type { Inspection } from '../../inspect/inspect.js';
import { show, showAll } from '../../runtime/words.js';
import type { Finding, Remedy } from '../messages.js';

/** A remedy that names a column has a button for each. */
export function findingsOf({ warnings, columns, derived, dummySets, suggestion }: Inspection): Finding[] {
  const asMissing = { label: 'Treat them as missing', option: 'farValues', text: 'gaps' };
  const remedies: Partial<Record<string, Remedy[]>> = {
    skewed: [{ label: 'Use logs or roots', option: 'transform', text: 'auto' }],
    'far-values': [asMissing],
    'far-times': [asMissing],
    'likely-sentinel': columns
      .filter(({ missingCodes }) => missingCodes.length > 0)
      .map(({ column, missingCodes }) => ({
        label: `Read the codes as missing in ${show(column)}`,
        option: 'missingCodes',
        item: written({ [column]: missingCodes }),
      })),
    'codes-as-amounts': ((suggestion?.options.categorical ?? []) as string[]).map((column) => ({
      label: `Read ${show(column)} as categories`,
      option: 'categorical',
      item: written([column]),
    })),
    'skip-pattern': columns
      .filter(({ fill }) => fill !== null)
      .map(({ column, fill }) => ({
        label: `Fill the skipped cells of ${show(column)} with ${show(fill)}`,
        option: 'fillSkipped',
        item: written({ [column]: fill }),
      })),
    'derived-columns': [...derived.map(({ column }) => [column]), ...dummySets].map((leaveOut) => ({
      label: `Leave out ${showAll(leaveOut)}`,
      leaveOut,
    })),
  };
  const limited = columns.filter(({ censored }) => censored > 0).map(({ column }) => column);
  const censored = {
    message: `Some cells of ${showAll(limited)} are limits, such as <0.1.`,
    remedies: [{ label: 'Read them as censored', option: 'censored', text: 'true' }],
  };
  return [
    ...(limited.length > 0 ? [censored] : []),
    ...warnings.map(({ code, message }) => ({ message, remedies: remedies[code] ?? [] })),
  ];
}
