// The covariates of a saved mixture: checking them, and reading those of new subjects.
import { MOST_LEVELS } from '../data/roles.js';
import { type Table, warningsAbout } from '../data/table.js';
import { type Variable, atLimits } from '../data/variable.js';
import { type Covariate, MOST_TERMS, termCount } from '../mixture/covariates.js';
import type { Preparation } from '../prepare/preparation.js';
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
