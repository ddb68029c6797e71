import type { Transform } from '../data/transform.js';
import type { Model } from '../methods/index.js';
import type { Preparation } from '../prepare/preparation.js';
import type { Clustering } from '../result/clustering.js';
import { LacunaError } from '../runtime/errors.js';
import { counted } from '../runtime/words.js';
import { FEWEST_SUBJECTS, type ResultWithoutSubjects, readAggregate } from './aggregate.js';
import { onEvenKnots, roundSpan } from './round-times.js';

/**
 * A result that can leave the site: it holds no subject's id, row, label or value. `replicate` and `predict` take it.
 *
 * @example
 * const shared = JSON.stringify(withoutSubjects(result));
 */
export function withoutSubjects(result: Clustering | ResultWithoutSubjects): ResultWithoutSubjects {
  const { first } = readAggregate(result);
  if ('withoutSubjects' in result) return structuredClone(first);
  const small = first.sizes.slice(0, first.k).findIndex((size) => size > 0 && size < FEWEST_SUBJECTS);
  if (small >= 0)
    throw new LacunaError(
      'too-few-rows',
      `Cluster ${small} has only ${counted(first.sizes[small], 'subject')}, so the model would give their values away. Fit again with a lower \`k\`, or without them.`,
    );
  return { ...first, model: withoutSingleValues(first.model) };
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
