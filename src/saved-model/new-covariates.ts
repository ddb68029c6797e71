// The covariates of a saved mixture: checking them, and reading those of new subjects.
import type { Id } from '../data/ids.js';
import { MOST_LEVELS } from '../data/roles.js';
import { type Table, warningsAbout } from '../data/table.js';
import { type Variable, atLimits } from '../data/variable.js';
import { type Covariate, MOST_TERMS, termCount } from '../mixture/covariates.js';
import type { Preparation } from '../prepare/preparation.js';
import type { Warning } from '../runtime/errors.js';
import { counted, showAll } from '../runtime/words.js';
import { usableCells } from './new-cells.js';
import { frozenVariable } from './new-rows.js';
import * as is from './shapes.js';

const isCovariate = is.shaped({
  name: is.text,
  levels: is.nullOr(is.distinct(is.list(is.cell, 2, MOST_LEVELS))),
  twoValues: is.nullOr(is.ascending(is.exactly(2, is.finite))),
  centers: is.list(is.finite),
  scale: is.positive,
});

export const areCovariates: is.Test = (value) => {
  if (!is.list(isCovariate)(value)) return false;
  const covariates = value as Covariate[];
  const hasCenters = ({ levels, centers }: Covariate) => centers.length === (levels ? levels.length - 1 : 1);
  return covariates.every(hasCenters) && termCount(covariates) <= MOST_TERMS;
};

// In working units. Further out rounding would decide the class, or spoil the likelihood of all rows.
const FURTHEST = 1e5;

export const withinReach = (values: Float64Array) =>
  values.map((value) => Math.max(-FURTHEST, Math.min(FURTHEST, value)));

export function lackingMembershipWarning(ids: Id[]): Warning[] {
  const message = `A column of \`membership\` is missing for ${counted(ids.length, 'subject')} (${showAll(ids)}), so their class rests on their other values alone.`;
  return ids.length > 0 ? [{ code: 'missing-covariates', message }] : [];
}

/** A cell that the model cannot take is missing, and has a note. */
export function readNewCovariates(
  source: Table,
  covariates: readonly Covariate[],
  preparation: Preparation | undefined,
) {
  const distinct = [...new Map(covariates.map((each) => [each.name, each])).values()];
  const needs = distinct.map(({ name, levels, twoValues, centers, scale }) => ({
    name,
    levels,
    keepsFar: true,
    modelsLimits: true,
    ...(twoValues ? { two: twoValues } : !levels && { moments: { center: centers[0], scale: scale / 2 } }),
  }));
  const { table, notes } = usableCells(source, needs, preparation);
  const read = ({ name, levels }: Covariate): Variable => {
    const variable = frozenVariable(table, name, levels);
    return { name, levels: variable.levels, values: atLimits(variable) };
  };
  return {
    read,
    notes,
    warnings: warningsAbout(
      table,
      distinct.map(({ name }) => name),
    ),
  };
}
