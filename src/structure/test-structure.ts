import { type SetAside, categoryOptions } from '../data/roles.js';
import { type Data, toTable } from '../data/to-table.js';
import { checkColumns } from '../checks/role-checks.js';
import { tableOptions } from '../prepare/options.js';
import { prepare } from '../prepare/prepare.js';
import type { Warning } from '../runtime/errors.js';
import { Job, runOptions } from '../runtime/job.js';
import { type OptionsOf, checkOptions } from '../runtime/options.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { STRUCTURE_STAGES, type StructureTest, assessStructure, structureWarning } from './assess.js';

export const testStructureOptions = { ...categoryOptions, ...tableOptions, ...runOptions };
export type TestStructureOptions = OptionsOf<typeof testStructureOptions>;

export interface TestStructureResult extends StructureTest {
  variables: string[];
  setAside: SetAside[];
  warnings: Warning[];
}

/**
 * Tests whether a table, which may have gaps and categories, holds groups at all: whether it is more clustered than
 * one population with the same skew, coarseness and correlations. Every method for tables runs this test too.
 *
 * @example
 * const { found, p, message } = await testStructure(rows, { exclude: ['outcome'] });
 */
export async function testStructure(
  data: Data,
  options?: TestStructureOptions,
): Promise<TestStructureResult> {
  const given = checkOptions(options, testStructureOptions);
  const job = new Job(given);
  job.forecast.foresee(STRUCTURE_STAGES);
  const { table, roles, findings } = prepare(toTable(data), given, {
    categories: 'always',
    shapes: () => [],
  });
  const structure = await assessStructure(job, findings);
  return {
    ...structure,
    variables: roles.variables.map(({ name }) => name),
    setAside: roles.setAside,
    warnings: mergeWarnings([
      ...roles.warnings,
      ...checkColumns(table, 'clustered', roles.variables),
      ...structureWarning(structure),
    ]),
  };
}
