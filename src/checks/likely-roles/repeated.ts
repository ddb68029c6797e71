// One measure at several times, with a column for each: bdi_pre, bdi_2m, bdi_3m.
import { findWaveSets } from '../../data/reshape/wave-names.js';
import type { Column } from '../../data/table.js';

/** A bare number is no time: phq1 to phq9 are items. */
export function findRepeated(columns: readonly Column[]): Column[] {
  return findWaveSets(columns).flatMap(({ kind, waves }) =>
    kind === 'waves' ? waves.map(({ column }) => column) : [],
  );
}
