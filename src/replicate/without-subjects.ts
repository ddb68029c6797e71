import { featureNames } from '../data/encoding.js';
import type { Transform } from '../data/transform.js';
import type { CenterModel } from '../imputed-clustering/center-model.js';
import type { Model } from '../methods/index.js';
import type { Preparation } from '../prepare/preparation.js';
import type { Clustering } from '../result/clustering.js';
import { LacunaError, optionError } from '../runtime/errors.js';
import { exponentOf } from '../runtime/exponent.js';
import { type OptionsOf, checkOptions, optionGroup } from '../runtime/options.js';
import { wholeNumber } from '../runtime/rules.js';
import { type ColumnProfile, type ResultWithoutSubjects, readAggregate } from './aggregate.js';
import { FEWEST_SUBJECTS } from './related-columns.js';
import { onEvenKnots, roundSpan } from './round-times.js';
import { smallCell } from './small-cells.js';

export const withoutSubjectsOptions = optionGroup('Output', {
  minCellSize: {
    rule: wholeNumber(1, 1000),
    help: 'Refuse a result without subjects if a cluster, a level, or a column within a cluster has fewer subjects',
    otherwise: String(FEWEST_SUBJECTS),
  },
});
export type WithoutSubjectsOptions = OptionsOf<typeof withoutSubjectsOptions>;

/**
 * A result that can leave the site: it holds no subject's id, row, label or value. `replicate` and `predict` take it.
 *
 * @example
 * const shared = JSON.stringify(withoutSubjects(result));
 */
export function withoutSubjects(
  result: Clustering | ResultWithoutSubjects,
  options?: WithoutSubjectsOptions,
): ResultWithoutSubjects {
  const { minCellSize = FEWEST_SUBJECTS } = checkOptions(options, withoutSubjectsOptions);
  const { first } = readAggregate(result);
  if ('withoutSubjects' in result) {
    if (minCellSize > FEWEST_SUBJECTS)
      throw optionError('`minCellSize` needs the whole result, with its subjects.');
    return structuredClone(first);
  }
  const small = smallCell(result, first, minCellSize);
  if (small !== undefined)
    throw new LacunaError(
      'too-few-rows',
      `The result would give subjects' values away. ${small}, or accept that with a lower \`minCellSize\`.`,
    );
  const model = withoutSingleValues(first.model);
  if (model.method === 'miKMeans' && first.settings.center === 'median')
    model.centers = roundedCenters(model, first);
  return { ...first, profiles: first.profiles.map(withoutSmallCounts), model };
}

/** Their means are hidden already, so nothing reads them. */
function withoutSmallCounts(profile: ColumnProfile): ColumnProfile {
  const { counts, weightedCounts, means, shares } = profile;
  const hide = (all: number[]) => all.map((count, c) => ((means ?? shares?.[0])?.[c] === null ? 0 : count));
  return {
    ...profile,
    counts: hide(counts),
    ...(weightedCounts && { weightedCounts: hide(weightedCounts) }),
  };
}

/** A median is a subject's own value. It keeps two digits, and as many more as hold it within an eighth of its cluster's SD. */
function roundedCenters(
  { variables, levels, centers }: CenterModel,
  { profiles }: ResultWithoutSubjects,
): number[][] {
  const spreads = variables.flatMap((name, j) => {
    const sds = profiles.find(({ column }) => column === name)?.sds;
    return featureNames({ name, levels: levels[j] ?? undefined }).map(() => sds);
  });
  return centers.map((center, c) =>
    center.map((value, at) => {
      const step = (spreads[at]?.[c] ?? 0) / 4 || Math.abs(value);
      return Number(value.toPrecision(Math.min(15, Math.max(2, exponentOf(value) - exponentOf(step) + 1))));
    }),
  );
}

/** The parts of any model that repeat a value of the data. */
interface Revealing {
  preparation?: Preparation;
  span?: number[];
  knots?: number[];
  clusters?: { values: number[] }[];
  design?: { responses: { transform: Transform | null }[] };
}

function withoutSingleValues(saved: Model): Model {
  const model = structuredClone(saved);
  const parts: Revealing = model;
  const { preparation, span, knots, clusters, design } = parts;
  for (const fences of preparation?.fences ?? []) delete fences.removed;
  const ofResponses = design?.responses.flatMap(({ transform }) => transform ?? []) ?? [];
  for (const transform of [...(preparation?.transforms ?? []), ...ofResponses])
    transform.least = Number(transform.least.toPrecision(1));
  if (span) parts.span = roundSpan(span);
  if (knots && clusters) Object.assign(parts, onEvenKnots(knots, clusters));
  return model;
}
