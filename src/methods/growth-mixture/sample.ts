// The columns that a fit uses, checked and remedied.
import { findColumn, findIdColumn } from '../../data/find-column.js';
import { subjectTable } from '../../data/reshape/reshaped.js';
import { type Subjects, columnFor, readSubjects } from '../../data/subjects.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { pickValues, toVariable } from '../../data/variable.js';
import { readClock } from '../../data/visits.js';
import { profileOf } from '../../checks/profile.js';
import { checkColumns } from '../../checks/role-checks.js';
import { pileWarnings, skewedWarning } from '../../checks/warnings.js';
import { designColumns, readSurvey } from '../../prepare/design.js';
import { copiesFor, repeatedSubjects } from '../../prepare/frequencies.js';
import { prepareAgain, withoutCodes } from '../../prepare/preparation.js';
import { asFindings, remedy } from '../../prepare/remedy.js';
import { thinLevelsWarning } from '../../prepare/thin-levels.js';
import { checkCovariates, checkIdsAndTimes, checkVisits, readVisitCategories } from '../../prepare/visits.js';
import {
  type Weights,
  frequenciesOf,
  namedWeights,
  readWeights,
  weightingOf,
} from '../../prepare/weights.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, show } from '../../runtime/words.js';
import { pickDesign } from '../../statistics/design.js';
import { LARGE_PILE, codeResponses } from './families.js';
import { levelWarnings } from './level-checks.js';
import { checkValues, orderByVisits, readTrajectories } from './cohort.js';
import type { GrowthColumns } from './model.js';
import { membershipVariables, withPredictors } from './membership.js';
import { columnsOfOption, effectColumns, readGrowthCovariates, refuseCircularRoles } from './terms.js';
import { MOST, type Resolved, perResponse } from './options.js';
import { type Cohort, pickRows, visitCount } from '../../mixture/dataset.js';

const FEWEST_VISITS = 3;

function findModelColumns(table: Table, given: Resolved) {
  const { id, time, response } = given;
  const responses = [response]
    .flat()
    .map((name) => columnFor(table, 'response', name, 'holds the responses'));
  const others = effectColumns(table, given);
  const predicting = columnsOfOption(table, given, 'membership');
  const named = namedWeights(given);
  const weights = named && findColumn(table.columns, named.name, named.option);
  const all = [
    findIdColumn(table, id),
    columnFor(table, 'time', time, 'says when each response was measured'),
    ...responses,
    ...new Set([...others, ...predicting]),
    weights,
  ];
  const twice = all.find((column, at) => column && all.indexOf(column) < at);
  if (twice)
    throw new LacunaError('invalid-option', `Column ${show(twice.name)} is named for two roles, or twice.`);
  if (responses.length > MOST.responses)
    throw new LacunaError(
      'too-large',
      `\`response\` names ${responses.length} columns, and the limit is ${MOST.responses}.`,
    );
  return { responses, others, predicting, weights };
}

/** The subjects as they are fitted: each as often as their frequency, and in an order that their ids do not change. */
function weighCohort(job: Job, observed: Cohort, subjects: Int32Array, weights: Weights | undefined) {
  const bySubject = weightingOf(weights, subjects);
  const visitsEach = visitCount(observed) / subjects.length;
  const copies =
    frequenciesOf(weights) &&
    copiesFor(bySubject.counts, visitsEach * (2 + observed.indicators[0].covariates.length));
  if (copies) job.noteSample('repeatedRows', copies.rows.length, sumOf(bySubject.counts));
  const all = copies
    ? { ...pickRows(observed, copies.rows), weights: copies.counts }
    : { ...observed, weights: bySubject.weights };
  const order = orderByVisits(all);
  const cohort = pickRows(all, order);
  return {
    cohort,
    positions: Int32Array.from(order, (at) => subjects[copies?.rows[at] ?? at]),
    weighting: { ...bySubject, counts: copies ? cohort.weights : bySubject.counts, weights: cohort.weights },
  };
}

function subjectWeights(table: Table, subjects: Subjects, given: Resolved): Weights | undefined {
  const { weights } = findModelColumns(table, given);
  return weights && readWeights(subjectTable(table, subjects, [weights], 'a weight'), given);
}

/** Far values are judged among the subjects that any frequencies stand for. */
function remedyVisits(source: Table, given: Resolved, farValues: 'keep' | 'gaps') {
  const numbersOf = (table: Table) => {
    const { column, times, dates } = readClock(table, given);
    const responses = findModelColumns(table, given).responses.map((each) => toVariable(table, each));
    return [
      ...(dates ? [] : [{ name: column.name, values: times }]),
      ...responses.filter(({ levels }) => !levels),
    ];
  };
  const remedied = (table: Table) =>
    remedy(table, { missingCodes: given.missingCodes, farValues }, numbersOf, false, given);
  const subjects =
    given.frequencyWeights !== undefined && readSubjects(source, given.id, given.time ?? 'time');
  const frequencies = subjects && frequenciesOf(subjectWeights(source, subjects, given));
  if (!frequencies) return remedied(source);
  const { preparation, warnings } = remedied(repeatedSubjects(source, subjects, frequencies));
  return { table: prepareAgain(source, preparation), preparation, warnings };
}

export function prepareCohort(job: Job, data: Table, given: Resolved) {
  const source = readVisitCategories(data, given);
  const ofDesign = designColumns(
    source,
    given,
    findModelColumns(source, given).responses.map(({ name }) => name),
  );
  const farValues = given.farValues ?? (given.robust ? 'gaps' : 'keep');
  const { table, preparation, warnings: remedied } = remedyVisits(source, given, farValues);
  const columns = findModelColumns(table, given);
  refuseCircularRoles(table, given);
  const subjects = readSubjects(table, given.id, given.time ?? 'time');
  const asked = perResponse(given.family, 'family', columns.responses);
  const { column: time, times, dates, warnings: aboutTimes } = readClock(table, given);
  const coded = codeResponses(table, columns.responses, { subjects, times }, given);
  const roles: GrowthColumns = {
    time: time.name,
    dates,
    sinceFirstVisit: given.sinceFirstVisit,
    responses: coded.map(({ name, levels }) => ({ name, levels })),
    covariates: readGrowthCovariates(table, given),
  };

  const {
    positions: seen,
    indicators,
    clock,
    responses,
    warnings,
  } = readTrajectories(table, subjects, roles, given);
  const short = indicators.findIndex(({ values }) => values.length < FEWEST_VISITS);
  if (short >= 0)
    throw new LacunaError(
      'too-few-rows',
      `Only ${counted(indicators[short].values.length, 'row')} with a ${show(roles.responses[short].name)} can be used, and a curve needs ${FEWEST_VISITS}.`,
    );
  const families = coded.map(({ family }) => family);
  responses.forEach((variable, r) => checkValues(table, variable, { family: families[r], transform: null }));
  const weights = subjectWeights(table, subjects, given);
  const predicting = membershipVariables(table, subjects, columns.predicting);
  const predictors = predicting.map(({ values }) => pickValues(values, seen));
  const observed = { indicators, predictors, weights: new Float64Array(seen.length) };
  const { cohort: weighed, positions, weighting } = weighCohort(job, observed, seen, weights);
  const { cohort, ...membership } = withPredictors(weighed, predicting, positions, weighting.counts);
  const regressors = [...new Set([...columns.others, ...columns.predicting])];
  const labelled = withoutCodes(source, preparation.missingCodes).columns.filter(({ name }) =>
    ofDesign.some((each) => each.name === name),
  );
  const perSubject = subjectTable(source, subjects, labelled, 'a stratum or sampling unit');
  const survey = readSurvey(
    { ...perSubject, warnings: source.warnings, subpopulation: data.subpopulation },
    given,
    positions,
    weighting.weights,
  );

  const orders = perResponse(given.ordered, 'ordered', columns.responses);
  const profiles = responses.map((variable) => profileOf(variable));
  const normal = profiles.filter((_, r) => families[r] === 'normal');
  const found = [
    ...aboutTimes,
    ...checkIdsAndTimes(source, preparation, subjects, given),
    ...responses.flatMap((variable, r) => {
      // Grades that are numbers are checked as numbers, among which a code for missing stands out.
      const checked = families[r] === 'ordinal' ? toVariable(table, columns.responses[r]) : variable;
      return [
        ...checkColumns(table, asked[r] ? 'declared' : 'response', [checked]),
        ...levelWarnings(coded[r], orders[r] !== undefined),
      ];
    }),
    ...checkCovariates(table, subjects, regressors),
    ...thinLevelsWarning(
      regressors.map((column) => toVariable(table, column)),
      survey && pickDesign(survey.design, subjects.ofRow),
      weights && pickValues(weights.values, subjects.ofRow),
    ),
    ...checkVisits(table, subjects, { ...clock, name: time.name }, profiles, farValues, {
      ...indicators[0],
      responses: indicators[0].values,
    }),
    ...pileWarnings(
      normal,
      'A normal model makes a class of such a pile. Set `family` to "bounded" or "censored-normal", or for counts to "zero-inflated-poisson".',
      LARGE_PILE,
    ),
    ...(given.robust || given.transform ? [] : skewedWarning(normal)),
  ].filter(({ message }) => !warnings.some((each) => each.message === message));
  return {
    table,
    subjects,
    roles,
    membership: membership.covariates,
    families,
    responses,
    positions,
    cohort,
    weights,
    survey,
    weighting,
    preparation,
    warnings: [
      ...warnings,
      ...asFindings(remedied, given.farValues),
      ...found,
      ...membership.warnings,
      ...(weights?.warnings ?? []),
      ...(survey?.warnings ?? []),
    ],
  };
}

export type PreparedCohort = ReturnType<typeof prepareCohort>;
