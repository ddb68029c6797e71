import { MOST_LATTICE_COST, planLattice } from '../../cluster/zero-inflated/lattice.js';
import { pickMatrixRows } from '../../data/matrix.js';
import type { Table } from '../../data/table.js';
import type { Variable } from '../../data/variable.js';
import { LacunaError } from '../../runtime/errors.js';
import { winners } from '../../synthesize/vote.js';
import { type CellNote, notUsed } from '../../saved-model/cell-notes.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  atLabels,
  readNewRows,
} from '../../saved-model/new-rows.js';
import { componentMisfits } from './misfits.js';
import { type ZeroInflatedModel, groupPosterior } from './model.js';
import { distinctRows, subtractMinima } from './rows.js';

// A pattern of zeros that no cluster showed at fit time is taken as very rare rather than impossible.
const UNSEEN = 1e-12;
// One E-step may cost what a fit's many do.
const MOST_COST = 100 * MOST_LATTICE_COST;
const CHEAP_COUNT = 100;

/** Empties the largest counts of any row whose shared Poisson terms alone would cost more than a fit may. */
function dropCostlyCounts(variables: Variable[], notes: CellNote[]): void {
  const { code, remark } = notUsed('is too large to compute with');
  const p = variables.length;
  const weights = Float64Array.of(1);
  for (let row = 0; row < variables[0].values.length; row++) {
    const counts = Float64Array.from(variables, ({ values }) => values[row]);
    const largest = () => Math.max(...counts.map((count) => count || 0));
    while (
      largest() > CHEAP_COUNT &&
      planLattice({ count: 1, p, values: counts, weights }).cost > MOST_LATTICE_COST
    ) {
      const j = counts.indexOf(largest());
      counts[j] = variables[j].values[row] = NaN;
      notes.push({ row, column: variables[j].name, code, remark });
    }
  }
}

/** The last group is that of the rows that are all zero. */
export function assign(model: ZeroInflatedModel, table: Table, options: PredictOptions): Assigned {
  const count = model.family === 'poisson';
  const { all, ...read } = readNewRows(table, model, options, (j) => ({ least: model.minima[j], count }));
  if (read.rows.length === 0) return { ...read, ...NO_ONE, posterior: new Float64Array() };
  const variables = subtractMinima(all, model.minima);
  const sharedTerms = count && model.zeros === 'patterns';
  if (sharedTerms) dropCostlyCounts(variables, read.notes);
  const { rows, positions } = distinctRows(variables);
  if (sharedTerms && planLattice(rows).cost > MOST_COST) {
    throw new LacunaError(
      'too-large',
      "These counts are too large for the model's shared Poisson terms. Check the rows in which several are in the thousands.",
    );
  }
  const components = model.components.map((component) =>
    sharedTerms || component.cluster < 0
      ? component
      : { ...component, zeros: component.zeros.map((zero) => Math.min(1 - UNSEEN, Math.max(UNSEEN, zero))) },
  );
  const groups = model.k + 1;
  const distinct = groupPosterior({ ...model, components }, rows);
  const { values: posterior } = pickMatrixRows(
    { rows: rows.count, columns: groups, values: distinct },
    positions.filter((position) => position >= 0),
  );
  const labels = winners(posterior, groups);
  const misfits = componentMisfits(model, variables, read.rows);
  return { ...read, groups, labels, certainty: atLabels(posterior, labels), posterior, misfits };
}
