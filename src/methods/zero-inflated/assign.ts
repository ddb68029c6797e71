import { MOST_LATTICE_COST, planLattice } from '../../cluster/zero-inflated/lattice.js';
import { pickMatrixRows } from '../../data/matrix.js';
import type { Table } from '../../data/table.js';
import { LacunaError } from '../../runtime/errors.js';
import { winners } from '../../synthesize/vote.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  ownValues,
  readNewRows,
} from '../saved-model/new-rows.js';
import { type ZeroInflatedModel, groupPosterior } from './model.js';
import { checkValues, distinctRows, subtractMinima } from './rows.js';

// A pattern of zeros that no cluster showed at fit time is taken as very rare rather than impossible.
const UNSEEN = 1e-12;
// One E-step may cost what a fit's many do.
const MOST_COST = 100 * MOST_LATTICE_COST;

/** The last group is that of the rows that are all zero. */
export function assign(model: ZeroInflatedModel, table: Table, { id }: PredictOptions): Assigned {
  const { all, ...read } = readNewRows(table, model, id);
  if (read.rows.length === 0) return { ...read, ...NO_ONE, posterior: new Float64Array() };
  const variables = subtractMinima(all, model.minima);
  checkValues(table, variables, model.minima, model.family);
  const { rows, positions } = distinctRows(variables);
  const sharedTerms = model.family === 'poisson' && model.zeros === 'patterns';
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
  return { ...read, groups, labels, certainty: ownValues(posterior, labels), posterior };
}
