// The second cohort, read as the first was: its remedies, its weights and its design.
import { columnCalled, findColumn } from '../data/find-column.js';
import { subjectTable } from '../data/reshape/reshaped.js';
import { readCategories } from '../data/roles.js';
import { readSubjects } from '../data/subjects.js';
import { sumOf } from '../data/sum.js';
import type { Table } from '../data/table.js';
import { isFar } from '../checks/far-values.js';
import { visitsForModel } from '../longitudinal/schedule/new-data.js';
import type { Method } from '../methods/method.js';
import { weightOptions } from '../mixture/options.js';
import { type Survey, readSurvey } from '../prepare/design.js';
import { type Preparation, prepareAgain, withSkipsFilled, withoutCodes } from '../prepare/preparation.js';
import { type Weights, readWeights } from '../prepare/weights.js';
import { type Warning, invalidData, optionError } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import type { ReplicateOptions } from './options.js';

export type DesignNames = Partial<Record<keyof typeof weightOptions, string>>;

export interface Cohort {
  /** A row per subject or per visit, without the first fit's codes for missing values, and with its skips filled. */
  table: Table;
  /** The same with all of its remedies. */
  remedied: Table;
  id: string | undefined;
  /** These columns, with a row per subject. */
  bySubject(columns: string[]): Table;
  designNames: DesignNames;
  weights: Weights | undefined;
  survey: Survey | undefined;
  /** Per subject, their weight of either kind, or 1. */
  mass: Float64Array;
  warnings: Warning[];
}

// If more of a column than this lies outside the first cohort's fences, those values are a shift and no strays.
const MOST_STRAYS = 0.02;

export const namesIn = (setting: unknown): string[] =>
  [setting].flat().filter((name) => typeof name === 'string');

export const isIn = (table: Table) => (name: string) => columnCalled(table.columns, name) !== undefined;

function chooseDesign(table: Table, method: Method, { settings }: ResultWithoutSubjects, given: DesignNames) {
  const designNames: DesignNames = {};
  const warnings: Warning[] = [];
  const hasOwnWeights = (given.samplingWeights ?? given.frequencyWeights) !== undefined;
  for (const option of Object.keys(weightOptions) as (keyof DesignNames)[]) {
    if (given[option] !== undefined && !(option in method.options))
      throw optionError(`\`${option}\` has no use here, since ${method.name} takes no weights or design.`);
    const saved = hasOwnWeights && option.endsWith('Weights') ? undefined : namesIn(settings[option]).at(0);
    const name = given[option] ?? saved;
    if (name === undefined) continue;
    if (given[option] !== undefined || isIn(table)(name)) designNames[option] = name;
    else
      warnings.push({
        code: 'design-not-repeated',
        message: `Column ${show(name)} was the first fit's \`${option}\`, but the second cohort lacks it, and is analysed without. If it has another name here, give that.`,
      });
  }
  return { designNames, warnings };
}

function stepsFor(table: Table, { censored, missingCodes, skips, fences }: Preparation): Preparation {
  const has = isIn(table);
  const cutsFew = (step: Preparation['fences'][0]) => {
    const column = columnCalled(table.columns, step.column);
    const far = column?.kind === 'number' ? column.values.filter((value) => isFar(value, step)).length : 0;
    return column !== undefined && far <= Math.max(1, MOST_STRAYS * table.rowCount);
  };
  return {
    censored: censored.filter(has),
    missingCodes: missingCodes.filter(({ column }) => has(column)),
    skips: skips.filter(({ column, gate }) => has(column) && has(gate)),
    fences: fences.filter(cutsFew),
    transforms: [],
  };
}

export function checkOneTable(source: Table): void {
  if (isIn(source)('.imp'))
    throw invalidData(
      'Column ".imp" marks imputed tables, which the saved model cannot label. Give the second cohort as one table, with its missing values.',
    );
}

/** `labels` are those of the saved model. */
export function readCohort(
  source: Table,
  method: Method,
  first: ResultWithoutSubjects,
  given: ReplicateOptions,
  labels: number[],
): Cohort {
  const long = visitsForModel(source, first.model, given);
  const { id } = given;
  const steps = stepsFor(long, first.preparation);
  const table = withSkipsFilled(withoutCodes(long, steps.missingCodes), steps.skips);
  const categorical = namesIn(first.settings.categorical).filter(isIn(table));
  const remedied = readCategories(prepareAgain(long, steps, method.censoring !== 'replaced'), {
    id,
    categorical,
  });

  const subjects = 'time' in first.model ? readSubjects(remedied, id, first.model.time) : undefined;
  const bySubject = (names: string[]) => {
    const columns = names.map((name) => findColumn(remedied.columns, name, 'model'));
    return subjects
      ? subjectTable(remedied, subjects, columns, 'an outcome, a covariate or a weight')
      : remedied;
  };
  const { designNames, warnings } = chooseDesign(table, method, first, given);
  for (const [option, name] of Object.entries(designNames)) findColumn(table.columns, name, option);
  const ofDesign = bySubject(Object.values(designNames));
  const weights = readWeights(ofDesign, designNames);
  const mass = weights?.values ?? new Float64Array(labels.length).fill(1);
  const labelled = [...labels.keys()].filter((subject) => labels[subject] >= 0 && mass[subject] > 0);
  if (labelled.length === 0) throw invalidData('The saved model can label no subject of the second cohort.');
  const survey = readSurvey(ofDesign, designNames, labelled);
  return { table, remedied, id, bySubject, designNames, weights, survey, mass, warnings };
}

/** Per subject, how many they count for: their frequency, or 1 unless they have no weight. */
export function headCounts({ weights, mass }: Cohort): Float64Array {
  return weights?.option === 'frequencyWeights' ? mass : mass.map((weight) => Number(weight > 0));
}

/** Kish's effective number of the subjects with a label. */
export function effectiveSubjects({ weights, mass }: Cohort, labels: number[]): number {
  const used = mass.filter((_, subject) => labels[subject] >= 0);
  const total = sumOf(used);
  return weights?.option === 'samplingWeights'
    ? (total * total) / sumOf(used.map((each) => each * each))
    : total;
}
