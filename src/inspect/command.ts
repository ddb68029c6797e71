// Options as a command that a shell can run.
import { isRecord } from '../runtime/rules.js';
import { kebabCase } from '../runtime/words.js';
import type { Method } from '../methods/method.js';

/** As a shell takes it literally. */
export function quoted(word: string): string {
  return /^[\w./,=+:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The reverse of reading a flag. */
export function written(value: unknown): string {
  const item = (text: string) => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  if (Array.isArray(value)) return value.map((each) => item(String(each))).join(',');
  if (!isRecord(value)) return String(value);
  return Object.entries(value)
    .map(([name, each]) => item(`${name}=${[each].flat().join('+')}`))
    .join(',');
}

export function commandFor({ command }: Method, file: string, options: Record<string, unknown>): string {
  const flags = Object.entries(options).flatMap(([name, value]) => [
    `--${kebabCase(name)}`,
    ...(value === true ? [] : [written(value)]),
  ]);
  return ['lacuna', command, file, ...flags].map(quoted).join(' ');
}
