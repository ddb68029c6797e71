// The columns of new subjects that bear on a joint model's event. Each has one value per subject.
import type { Subjects } from '../../../data/subjects.js';
import type { Table, Value } from '../../../data/table.js';
import { type Variable, pickValues } from '../../../data/variable.js';
import { termValues } from '../../../mixture/covariates.js';
import type { Warning } from '../../../runtime/errors.js';
import { counted, show, showAll } from '../../../runtime/words.js';
import type { CellNote } from '../../../saved-model/cell-notes.js';
import { usableCells } from '../../../saved-model/new-cells.js';
import { readNewCovariates, withinReach } from '../../../saved-model/new-covariates.js';
import { frozenVariable } from '../../../saved-model/new-rows.js';
import { oncePerSubject } from '../membership.js';
import type { GrowthMixtureModel } from '../model.js';
import type { JointModel } from './model.js';

/** Reads for the subjects at `positions`, and collects what it notices. A value that is missing or cannot be used is NaN. */
export function eventColumns(
  { preparation, covariates, membership = [] }: GrowthMixtureModel,
  joint: JointModel,
  table: Table,
  subjects: Subjects,
  positions: Int32Array,
) {
  const notes: CellNote[] = [];
  const warnings: Warning[] = [];
  const warn = (code: Warning['code'], holds: (at: number) => boolean, message: (who: string) => string) => {
    const ids = Array.from(
      positions.filter((_, at) => holds(at)),
      (subject) => subjects.ids[subject],
    );
    if (ids.length > 0)
      warnings.push({ code, message: message(`${counted(ids.length, 'subject')} (${showAll(ids)})`) });
  };
  function perSubject(variable: Variable): Float64Array {
    const { once, changing } = oncePerSubject(variable, subjects);
    warn(
      'unusable-values',
      (at) => changing.has(positions[at]),
      (who) =>
        `Column ${show(variable.name)} changes within ${who}, for whom it counts as missing. Give it one value per subject.`,
    );
    return pickValues(once, positions);
  }
  function read(name: string, levels: Value[] | null): Float64Array {
    const cells = usableCells(table, [{ name, levels, keepsFar: true, least: 0 }], preparation);
    notes.push(...cells.notes);
    return perSubject(frozenVariable(cells.table, name, levels));
  }
  return {
    notes,
    warnings,
    warn,
    has: (name: string) => table.columns.some((column) => column.name.toLowerCase() === name.toLowerCase()),
    times: (name: string) => read(name, null),
    /** 0 for censored, else the cause from 1. */
    causes: () =>
      read(joint.status, [...joint.causes, ...joint.censoring]).map((code) =>
        code >= joint.causes.length ? 0 : code + 1,
      ),
    terms(): Float64Array[] {
      const found = readNewCovariates(table, joint.adjust, preparation);
      // The cells of a column that has another role too have had their notes.
      const noted = [...covariates, ...membership].map(({ name }) => name);
      notes.push(...found.notes.filter(({ column }) => !noted.includes(column)));
      warnings.push(...found.warnings);
      const variables = joint.adjust.map(found.read).map((each) => ({ ...each, values: perSubject(each) }));
      return termValues(joint.adjust, variables).map(withinReach);
    },
  };
}

export type EventColumns = ReturnType<typeof eventColumns>;
