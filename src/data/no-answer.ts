// Labels that stand for no answer.

const NO_ANSWER = new RegExp(
  `^(${[
    'refus(ed|al|es?)',
    '(refused?|declined?|unable|prefers? not) to (answer|say|state)',
    "(do|does|did) ?(n'?t|not) (know|remember|answer|apply)",
    'no (answer|response|data|information)',
    'not (answered|applicable|ascertained|asked|available|done|known|recorded|reported|stated)',
    'missing( data| value)?|unknown|inapplicable|dk|iap',
  ].join('|')})$`,
);

/** The whole label, or either half of one such as "Don't know/Not sure". "Refused surgery" is an answer. */
export function isNoAnswer(label: string): boolean {
  const plain = label.toLowerCase().replace(/[’`´]/g, "'");
  const parts = plain.split(/[/,;:(]| - | or /).map((part) => part.replace(/^[^a-z]+|[^a-z]+$/g, ''));
  return /^n\/?a$/.test(plain) || parts.some((part) => NO_ANSWER.test(part));
}
