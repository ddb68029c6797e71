// A result has one warning of each kind, however many columns or steps gave rise to it.
import type { Warning } from './errors.js';

// A full stop and a space outside quotes, so that a user's text is never cut.
const SENTENCE = /(?:"(?:[^"\\]|\\.)*"|[^])+?(?:\.(?= [A-Z`"\d])|$)/g;

const sentencesOf = (message: string) => (message.match(SENTENCE) ?? []).map((each) => each.trim());

/** Each finding in turn, and then once the closing sentences, such as the remedy, that several of them share. */
function mergedMessage(messages: string[]): string {
  const split = messages.map(sentencesOf);
  const uses = new Map<string, number>();
  for (const sentence of split.flatMap((each) => each.slice(1)))
    uses.set(sentence, (uses.get(sentence) ?? 0) + 1);
  const isCommon = (sentence: string) => uses.get(sentence) === messages.length;
  const findings = split.flatMap((each) => each.filter((sentence) => !isCommon(sentence)));
  return [...findings, ...split[0].filter(isCommon)].join(' ');
}

/** Merges the warnings that have one code, in the place of the first. */
export function mergeWarnings(warnings: readonly Warning[]): Warning[] {
  const byCode = new Map<string, Set<string>>();
  for (const { code, message } of warnings)
    byCode.set(code, (byCode.get(code) ?? new Set<string>()).add(message));
  return [...byCode].map(([code, distinct]) => {
    const messages = [...distinct];
    return { code, message: messages.length === 1 ? messages[0] : mergedMessage(messages) };
  });
}
