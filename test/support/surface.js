// What a program can rely on: read from a build alike when a release is recorded and when it is held to the record.
import { spawnSync } from 'node:child_process';

/** Every path into a value, with `[]` for any position in a list. */
export function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => [
    `${path}.${name}`,
    ...fieldsOf(inner, `${path}.${name}`),
  ]);
}

/** Each flag, with `<>` if it needs a value and `[]` if it may have one. */
export function flagsOf(cli, command) {
  const { stdout } = spawnSync(process.execPath, [cli, ...command.split(' '), '--help'], {
    encoding: 'utf8',
  });
  return [...stdout.matchAll(/^ {2}(--[a-z-]+)( [<[])?/gm)].map(
    ([, name, value]) => name + ({ ' <': ' <>', ' [': ' []' }[value] ?? ''),
  );
}

/** Calls a function with these options in the place that it takes them, and data that it refuses at once. */
export async function complaintAbout(entries, path, position, options) {
  const target = path.split('.').reduce((holder, name) => holder[name], entries);
  try {
    await target(...Array(position).fill(null), options);
    return '';
  } catch ({ message }) {
    return message;
  }
}

export async function accepts(entries, path, position, name, value) {
  const complaint = await complaintAbout(entries, path, position, { [name]: value });
  return !complaint.startsWith('There is no option') && !complaint.startsWith(`\`${name}\` must be`);
}
