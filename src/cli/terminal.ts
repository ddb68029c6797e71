// Everything that goes to a person rather than to a program.
import type { Warning } from '../runtime/errors.js';
import type { Progress } from '../runtime/job.js';
import { kebabCase } from '../runtime/words.js';
import { print } from './output.js';

const BAR_WIDTH = 30;
const LINE_STEP = 0.2;

/** Names options as flags, and defuses control characters that came with the data. */
export function forTerminal(text: string): string {
  const asFlag = (all: string, name?: string) => (name ? `--${kebabCase(name)}` : all);
  // A switch takes no value on the command line.
  const switched = text.replace('set `valueLabels` to false', 'give --no-value-labels');
  return switched.replace(/"(?:[^"\\\n]|\\.)*"|`([a-zA-Z]+)`/g, asFlag).replace(/(?!\n)\p{Cc}/gu, '\uFFFD');
}

export function warningLines(warnings: readonly Warning[]): string[] {
  return warnings.map(({ code, message }) => `Warning (${code}): ${message}`);
}

export function printParagraphs(paragraphs: readonly string[][]): Promise<void> {
  const text = paragraphs.filter(({ length }) => length > 0).map((lines) => lines.join('\n'));
  return print([`${forTerminal(text.join('\n\n'))}\n`]);
}

export function tell(lines: readonly string[], quiet: unknown = false): void {
  if (!quiet && lines.length > 0) console.error(forTerminal(lines.join('\n')));
}

/** Runs `work` with a bar on a terminal, or else a line per stage and per fifth of the job, on standard error. */
export async function withProgress<Result>(
  quiet: unknown,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  const bar = stderr.isTTY && !quiet;
  let latest = { stage: '', fraction: 0 };
  try {
    return await work(({ stage, completed, total, fraction }) => {
      const [done, whole] = [Math.round(BAR_WIDTH * fraction), `${Math.floor(100 * fraction)}%`];
      if (bar)
        stderr.write(
          `\r\x1b[K[${'#'.repeat(done).padEnd(BAR_WIDTH)}] ${whole} ${stage} ${completed}/${total}`,
        );
      else if (stage !== latest.stage || fraction >= latest.fraction + LINE_STEP) {
        tell([`${stage} ... ${whole}`], quiet);
        latest = { stage, fraction };
      }
    });
  } finally {
    if (bar) stderr.write('\r\x1b[K');
  }
}
