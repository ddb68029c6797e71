import type { Command } from 'commander';
import { countEvents } from '../../data/reshape/count-events.js';
import { toLong } from '../../data/reshape/to-long.js';
import { toWide } from '../../data/reshape/to-wide.js';
import type { Table } from '../../data/table.js';
import { counted } from '../../runtime/words.js';
import {
  DATE_ORDER,
  type Flag,
  type Flags,
  ID,
  addFlags,
  list,
  number,
  numberOrText,
  without,
} from '../flags.js';
import { FILE_HELP, READ_FLAGS, readInput } from '../input.js';
import { readLine } from '../summary.js';
import { TABLE_FLAGS, deliverTable } from '../table-output.js';
import { tell, warningLines } from '../terminal.js';

const SHAPES: Record<
  string,
  { description: string; flags: Flag[]; reshape: (table: Table, options: Flags) => Table }
> = {
  wide: {
    description: 'from a row per visit to a row per subject',
    reshape: toWide,
    flags: [
      ['--time <column>', 'the occasion (default: time)'],
      ['--measures <a,b>', 'columns to spread out (default: those that vary within a subject)', list],
      DATE_ORDER,
    ],
  },
  long: {
    description: 'from a row per subject to a row per visit',
    reshape: toLong,
    flags: [
      ['--time <name>', 'what to call the new column of occasions (default: time)'],
      ['--measures <a,b>', 'bp gathers bp_0, bp_6, ... (default: names that recur so)', list],
    ],
  },
  events: {
    description: 'from an event log to counts per subject, kind of event and period',
    reshape: countEvents,
    flags: [
      ['--time <column>', 'when each event happened (default: time)'],
      ['--event <column>', 'the kind of event'],
      ['--period <length>', 'day, week, month or a number of days (default: month)', numberOrText],
      ['--periods <n>', 'how many to count (default: up to the last event)', number],
      ['--start <column>', "each subject's start (default: their first event)"],
      ['--end <column>', 'the end of follow-up; periods that it cuts short are gaps'],
      DATE_ORDER,
    ],
  },
};

export function addReshape(program: Command): void {
  const parent = program
    .command('reshape')
    .description('turn long data, wide data or an event log into another shape');
  for (const [name, { description, flags, reshape }] of Object.entries(SHAPES)) {
    const command = parent.command(name).description(description).argument('<file>', FILE_HELP);
    addFlags(command, { Shape: [ID, ...flags], Reading: READ_FLAGS, Output: TABLE_FLAGS });
    command.action((file: string, given: Flags) =>
      deliverTable(given, file, async () => {
        const source = await readInput(file, given);
        const table = reshape(source, without(given, READ_FLAGS, TABLE_FLAGS));
        tell(
          [
            readLine(source),
            `Made ${counted(table.rowCount, 'row')} and ${counted(table.columns.length, 'column')}.`,
          ],
          given.quiet,
        );
        tell(warningLines(table.warnings ?? []));
        return table;
      }),
    );
  }
}
