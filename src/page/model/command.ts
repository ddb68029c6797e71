// The command that has the same flags as the page's fields.
import { quoted } from '../../inspect/command.js';
import { kebabCase } from '../../runtime/words.js';
import type { Field, Source, Typed } from '../messages.js';

export const fileName = ({ file }: Source): string => (typeof file === 'string' ? `${file}.csv` : file.name);

/** A switch with a default is a flag without a value. */
export const hasBareFlag = ({ syntax, usual }: Field): boolean =>
  syntax.kind === 'switch' && (usual === 'true' || usual === 'false');

export function flagsOf(fields: readonly Field[], typed: Typed): string[] {
  return Object.entries(typed).flatMap(([name, text]) => {
    const field = fields.find((each) => each.name === name);
    const flag = kebabCase(name);
    if (field && hasBareFlag(field))
      return text === field.usual ? [] : `--${text === 'true' ? '' : 'no-'}${flag}`;
    // A value that begins with a minus would be taken for a flag.
    return text.startsWith('-') ? `--${flag}=${text}` : [`--${flag}`, text];
  });
}

export interface Command {
  name: string;
  files: string[];
  flags: string[];
  /** Those that say how the data are read. */
  readingFlags: string[];
  /** The folder that it writes. */
  out: string;
}

export function commandLine({ name, files, flags, readingFlags, out }: Command): string {
  const paths = files.map((file) => (file.startsWith('-') ? `./${file}` : file));
  return ['lacuna', name, ...paths, ...flags, ...readingFlags, '--out', out].map(quoted).join(' ');
}
