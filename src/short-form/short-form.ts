import { handfuls } from '../data/labels.js';
import { columnCalled } from '../data/find-column.js';
import { sumOf } from '../data/sum.js';
import type { Table } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import { type Model, methodNamed } from '../methods/index.js';
import { predict } from '../predict/predict.js';
import { readModel } from '../predict/read-model.js';
import type { Field, ShortFormModel } from '../predict/short-form/model.js';
import { type Preparation, frozenFor, noPreparation } from '../prepare/preparation.js';
import { type Clustering, fittedId } from '../result/clustering.js';
import { nounOf } from '../result/noun.js';
import { CAPS } from '../runtime/caps.js';
import { LacunaError } from '../runtime/errors.js';
import { Job } from '../runtime/job.js';
import { givenSettings, readOptions } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { VERSION } from '../runtime/version.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { capitalized } from '../runtime/words.js';
import { byValues } from '../statistics/sampling.js';
import { agreementOf, atOthersLength, chooseLength } from './agreement.js';
import { type TableModel, readCandidates } from './candidates.js';
import { type Study, crossValidate, stepOperations } from './cross-validation.js';
import {
  completeAccuracy,
  describeClasses,
  describeEquation,
  describeSteps,
  lengthReason,
} from './describe.js';
import { equationsTask, fullPattern, longestFittable } from './equations.js';
import { type ShortFormOptions, shortFormOptions } from './options.js';
import type { ShortFormResult } from './result.js';
import type { Path } from './selection.js';
import { readSubjects, samplingColumns } from './subjects.js';
import { trainingSampler } from './training.js';
import { shortFormWarnings } from './warnings.js';

const STAGES = [
  ['assigning', 3],
  ['choosing variables', 4],
  ['cross-validating', 2],
  ['fitting the equations', 1],
] as const;

/**
 * The fewest variables that give nearly as many subjects the class that a model of a table gives them. They are chosen
 * forward for a multinomial logit, and anew in each fold of the cross-validation. Takes a method's result or its
 * `model`, and any data that have the model's columns. `predict` takes what it returns.
 *
 * @example
 * const { variables, accuracy, model } = await shortForm(result, data, { maxVariables: 4 });
 */
export async function shortForm(
  result: Model | { model: Model },
  data: Data,
  options?: ShortFormOptions,
): Promise<ShortFormResult> {
  const given = readOptions(options, shortFormOptions);
  const full = readTableModel(result);
  const saved = result as Partial<Clustering>;
  const job = new Job(given);
  job.forecast.foresee(STAGES);
  job.announce('assigning');
  const table = toTable(data);
  const prediction = await predict(full, table, {
    id: columnCalled(table.columns, fittedId(saved) ?? '')?.name,
    farValues: given.farValues,
  });
  const groups = (prediction.posterior ?? prediction.memberships)?.find(Boolean)?.length ?? classCount(full);
  const sampling = samplingColumns(table, saved.settings ?? {}, given);
  const { subjects, warnings } = readSubjects(table, prediction.labels, groups, sampling.columns);
  const { candidates, setAside, warnings: ofColumns } = readCandidates(table, full, subjects, given);

  const keys = [
    Float64Array.from(subjects.labels),
    ...candidates.map(({ values }) => values),
    subjects.weights,
  ];
  const order = [...subjects.labels.keys()].sort(byValues(keys));
  const sample = trainingSampler(subjects, order, new Random(job.seed, 'short form sample'));
  const study = {
    subjects,
    candidates,
    order,
    sample,
    length: Math.min(given.maxVariables, candidates.length),
  };
  const validation = await crossValidate(job, study);
  const longest = longestFittable(
    validation.path.order.map((j) => candidates[j]),
    subjects,
  );
  const byLength = validation.assigned.slice(0, longest);
  const steps = byLength.map((assigned) => agreementOf(subjects, assigned));
  const lengths = chooseLength(steps, given.tolerance);
  const { chosen } = lengths;
  const form = await fitForm(job, study, validation.path, chosen);
  const model: ShortFormModel = {
    ...form,
    fields: form.fields.map((field) => withLabel(field, table, saved)),
    ...frozenFor(remediesFor(full, given), form.variables),
  };
  for (const cap of ['shortFormChoice', 'shortFormBlanks'] as const)
    job.noteSample(cap, CAPS[cap].rows, order.length);

  const nested = atOthersLength(subjects, byLength, validation.foldOf, given.tolerance);
  // Other folds may choose a longer form, whose accuracy is not this one's to claim.
  const isFlattered = agreementOf(subjects, nested).accuracy.estimate < steps[chosen - 1].accuracy.estimate;
  const heldOut = isFlattered ? nested : byLength[chosen - 1];
  const { estimate: accuracy, lower, upper } = agreementOf(subjects, heldOut).accuracy;
  const findings: Omit<ShortFormResult, 'warnings'> = {
    format: 2,
    version: VERSION,
    method: 'shortForm',
    fullMethod: full.method,
    variables: [...model.variables],
    accuracy,
    lower,
    upper,
    completeAccuracy: completeAccuracy(subjects, validation, chosen),
    reason: lengthReason(steps, lengths, given.tolerance),
    steps: describeSteps(study, validation, steps),
    classes: describeClasses(subjects, heldOut, classNames(saved, full, groups)),
    equation: describeEquation(model),
    subjects: sumOf(subjects.counts),
    folds: validation.foldPaths.length,
    candidates: candidates.map(({ field }) => field.name),
    setAside,
    sampled: job.sampled,
    settings: givenSettings({ ...given, ...sampling.columns, seed: job.seed }, shortFormOptions),
    model,
  };
  const noticed = [...prediction.warnings, ...sampling.warnings, ...warnings, ...ofColumns];
  return { ...findings, warnings: mergeWarnings([...shortFormWarnings(findings), ...noticed]) };
}

function readTableModel(saved: unknown): Model & TableModel {
  const { method, model } = readModel(saved);
  if (method.suits === 'visits')
    throw new LacunaError(
      'invalid-model',
      `A short form chooses among the columns of a table, so it cannot be made for ${method.name}, which models visits.`,
    );
  return model as Model & TableModel;
}

/** Those that new subjects go through. The fields have the transforms. */
function remediesFor(
  { preparation = noPreparation() }: TableModel,
  { farValues }: ShortFormOptions,
): Preparation {
  return { ...preparation, transforms: [], fences: farValues === 'keep' ? [] : preparation.fences };
}

const classCount = (model: Model): number =>
  'centers' in model ? model.centers.length : (model as { k: number }).k;

/** As the report of the fit has them. A group after the last cluster is that of the rows that are all zero. */
function classNames({ sizes }: Partial<Clustering>, model: Model, groups: number): string[] {
  const k = classCount(model);
  const title = capitalized(nounOf(methodNamed(model.method) ?? {}).one);
  const few = Array.isArray(sizes) ? handfuls({ sizes, k }) : [];
  return Array.from({ length: groups }, (_, c) => {
    if (c >= k) return `Group ${c} (all zero)`;
    return `${few.includes(c) ? 'Outliers' : title} ${c}`;
  });
}

function withLabel(field: Field, table: Table, { description }: Partial<Clustering>): Field {
  const label =
    columnCalled(table.columns, field.name)?.label ??
    description?.labels?.find(({ column }) => column === field.name)?.label;
  return label === undefined ? field : { ...field, label };
}

/** The form of a path's first variables, on all subjects. */
async function fitForm(job: Job, study: Study, path: Path, length: number): Promise<ShortFormModel> {
  const chosen = path.order.slice(0, length).map((j) => study.candidates[j]);
  const variables = chosen.map(({ field }) => field.name);
  const terms = path.terms[length - 1];
  const patterns = Array.from({ length: fullPattern(length) }, (_, at) => at + 1);
  const input = { training: study.sample(chosen, Infinity), forms: [{ length, terms, patterns }] };
  const operations = stepOperations(study, patterns.length);
  const [equations] = await job.runSingle('fitting the equations', equationsTask, input, operations);
  const { shares, classes } = study.subjects;
  const fields = chosen.map(({ field }) => field);
  return { format: 2, method: 'shortForm', variables, fields, shares, classes, terms, equations };
}
