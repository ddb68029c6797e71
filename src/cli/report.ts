import type { Table } from '../data/table.js';
import type { Reportable } from '../report/subject.js';
import { type Flag, type Flags, pairs } from './flags.js';

export const REPORT_FLAGS: Flag[] = [
  ['--title <text>', 'the title of report.html'],
  ['--units <a=unit>', 'units for its axes, as sbp=mmHg,day=days', pairs('sbp=mmHg', (text) => text)],
];

/** The plotting code is loaded only when it is needed. */
export async function reportHtml(result: object, data: Table, flags: Flags): Promise<string> {
  const { report } = await import('../report/index.js');
  const { title, units } = flags as { title?: string; units?: Record<string, string> };
  return report(result as Reportable, { data, title, units });
}
