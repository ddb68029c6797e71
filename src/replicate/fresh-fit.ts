// The fit to the second cohort alone.
import type { Table } from '../data/table.js';
import { sumOf } from '../data/sum.js';
import type { Method } from '../methods/method.js';
import { pickTable } from '../prepare/frequencies.js';
import type { Clustering } from '../result/clustering.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import type { Cohort } from './cohort.js';
import { freshOptions } from './fresh-settings.js';
import { LEAST_EXPECTED, showsGroups } from './judge.js';
import { overlapOf } from './match.js';
import type { ReplicateOptions } from './options.js';
import { type Shift, shiftWarnings } from './shifts.js';
import { ofFreshFit } from './warnings.js';

type Fitter = (table: Table, more?: object) => Promise<Clustering>;

/** Part of a cohort may lack what the whole has, such as variation in a column. */
function unlessOfData(error: unknown): null {
  if (error instanceof LacunaError && !['aborted', 'internal', 'worker-failed'].includes(error.code))
    return null;
  throw error;
}

/**
 * An index of separation joins two neighbours once a third cluster lies far off. So a cluster that holds several saved
 * ones is tested for groups by itself, and k is raised if it has them.
 */
async function withNeighboursApart(
  fit: Fitter,
  found: Clustering,
  cohort: Cohort,
  labels: number[],
  k: number,
) {
  const overlap = overlapOf({ labels, count: k }, { labels: found.labels, count: found.k }, cohort.mass);
  let further = 0;
  for (let cluster = 0; cluster < found.k; cluster++) {
    const held = overlap.filter(
      (row) => row[cluster] > sumOf(row) / 2 && row[cluster] >= LEAST_EXPECTED,
    ).length;
    if (held < 2) continue;
    const rows = [...labels.keys()].filter((row) => found.labels[row] === cluster);
    const inner = await fit(pickTable(cohort.table, rows), {
      k: held,
      bootstraps: 0,
      onProgress: undefined,
    }).catch(unlessOfData);
    if (inner && showsGroups(inner)) further += held - 1;
  }
  if (further === 0) return found;
  const finer = await fit(cohort.table, { k: found.k + further, onProgress: undefined });
  const reason = `${found.reason} But the test for structure finds groups within those clusters, so k = ${finer.k} is given.`;
  return { ...finer, reason, selection: found.selection };
}

/** `labels` are those of the saved model. */
export async function fitAfresh(
  method: Method,
  first: ResultWithoutSubjects,
  cohort: Cohort,
  given: ReplicateOptions,
  { labels, shifts }: { labels: number[]; shifts: Shift[] },
): Promise<{ fresh: Clustering; warnings: Warning[] }> {
  const recoded = shifts
    .filter(({ causes }) => causes.some(({ cause }) => cause !== 'missing'))
    .map(({ column }) => column);
  const { options, warnings } = freshOptions(method, first, cohort, given, recoded);
  const { seed, workers, onProgress, signal } = given;
  const fit: Fitter = (table, more) =>
    method.fit(table, { ...options, seed, workers, onProgress, signal, ...more });
  try {
    const found = await fit(cohort.table);
    const isByIndex = method.suits === 'table' && given.k === undefined;
    const fresh =
      isByIndex && showsGroups(found)
        ? await withNeighboursApart(fit, found, cohort, labels, first.k)
        : found;
    return { fresh, warnings: [...warnings, ...ofFreshFit(fresh.warnings)] };
  } catch (cause) {
    if (!(cause instanceof LacunaError) || cause.code === 'aborted') throw cause;
    const noticed = shiftWarnings(shifts).map(({ message }) => message);
    const message = [
      'The second cohort could not be fitted with the saved settings.',
      cause.message,
      ...noticed,
    ];
    throw new LacunaError(cause.code, message.join(' '), { cause });
  }
}
