import type { Table } from '../data/table.js';
import type { Reportable } from '../report/account.js';
import { reportOptions } from '../report/options.js';
import { type Flags, optionsFrom } from './flags.js';

/** The plotting code is loaded only when it is needed. */
export async function reportHtml(result: object, data: Table, flags: Flags): Promise<string> {
  const { report } = await import('../report/index.js');
  return report(result as Reportable, { ...optionsFrom(flags, reportOptions), data });
}
