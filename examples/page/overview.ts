// In the worker: what the page shows of a table before the fit.
import { MOST_LEVELS } from '../../src/data/roles.js';
import type { Table } from '../../src/data/table.js';
import { METHODS } from '../../src/methods/index.js';
import { type Inspection, inspect } from '../../src/methods/inspect/inspect.js';
import { written } from '../../src/methods/inspect/command.js';
import { notesOn } from '../../src/methods/inspect/words.js';
import { reportOptions } from '../../src/report/options.js';
import { type Declarations, defaultText } from '../../src/runtime/options.js';
import { figure, percent, showAll } from '../../src/runtime/words.js';
import type { Field, Finding, Overview } from './messages.js';

function fieldsOf(options: Declarations): Field[] {
  return Object.entries(options).flatMap(([name, declaration]) => {
    const { rule, help, example, group = 'Options', common = false } = declaration;
    return rule.syntax
      ? { name, help, example, group, common, syntax: rule.syntax, usual: defaultText(declaration) }
      : [];
  });
}

function findingsOf({ warnings, columns, derived, skipPatterns }: Inspection): Finding[] {
  const codes = columns
    .filter(({ missingCodes }) => missingCodes.length > 0)
    .map(({ column, missingCodes }) => [column, missingCodes]);
  const skipped = skipPatterns.filter(({ column }) =>
    columns.some((each) => each.column === column && each.quartiles),
  );
  const gaps = { label: 'Treat them as gaps', option: 'farValues', text: 'gaps' };
  const remedies: Record<string, Finding['remedy']> = {
    skewed: { label: 'Use logs or roots', option: 'transform', text: 'auto' },
    'far-values': gaps,
    'far-times': gaps,
    'likely-sentinel':
      codes.length > 0
        ? {
            label: 'Read the codes as gaps',
            option: 'missingCodes',
            text: written(Object.fromEntries(codes)),
          }
        : undefined,
    'skip-pattern':
      skipped.length > 0
        ? {
            label: 'Fill those gaps with 0',
            option: 'fillSkipped',
            text: written(Object.fromEntries(skipped.map(({ column }) => [column, 0]))),
          }
        : undefined,
    'derived-columns': { label: 'Leave them out', untick: derived.map(({ column }) => column) },
  };
  const limited = columns.filter(({ censored }) => censored > 0).map(({ column }) => column);
  const censored = {
    message: `Some cells of ${showAll(limited)} are limits, such as <0.1.`,
    remedy: { label: 'Read them as censored', option: 'censored', text: 'true' },
  };
  return [
    ...(limited.length > 0 ? [censored] : []),
    ...warnings.map(({ code, message }) => ({ message, remedy: remedies[code] })),
  ];
}

export function overviewOf(data: Table): Overview {
  const inspection = inspect(data);
  const { suggestion } = inspection;
  const roles = Object.entries(suggestion?.options ?? {}).filter(([name]) =>
    ['id', 'time', 'response'].includes(name),
  );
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
        about: [kind ?? '', percent(missing / data.rowCount), range, notesOn(found, inspection)],
      };
    }),
    notes: data.notes ?? [],
    findings: findingsOf(inspection),
    suggestion: suggestion && {
      method: suggestion.method,
      reason: suggestion.reason,
      roles: Object.fromEntries(roles.map(([name, value]) => [name, String(value)])),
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
