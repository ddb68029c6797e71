import { pickMatrixRows } from '../../data/matrix.js';
import { type Table, warningsAbout } from '../../data/table.js';
import type { Warning } from '../../runtime/errors.js';
import { counted, showAll } from '../../runtime/words.js';
import { type Assigned, type PredictOptions, atLabels, readNewIds } from '../../saved-model/new-rows.js';
import { winners } from '../../synthesize/vote.js';
import type { ShortFormModel } from './model.js';
import { scoreTable } from './score-table.js';

function blankWarning(ids: readonly unknown[]): Warning[] {
  const message = `The short form has no value to go by for ${counted(ids.length, 'subject')} (${showAll(ids)}), so their probabilities are only the classes' shares.`;
  return ids.length > 0 ? [{ code: 'class-shares-only', message }] : [];
}

export function assignByShortForm(model: ShortFormModel, source: Table, options: PredictOptions): Assigned {
  const { table, notes, equations, ...scored } = scoreTable(model, source, options.farValues === 'keep');
  const warnings = warningsAbout(table, model.variables);
  const ids = readNewIds(source, options.id, notes, warnings);
  const rows = [...equations.keys()].filter((row) => equations[row]);
  const groups = model.shares.length;
  const all = { rows: ids.length, columns: groups, values: scored.posterior };
  const posterior = pickMatrixRows(all, rows).values;
  const labels = winners(posterior, groups);
  return {
    ids,
    rows,
    groups,
    labels,
    certainty: atLabels(posterior, labels),
    posterior,
    prior: model.shares,
    notes,
    misfits: () => [],
    warnings: [...warnings, ...blankWarning(ids.filter((_, row) => !equations[row]))],
  };
}
