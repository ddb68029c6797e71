import type { Command } from 'commander';
import { countEvents, countEventsOptions } from '../../data/reshape/count-events.js';
import { toLong, toLongOptions } from '../../data/reshape/to-long.js';
import { toWide, toWideOptions } from '../../data/reshape/to-wide.js';
import type { Table } from '../../data/table.js';
import { fileOptions } from '../../io/options.js';
import type { Declarations } from '../../runtime/options.js';
import { counted } from '../../runtime/words.js';
import { type Flags, addFlags, optionsFrom } from '../flags.js';
import { FILE_HELP, readInput, readLine } from '../input.js';
import { TABLE_OUTPUT, deliverTable } from '../table-output.js';
import { tell, warningLines } from '../terminal.js';

const SHAPES: Record<
  string,
  { description: string; options: Declarations; reshape: (table: Table, options: Flags) => Table }
> = {
  wide: { description: 'from a row per visit to a row per subject', reshape: toWide, options: toWideOptions },
  long: { description: 'from a row per subject to a row per visit', reshape: toLong, options: toLongOptions },
  events: {
    description: 'from an event log to counts per subject, kind of event and period',
    reshape: countEvents,
    options: countEventsOptions,
  },
};

export function addReshape(program: Command): void {
  const parent = program
    .command('reshape')
    .description('turn long data, wide data or an event log into another shape');
  for (const [name, { description, options, reshape }] of Object.entries(SHAPES)) {
    const command = parent.command(name).description(description).argument('<file>', FILE_HELP);
    addFlags(command, options, fileOptions, TABLE_OUTPUT);
    command.action((file: string, given: Flags) =>
      deliverTable(given, file, async () => {
        const source = await readInput(file, given);
        const table = reshape(source, optionsFrom(given, options));
        const made = `Made ${counted(table.rowCount, 'row')} and ${counted(table.columns.length, 'column')}.`;
        tell([readLine(source), made], given.quiet);
        tell(warningLines(table.warnings ?? []));
        return table;
      }),
    );
  }
}
