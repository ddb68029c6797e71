// Files are written whole or not at all, and never over the input.
import { once } from 'node:events';
import { type Stats, fstatSync, statSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { LacunaError } from '../runtime/errors.js';

export type Contents = Iterable<string | Uint8Array>;
export type OutputFile = [path: string, contents: Contents];

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Call this before the work, so that a wrong `--out` costs no waiting. */
export function checkTargets(paths: readonly string[], input: string | undefined): void {
  const source = input === '-' ? fstatSync(0) : input === undefined ? undefined : statusOf(input);
  for (const path of paths) {
    const target = statusOf(path);
    let folder = dirname(path);
    while (!statusOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
    const faults = [
      target && target.dev === source?.dev && target.ino === source.ino && 'it is the input file',
      target && !target.isFile() && 'it is not a plain file',
      !statusOf(folder)?.isDirectory() && `${JSON.stringify(folder)} is not a folder`,
    ];
    const fault = faults.find((each) => typeof each === 'string');
    if (fault)
      throw new LacunaError(
        'invalid-option',
        `Cannot write ${JSON.stringify(path)}: ${fault}. Choose another \`out\`.`,
      );
  }
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes every file beside its place, and moves them in only once all are complete. */
export async function writeFiles(files: readonly OutputFile[]): Promise<void> {
  const draft = (path: string) => `${path}.${process.pid}.part`;
  const heard: NodeJS.Signals[] = [];
  const hear = (signal: NodeJS.Signals) => heard.push(signal);
  for (const signal of SIGNALS) process.on(signal, hear);
  try {
    for (const [path, contents] of files) {
      await mkdir(dirname(path), { recursive: true });
      // A file that its owner made private stays so.
      const handle = await open(draft(path), 'wx', statusOf(path)?.mode);
      try {
        for (const piece of contents) {
          if (heard.length > 0) return;
          await handle.writeFile(piece);
        }
        await handle.sync();
      } finally {
        await handle.close();
      }
    }
    for (const [path] of files) await rename(draft(path), path);
  } finally {
    await Promise.all(files.map(([path]) => rm(draft(path), { force: true })));
    for (const signal of SIGNALS) process.off(signal, hear);
    if (heard.length > 0) process.kill(process.pid, heard[0]);
  }
}

export async function print(contents: Contents): Promise<void> {
  for (const piece of contents) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
}

/** In pieces, since a long list does not fit in one string. A short list may have long items. */
export function* jsonList(items: readonly unknown[]): Generator<string> {
  const step = Math.ceil(items.length / 200);
  yield '[';
  for (let at = 0; at < items.length; at += step) {
    yield `${at > 0 ? ',' : ''}${JSON.stringify(items.slice(at, at + step)).slice(1, -1)}`;
  }
  yield ']';
}

/** A line per field. */
export function* jsonPieces(result: object): Generator<string> {
  let opening = '{';
  for (const [key, value] of Object.entries(result)) {
    yield `${opening}\n  ${JSON.stringify(key)}: `;
    yield* Array.isArray(value) ? jsonList(value) : [JSON.stringify(value)];
    opening = ',';
  }
  yield '\n}\n';
}
