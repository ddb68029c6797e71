// From a table to the verdict on its structure and the fit that is chosen.
import { layoutOf } from '../../cluster/latent-classes/layout.js';
import { MOST_PARAMETERS } from '../../cluster/latent-classes/standard-errors.js';
import { clusterCount } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import { pickValues } from '../../data/variable.js';
import type { Supplied } from '../../impute/supplied.js';
import { checkListable } from '../../prepare/weights.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { counted } from '../../runtime/words.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { assessStructure, structureWarning } from '../../structure/assess.js';
import { type KRange, resolveRange } from '../../cluster/k-range.js';
import { checkRatioTest } from '../../mixture/likelihood-ratio.js';
import { itemOf } from './columns.js';
import { MOST_DEFAULT_K, type Resolved } from './options.js';
import { type Sample, readSample } from './sample.js';
import { needlessTransforms } from './scales.js';
import { type ClassFitSummary, type Search, modelsFor, searchClasses } from './search.js';

// The checks on so many columns take seconds, and so are reported as a stage.
const MANY_COLUMNS = 500;

/** The rows that were fitted, in the order of their values and weights, so that a file's order changes no sample of them. */
export function subjectsOf({ positions, weighting }: Sample) {
  const { counts, weights } = weighting;
  const order = [...counts.keys()].sort((a, b) => positions[a] - positions[b] || weights[a] - weights[b]);
  return { order, counts: pickValues(counts, order), weights: pickValues(weights, order) };
}

function startOf(
  labels: ArrayLike<number>,
  { table, rows, positions, cases }: Sample,
  range: KRange,
): Int32Array {
  const k = clusterCount(labels);
  if (labels.length !== table.rowCount || k !== range.min || k !== range.max)
    throw new LacunaError(
      'invalid-option',
      `\`start\` needs a label for each of the ${counted(table.rowCount, 'row')}, from 0 to \`k\` − 1.`,
    );
  const start = new Int32Array(cases.weights.length);
  positions.forEach((position, at) => (start[position] = labels[rows[at % rows.length]]));
  return start;
}

/** The range of k and the covariance models to try. Refuses what cannot be done, before any time is spent. */
function planFits({ columns, cases, weights, weighting, outcomes, supplied }: Sample, given: Resolved) {
  if (outcomes.columns.all.length > 0) checkListable(weights, 'an outcome or risk factors');
  checkRatioTest(given.likelihoodRatioTest, weights, Boolean(supplied));
  const [items, rows] = [columns.map(itemOf), cases.weights.length];
  const usual = { min: 1, max: Math.min(MOST_DEFAULT_K, Math.floor(Math.sqrt(sumOf(weighting.counts) / 2))) };
  const range = resolveRange(given.k ?? (given.start && clusterCount(given.start)), usual, rows);
  const models = modelsFor(items, given);
  const square = Math.max(...models.map((covariance) => layoutOf({ items, k: 1, covariance }).square));
  checkMemory(
    8 *
      (rows * (2 * items.length + 3 * range.max + 4) +
        300 * range.max * square +
        3 * MOST_PARAMETERS * MOST_PARAMETERS),
    'Lower `k`, use fewer columns, or take a sample of the rows.',
  );
  return { range, models };
}

function searchIn(
  job: Job,
  sample: Sample,
  shared: Pick<Search, 'range' | 'settings' | 'grouped'>,
  given: Resolved,
) {
  const { cases, columns, positions, rows, weighting, jacobian } = sample;
  const ofVersions = Float64Array.from(positions, (_, at) => weighting.counts[at % rows.length]);
  const search = {
    ...shared,
    cases,
    counts: sumsByGroup(ofVersions, positions, cases.weights.length),
    items: columns.map(itemOf),
    start: given.start && startOf(given.start, sample, shared.range),
    scale: { subjects: sumOf(cases.weights), designEffect: weighting.designEffect, jacobian },
  };
  return searchClasses(job, search, given);
}

const bestBic = (fits: ClassFitSummary[]) => Math.max(...fits.map(({ bic }) => bic ?? -Infinity));

export async function findClasses(job: Job, source: Table | Supplied, given: Resolved) {
  const { columns } = isTable(source) ? source : source.completed[0];
  if (columns.length >= MANY_COLUMNS) job.announce('checking the data');
  const sample = readSample(source, given);
  const { range, models } = planFits(sample, given);
  const { order, counts } = subjectsOf(sample);
  const tested = { rows: order.map((at) => sample.rows[at]), counts };
  const structure = given.structure ? await assessStructure(job, sample.findings, tested) : null;
  const { starts, maxIterations, tolerance } = given;
  const settings = { starts, maxIterations, tolerance, seed: job.seed };
  const shared = { range, settings, grouped: structure !== null && structureWarning(structure).length === 0 };
  const { nearby, ...found } = await searchIn(job, sample, shared, given);
  const first = { sample, structure, range, models, settings, ...found };

  // The last class may be the one that makes up for a transform, so the fit without it is asked too.
  const asked = sample.remedies.transform === 'auto' ? nearby : [];
  const needless = asked.flatMap(({ design, state }) => needlessTransforms(sample, design, state));
  if (needless.length === 0) return first;
  const kept = sample.preparation.transforms.filter(({ column }) => !needless.includes(column));
  const transform = Object.fromEntries(kept.map(({ column, kind }) => [column, kind]));
  const rescaled = readSample(source, { ...given, transform });
  const { fit, design, reason, selection, fits, searchRows } = await searchIn(job, rescaled, shared, given);
  if (bestBic(fits) <= bestBic(first.fits)) return first;
  // The skew of those columns is accounted for, so the warnings of the first reading stand.
  return {
    ...first,
    fit,
    design,
    reason,
    selection,
    fits,
    searchRows,
    sample: { ...rescaled, roles: sample.roles },
  };
}

export type Found = Awaited<ReturnType<typeof findClasses>>;
