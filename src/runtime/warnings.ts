// A result has one warning of each kind, however many columns or steps gave rise to it.
import type { Warning } from './errors.js';
import { grouped } from './grouped.js';
import { listed } from './words.js';

export const MOST_COLUMNS_NAMED = 60;
// Beyond this many findings with one remedy, the further ones only name their column.
const MOST_IN_FULL = 5;
const MOST_DIFFERENT = 5;

// A user's text is in quotes, and is never cut.
const QUOTED = /"(?:[^"\\]|\\.)*"/;
const SENTENCE = new RegExp(`(?:${QUOTED.source}|[^])+?(?:\\.(?= [A-Z\`"\\d])|$)`, 'g');
const TALLY = /[\d,]+ (cell|row|subject|value|visit)s?|(line|row) [\d,]+|[\d.]+%/g;

/** A message, whose first sentence says what was found in `subject`, and whose last one is the remedy. */
interface Finding {
  sentences: string[];
  /** As it is quoted. */
  subject: string | undefined;
}

function toFinding(message: string): Finding {
  const sentences = (message.match(SENTENCE) ?? ['']).map((each) => each.trim());
  return { sentences, subject: QUOTED.exec(sentences[0])?.[0] };
}

const withoutSubject = (text: string, { subject }: Finding) =>
  subject ? text.replaceAll(subject, '') : text;

/** Equal for findings that differ only in their column and in how much of it they concern. */
function wordingOf(finding: Finding): string {
  const text = finding.sentences.join(' ');
  return finding.subject ? withoutSubject(text, finding).replace(TALLY, '') : text;
}

function naming(opening: string, findings: readonly Finding[]): string[] {
  const subjects = [...new Set(findings.flatMap(({ subject }) => subject ?? []))];
  return subjects.length > 0 ? [`${opening} ${listed(subjects, MOST_COLUMNS_NAMED)}.`] : [];
}

/** Each finding in turn, and then once the sentences that all of them have. */
function withOneRemedy(findings: readonly Finding[]): string[] {
  const closing = findings[0].sentences
    .slice(1)
    .filter((sentence) => findings.every(({ sentences }) => sentences.includes(sentence)));
  const alike =
    findings.length > MOST_IN_FULL ? grouped(findings, wordingOf) : findings.map((each) => [each]);
  const isInFull = ([{ subject }]: Finding[], at: number) => at < MOST_DIFFERENT || subject === undefined;
  return [
    ...alike
      .filter(isInFull)
      .flatMap(([first, ...others]) => [
        ...first.sentences.filter((sentence) => !closing.includes(sentence)),
        ...naming('The same goes for', others),
      ]),
    ...naming('There is more of the kind in', alike.filter((group, at) => !isInFull(group, at)).flat()),
    ...closing,
  ];
}

function mergedMessage(messages: readonly string[]): string {
  const remedyOf = (finding: Finding) => withoutSubject(finding.sentences.slice(1).at(-1) ?? '', finding);
  return grouped(messages.map(toFinding), remedyOf).flatMap(withOneRemedy).join(' ');
}

/** Merges the warnings that have one code, in the place of the first. */
export function mergeWarnings(warnings: readonly Warning[]): Warning[] {
  return grouped(warnings, ({ code }) => code).map((ofOneKind) => {
    const messages = [...new Set(ofOneKind.map(({ message }) => message))];
    return {
      code: ofOneKind[0].code,
      message: messages.length === 1 ? messages[0] : mergedMessage(messages),
    };
  });
}
