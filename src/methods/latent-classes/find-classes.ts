// From a table to the verdict on its structure and the fit that is chosen.
import { clusterCount } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import type { Supplied } from '../../impute/supplied.js';
import { checkListable } from '../../prepare/weights.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { checkMemory } from '../../runtime/memory.js';
import { counted } from '../../runtime/words.js';
import { assessStructure } from '../../structure/assess.js';
import { type KRange, resolveRange } from '../../cluster/k-range.js';
import { checkRatioTest } from '../../mixture/likelihood-ratio.js';
import { memoryNeeded } from './memory.js';
import { MOST_DEFAULT_K, type Resolved } from './options.js';
import { type PreparedTable, prepareTable } from './sample.js';
import { needlessTransforms } from './scales.js';
import { type Searched, describeFits, modelsFor, searchClasses } from './search.js';
import { settleChoice } from './settle.js';
import { sortedSubjects } from './solution.js';
import { giveVerdict } from './verdict.js';

// The checks on so many columns take seconds, and so are reported as a stage.
const MANY_COLUMNS = 500;

function startingLabels(
  labels: ArrayLike<number>,
  { table, rows, positions, data }: PreparedTable,
  range: KRange,
): Int32Array {
  const k = clusterCount(labels);
  if (labels.length === table.rowCount && range.min < range.max)
    throw new LacunaError(
      'invalid-option',
      '`start` labels the classes of one k, but `k` is a range. Leave `k` out.',
    );
  if (labels.length !== table.rowCount || k !== range.min || k !== range.max)
    throw new LacunaError(
      'invalid-option',
      `\`start\` needs a label for each of the ${counted(table.rowCount, 'row')}, from 0 to \`k\` − 1.`,
    );
  const start = new Int32Array(data.weights.length);
  positions.forEach((position, at) => (start[position] = labels[rows[at % rows.length]]));
  return start;
}

/** The range of k and the covariance models to try. Refuses what cannot be done, before any time is spent. */
function planFits({ columns, data, weights, weighting, outcomes, supplied }: PreparedTable, given: Resolved) {
  if (outcomes.columns.all.length > 0) checkListable(weights, 'an outcome or risk factors');
  checkRatioTest(given, weights, Boolean(supplied));
  const rows = data.weights.length;
  const usual = { min: 1, max: Math.min(MOST_DEFAULT_K, Math.floor(Math.sqrt(sumOf(weighting.counts) / 2))) };
  const range = resolveRange(given.k ?? (given.start && clusterCount(given.start)), usual, rows);
  const models = modelsFor(columns, given);
  checkMemory(
    memoryNeeded({ columns, data }, range.max, models, given),
    'Lower `k`, use fewer columns, or take a sample of the rows.',
  );
  return { range, models };
}

/** The subjects as the test for structure takes them. */
function testedRows(sample: PreparedTable) {
  const { table, rows, positions, data } = sample;
  const { order, counts, weights } = sortedSubjects(sample);
  const isSurvey = sample.weights?.option === 'samplingWeights';
  const covariates = data.covariates?.map((term) => {
    const byRow = new Float64Array(table.rowCount);
    rows.forEach((row, at) => (byRow[row] = term[positions[at]]));
    return byRow;
  });
  return { rows: order.map((at) => rows[at]), counts, weights: isSurvey ? weights : undefined, covariates };
}

const bestBic = (sample: PreparedTable, searched: Searched) =>
  Math.max(...describeFits(sample, searched).fits.map(({ bic }) => bic ?? -Infinity));

async function searchTable(job: Job, source: Table | Supplied, given: Resolved) {
  const { columns } = isTable(source) ? source : source.completed[0];
  if (columns.length >= MANY_COLUMNS) job.announce('checking the data');
  const sample = prepareTable(source, given);
  const { range, models } = planFits(sample, given);
  const structure = given.structure ? await assessStructure(job, sample.findings, testedRows(sample)) : null;
  const { starts, maxIterations, tolerance } = given;
  const settings = { starts, maxIterations, tolerance, seed: job.seed };
  const grouped = structure?.found === true;
  const searchIn = (read: PreparedTable) => {
    const start = given.start && startingLabels(given.start, read, range);
    return searchClasses(job, read, { range, settings, grouped, start }, given);
  };
  const first = { sample, structure, range, models, settings, ...(await searchIn(sample)) };

  // The last class may be the one that makes up for a transform, so the fit without it is asked too.
  const asked = sample.remedies.transform === 'auto' ? first.nearby : [];
  const needless = asked.flatMap((fit) => needlessTransforms(sample, fit));
  if (needless.length === 0) return first;
  const kept = sample.preparation.transforms.filter(({ column }) => !needless.includes(column));
  const transform = Object.fromEntries(kept.map(({ column, kind }) => [column, kind]));
  const rescaled = prepareTable(source, { ...given, transform });
  const second = await searchIn(rescaled);
  if (bestBic(rescaled, second) <= bestBic(sample, first)) return first;
  // The skew of those columns is accounted for, so the warnings of the first reading stand.
  return { ...first, ...second, sample: { ...rescaled, roles: sample.roles } };
}

export async function findClasses(job: Job, source: Table | Supplied, given: Resolved) {
  const search = await searchTable(job, source, given);
  const { sample, range, models, settings } = search;
  const { solution, listed, tried, reported } = await settleChoice(job, search, given);
  const fits = [...search.rule.unlisted, ...tried];
  const { verdict, structure } = await giveVerdict(job, { ...search, solution, fits });
  return { sample, structure, range, models, settings, solution, listed, reported: { ...reported, verdict } };
}

export type Found = Awaited<ReturnType<typeof findClasses>>;
