// Data for a fitted model, wide or with words for times, as a row per visit on the model's scale of time.
import type { Clock, Schedule } from '../../data/clock.js';
import { columnCalled, findIdColumn } from '../../data/find-column.js';
import { readOccasion, unitCalled } from '../../data/occasions.js';
import { type WaveSet, waveFinder } from '../../data/reshape/wave-names.js';
import { notWavesWarning } from '../../data/reshape/wave-warnings.js';
import type { Column, Table } from '../../data/table.js';
import type { TimesOption } from '../../data/visits.js';
import { optionError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { withTimed } from './choose-waves.js';
import { holdsOccasions, visitsIn, withScheduledTimes } from './labelled-times.js';
import { lengthen, scheduleByColumns, visitsOf } from './lengthen.js';
import { scheduleSentences } from './schedule.js';
import { inOrderOfTime, onScaleOf } from './timing.js';

/** What the models of the methods for visits have. */
interface CurveModel extends Clock {
  response?: string;
  responses?: { name: string }[];
}

interface Given {
  id?: string;
  times?: TimesOption;
}

/** A model that was fitted to plain numbers has a unit only if its column is called by one. */
function fittedSchedule({ schedule, time }: CurveModel): Schedule {
  const unit = time.length > 1 ? unitCalled(time) : undefined;
  return schedule && schedule.source !== 'columns'
    ? schedule
    : { source: 'names', unit: unit ?? null, visits: [] };
}

/** The waves of the fit that these columns have, and any further ones. */
function wavesFor(
  measure: string,
  columns: readonly Column[],
  fitted: Schedule['visits'],
  times: Given['times'],
): WaveSet {
  const known = fitted.flatMap(({ column: name = '', measure: of, label }) => {
    const column = of === measure && columnCalled(columns, name);
    return column ? { column, label } : [];
  });
  const isNew = ({ column }: { column: Column }) => !known.some((wave) => wave.column === column);
  const found = waveFinder(columns)(measure);
  const { waves, others } = times ? withTimed(found, times) : found;
  return { measure, waves: [...known, ...waves.filter(isNew)], others: others.filter(isNew) };
}

function fromLong(table: Table, time: Column, model: CurveModel, times: Given['times']): Table {
  const fitted = fittedSchedule(model);
  const recodes = fitted.visits.some(
    ({ label, column, time: when }) =>
      column === undefined && readOccasion(label)?.kind === 'number' && Number(label) !== when,
  );
  const hasScale = fitted.visits.length > 0 || fitted.unit !== null;
  if (!times && !recodes && !(hasScale && !model.dates && holdsOccasions(time))) return table;
  return withScheduledTimes(table, time, onScaleOf(fitted, visitsIn(time), times));
}

/** The table itself, unless the model is one of curves and the table is wide or has words for times. */
export function visitsForModel(table: Table, saved: object, { id: idName, times }: Given): Table {
  if (!('sinceFirstVisit' in saved)) {
    if (times) throw optionError('`times` is for a model of visits, which this is not. Leave it out.');
    return table;
  }
  const model = saved as CurveModel;
  const responses = model.responses?.map(({ name }) => name) ?? [model.response ?? ''];
  const { visits: fitted = [], omitted = [], reused = [] } = model.schedule ?? {};
  const time = columnCalled(table.columns, model.time);
  // A long table may keep a baseline beside its response, and a wide one may have a column called time.
  const fittedWaves = fitted.filter(
    ({ column, measure }) =>
      column && column !== measure && !reused.includes(column) && columnCalled(table.columns, column),
  );
  const hasColumns = responses.every((name) => columnCalled(table.columns, name));
  if (time && hasColumns && fittedWaves.length < 2) return fromLong(table, time, model, times);

  const id = findIdColumn(table, idName);
  const columns = table.columns.filter((column) => column !== id && !omitted.includes(column.name));
  const measures = new Set([...responses, ...fitted.flatMap(({ measure }) => measure ?? [])]);
  const sets = [...measures].map((measure) => wavesFor(measure, columns, fitted, times));
  const visits = inOrderOfTime(visitsOf(sets));
  // A bare name alone is a long table that lacks its times, unless it was a wave in the fit.
  const isWave = ({ column, measure }: (typeof visits)[0]) =>
    column?.toLowerCase() !== measure?.toLowerCase() || fitted.some((each) => each.column === column);
  if (!visits.some(isWave)) return table;
  const schedule =
    model.schedule?.source === 'columns' || model.dates
      ? scheduleByColumns(visits, model.time)
      : onScaleOf(fittedSchedule(model), visits, times);
  const added = schedule.visits.filter(({ column }) => !fitted.some((each) => each.column === column));
  const told = schedule.source === 'columns' ? schedule : { ...schedule, visits: added };
  const said = scheduleSentences({ time: model.time, schedule: told });
  const warnings = [
    ...(added.length > 0
      ? [
          {
            code: 'new-waves' as const,
            message: `Some columns were not in the fit. ${said.join(' ')} Check that this is the model's scale of time.`,
          },
        ]
      : []),
    ...sets.flatMap(({ measure, others }) =>
      notWavesWarning(measure, others, 'If any is a wave, give its time with `times`.'),
    ),
    ...sets.flatMap(({ measure, waves }) =>
      waves.length > 0
        ? []
        : {
            code: 'no-waves' as const,
            message: `No column is a wave of ${show(measure)}, so it is missing for every subject.`,
          },
    ),
  ];
  const reserved = reused.flatMap((name) => columnCalled(table.columns, name) ?? []);
  return lengthen(table, schedule, { id, time: model.time, responses, reserved }, warnings);
}
