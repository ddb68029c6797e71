// In the worker: what the page shows of a table before the fit.
import { MOST_LEVELS } from '../data/roles.js';
import type { Table } from '../data/table.js';
import { METHODS } from '../methods/index.js';
import type { InspectedColumn } from '../inspect/columns.js';
import { type Inspection, inspect } from '../inspect/inspect.js';
import { written } from '../inspect/command.js';
import { nounFor } from '../inspect/roles.js';
import { notesOn } from '../inspect/words.js';
import { reportOptions } from '../report/options.js';
import { type Declarations, defaultText } from '../runtime/options.js';
import { figure, percent, show, showAll } from '../runtime/words.js';
import type { Field, Finding, Overview, Remedy } from './messages.js';

function fieldsOf(options: Declarations): Field[] {
  return Object.entries(options).flatMap(([name, declaration]) => {
    const { rule, help, example, group = 'Options', common = false } = declaration;
    return rule.syntax
      ? { name, help, example, group, common, syntax: rule.syntax, usual: defaultText(declaration) }
      : [];
  });
}

/** A remedy that names a column has a button for each. */
function findingsOf({ warnings, columns, derived, dummySets, suggestion }: Inspection): Finding[] {
  const gaps = { label: 'Treat them as gaps', option: 'farValues', text: 'gaps' };
  const remedies: Partial<Record<string, Remedy[]>> = {
    skewed: [{ label: 'Use logs or roots', option: 'transform', text: 'auto' }],
    'far-values': [gaps],
    'far-times': [gaps],
    'likely-sentinel': columns
      .filter(({ missingCodes }) => missingCodes.length > 0)
      .map(({ column, missingCodes }) => ({
        label: `Read the codes as gaps in ${show(column)}`,
        option: 'missingCodes',
        item: written({ [column]: missingCodes }),
      })),
    'codes-as-amounts': ((suggestion?.options.categorical ?? []) as string[]).map((column) => ({
      label: `Read ${show(column)} as categories`,
      option: 'categorical',
      item: written([column]),
    })),
    'skip-pattern': columns
      .filter(({ fill }) => fill !== null)
      .map(({ column, fill }) => ({
        label: `Fill those gaps in ${show(column)} with ${show(fill)}`,
        option: 'fillSkipped',
        item: written({ [column]: fill }),
      })),
    'derived-columns': [...derived.map(({ column }) => [column]), ...dummySets].map((untick) => ({
      label: `Leave out ${showAll(untick)}`,
      untick,
    })),
  };
  const limited = columns.filter(({ censored }) => censored > 0).map(({ column }) => column);
  const censored = {
    message: `Some cells of ${showAll(limited)} are limits, such as <0.1.`,
    remedies: [{ label: 'Read them as censored', option: 'censored', text: 'true' }],
  };
  return [
    ...(limited.length > 0 ? [censored] : []),
    ...warnings.map(({ code, message }) => ({ message, remedies: remedies[code] ?? [] })),
  ];
}

const ROLE_FIELDS = [
  'id',
  'time',
  'times',
  'response',
  'samplingWeights',
  'frequencyWeights',
  'strata',
  'psu',
];

export function overviewOf(data: Table): Overview {
  const inspection = inspect(data);
  const { suggestion } = inspection;
  const roles = Object.entries(suggestion?.options ?? {}).filter(([name]) => ROLE_FIELDS.includes(name));
  // In a wide table, a column called time is not that of the visits.
  if (suggestion?.options.response && !suggestion.options.time) roles.push(['time', '']);
  const leftOut = new Set(suggestion?.leftOut.map(({ column }) => column));
  const asideAs = ({ column, role }: InspectedColumn) => {
    if (role && (role !== 'repeated-measure' || leftOut.has(column))) return nounFor(role);
    return leftOut.has(column) ? 'left out' : null;
  };
  return {
    rows: data.rowCount,
    columns: data.columns.map((column, j) => {
      const found = inspection.columns[j];
      const { kind, missing, quartiles, censored } = found;
      const range = quartiles ? `${figure(quartiles.min)} to ${figure(quartiles.max)}` : '';
      return {
        name: column.name,
        numeric: column.kind === 'number' || censored > 0,
        category:
          column.kind === 'text' &&
          censored === 0 &&
          kind !== 'date' &&
          column.levels.length <= Math.min(MOST_LEVELS, data.rowCount / 2),
        identifier: kind === 'identifier',
        aside: asideAs(found),
        about: [kind ?? '', percent(missing / data.rowCount), range, notesOn(found, inspection)],
      };
    }),
    notes: data.notes ?? [],
    findings: findingsOf(inspection),
    suggestion: suggestion && {
      method: suggestion.method,
      reason: suggestion.reason,
      roles: Object.fromEntries(roles.map(([name, value]) => [name, written(value)])),
    },
    methods: METHODS.map(({ name, purpose, suits, options }) => ({
      name,
      purpose,
      suits,
      fields: fieldsOf(options),
    })),
    drawing: fieldsOf(reportOptions),
  };
}
