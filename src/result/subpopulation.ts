// From the result for a survey's subjects who have a weight to one for all.
import type { Id } from '../data/ids.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { counted, show } from '../runtime/words.js';
import { type Clustering, spreadOver } from './clustering.js';

export type BySubject = Clustering & { posterior: (number[] | null)[] };

/** The result for the subjects at these `positions`, as one for all the `ids`. */
export function withAllSubjects<Result extends BySubject>(
  result: Result,
  ids: Id[],
  positions: number[],
  column: string,
): Result {
  const inside = new Set(positions);
  const outside = ids.filter((_, at) => !inside.has(at));
  const spread = <Value, Absent>(values: Value[], absent: Absent) =>
    spreadOver(ids.length, positions, values, absent);
  const message = `Column ${show(column)} gives ${counted(outside.length, 'subject')} a weight of 0, so no count includes them, and their label is -1. The saved model can assign them.`;
  return {
    ...result,
    ids,
    labels: spread(result.labels, -1),
    certainty: spread(result.certainty, null),
    posterior: spread(result.posterior, null),
    samplingWeights: spread(result.samplingWeights ?? [], 0),
    excluded: [...result.excluded, ...outside.map((id) => ({ id, reason: 'the sampling weight is 0' }))],
    warnings: mergeWarnings([{ code: 'zero-weights', message }, ...result.warnings]),
  };
}
