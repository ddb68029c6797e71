// Frequency weights: the analysis runs on the rows repeated, and its result is given by the rows of the table.
import { findIdColumn } from '../../data/find-column.js';
import { readIds } from '../../data/ids.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import type { Supplied } from '../../impute/supplied.js';
import { namesDesign } from '../../prepare/design.js';
import { LACKS_COVARIATE } from '../../mixture/covariates.js';
import { copiesFor, isPatternTable, repeatedTable } from '../../prepare/frequencies.js';
import type { BySubject } from '../../result/subpopulation.js';
import { namedWeights, readWeights } from '../../prepare/weights.js';
import { leftOutByFrequency, spreadOver } from '../../result/clustering.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { mergeWarnings } from '../../runtime/warnings.js';
import { show } from '../../runtime/words.js';
import { eachTable, startAt } from './pick-rows.js';
import type { Resolved } from './options.js';

export type Analysis<Result> = (source: Table | Supplied, given: Resolved) => Promise<Result>;

// What the copies alone would give rise to, or are told by the table's own rows.
const OF_COPIES = ['duplicate-rows', 'empty-rows'];

function patternsWarning(column: string): Warning {
  const message = `Each row is another pattern of answers, so the whole numbers in ${show(column)} were taken to count subjects. Say so by naming the column in \`frequencyWeights\`, in place of \`samplingWeights\`.`;
  return { code: 'weights-as-frequencies', message };
}

/** Runs the `analysis` on a row per subject: the data as they are, unless their rows have frequencies. */
export async function bySubject<Result extends BySubject>(
  job: Job,
  source: Table | Supplied,
  given: Resolved,
  analysis: Analysis<Result>,
): Promise<Result> {
  const [first, id] = isTable(source) ? [source, given.id] : [source.completed[0], source.id];
  const named = namedWeights(given);
  const isGuessed =
    named?.option === 'samplingWeights' &&
    !namesDesign(given) &&
    isPatternTable(first, named.name, { ...given, id });
  const counted = { ...given, samplingWeights: undefined, frequencyWeights: named?.name };
  const weights = isGuessed || named?.option === 'frequencyWeights' ? readWeights(first, counted) : undefined;
  if (!weights) return analysis(source, given);

  const warnings = isGuessed ? [patternsWarning(weights.column)] : [];
  const ids = readIds(first, findIdColumn(first, id), warnings);
  const copies = copiesFor(
    weights.values,
    first.columns.length * (isTable(source) ? 1 : source.completed.length),
  );
  job.noteSample('repeatedRows', copies.rows.length, sumOf(weights.values));
  const repeat = (table: Table) => repeatedTable(table, copies, weights.column, id);
  const result = await analysis(eachTable(source, repeat), {
    ...counted,
    start: startAt(given.start, copies.rows, ids.length),
  });

  const labels = spreadOver(ids.length, copies.rows, result.labels, -1);
  const left = leftOutByFrequency(
    ids,
    labels,
    weights.values,
    given.covariates && `nothing is observed, or ${LACKS_COVARIATE}`,
  );
  return {
    ...result,
    ids,
    frequencies: Array.from(weights.values, (count) => count + 0),
    labels,
    certainty: spreadOver(ids.length, copies.rows, result.certainty, null),
    posterior: spreadOver(ids.length, copies.rows, result.posterior, null),
    excluded: left.excluded,
    warnings: mergeWarnings([
      ...warnings,
      ...weights.warnings,
      ...left.warnings,
      ...result.warnings.filter(({ code }) => !OF_COPIES.includes(code)),
    ]),
    settings: { ...result.settings, start: given.start ? Array.from(given.start) : null },
  };
}
