// What the page shows of a table before the fit.
import { findWaveSets } from '../../data/reshape/wave-names.js';
import { MOST_LEVELS } from '../../data/roles.js';
import type { Table } from '../../data/table.js';
import { written } from '../../inspect/command.js';
import { type Inspection, inspect } from '../../inspect/inspect.js';
import { nounFor } from '../../inspect/roles.js';
import { notesOn } from '../../inspect/words.js';
import type { Overview, Variable } from '../messages.js';
import { distributionOf } from './distribution.js';
import { findingsOf } from './findings.js';

const ROLE_OPTIONS = ['id', 'time', 'response', 'samplingWeights', 'frequencyWeights', 'strata', 'psu'];

function variablesOf(table: Table, inspection: Inspection): Variable[] {
  const leftOut = new Set(inspection.suggestion?.leftOut.map(({ column }) => column));
  const reports = new Map(inspection.columns.map((report) => [report.column, report]));
  const measures = new Map(
    findWaveSets(table.columns).flatMap(({ measure, waves }) =>
      waves.map(({ column }) => [column.name, measure] as const),
    ),
  );
  return table.columns.map((column, at) => {
    const report = reports.get(column.name) ?? inspection.columns[at];
    const { kind, role, missing, censored } = report;
    const numeric = column.kind === 'number' || censored > 0;
    const hasFewLevels =
      column.kind === 'text' && column.levels.length <= Math.min(MOST_LEVELS, table.rowCount / 2);
    const isMeasurement = kind !== null && kind !== 'identifier' && kind !== 'date';
    const hasOtherUse = leftOut.has(column.name) || (role !== null && role !== 'repeated-measure');
    const notes = notesOn({ ...report, role: null, levels: null }, inspection);
    return {
      name: column.name,
      label: column.label ?? '',
      kind: kind ?? 'unusable',
      numeric,
      missing: missing / table.rowCount,
      ...distributionOf(column, report),
      notes: [role && `likely ${nounFor(role)}`, notes].filter(Boolean).join('; '),
      descriptive: isMeasurement && (numeric || hasFewLevels) && !hasOtherUse,
      measure: measures.get(column.name),
    };
  });
}

function suggestionOf({ suggestion }: Inspection, variables: Variable[]): Overview['suggestion'] {
  if (!suggestion) return null;
  const { method, reason, options } = suggestion;
  const columnsIn = (option: string) => {
    // In a wide table the response is a measure, and its waves get the role.
    const isMeasure = option === 'response' && options.time === undefined;
    const named = options[option] ?? (option === 'id' ? variables.find(isCalledId)?.name : undefined);
    return variables
      .filter(({ name, measure }) => named !== undefined && (isMeasure ? measure : name) === named)
      .map(({ name }) => name);
  };
  return {
    method,
    reason,
    roles: Object.fromEntries(ROLE_OPTIONS.map((option) => [option, columnsIn(option)])),
    typed: options.times === undefined ? {} : { times: written(options.times) },
  };
}

const isCalledId = ({ name }: Variable) => name.toLowerCase() === 'id';

export function overviewOf(table: Table): Overview {
  const inspection = inspect(table);
  const variables = variablesOf(table, inspection);
  return {
    rows: table.rowCount,
    variables,
    notes: table.notes ?? [],
    findings: findingsOf(inspection),
    suggestion: suggestionOf(inspection, variables),
  };
}
