// From the options to the steps of a preparation.
import { findColumn } from '../data/find-column.js';
import { readSubjects } from '../data/subjects.js';
import type { Table } from '../data/table.js';
import { type Variable, toVariable } from '../data/variable.js';
import { farCells } from '../checks/far-value-warnings.js';
import { farRows } from '../checks/far-values.js';
import { type Profile, profilesOf, withFarSubjects } from '../checks/profile.js';
import { findSkips } from '../checks/skips.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { type Declarations, withDefaults } from '../runtime/options.js';
import { invalidOption } from '../runtime/rules.js';
import { show } from '../runtime/words.js';
import { measuredWithLimits, withCensored } from './censored.js';
import { type RemedyOptions, remedyOptions } from './options.js';
import {
  type Preparation,
  noPreparation,
  withSkipsFilled,
  withoutCodes,
  withoutFarValues,
} from './preparation.js';

interface VisitRoles {
  id?: string;
  time?: string;
}

/** `usedIn` names the columns that the analysis takes from a table, and `visits` the roles in long data. `imputes` says whether a censored value can be drawn: in all columns, or in those listed. */
export function remedy(
  source: Table,
  options: RemedyOptions & { categorical?: readonly string[] },
  usedIn: (table: Table) => Variable[],
  imputes: boolean | readonly string[],
  visits?: VisitRoles,
) {
  const { censored, missingCodes = {}, fillSkipped = {}, farValues } = withDefaults(options, remedyOptions);
  const nameOf = (name: string, option: string) => findColumn(source.columns, name, option).name;
  const preparation = noPreparation();
  const warnings: Warning[] = [];

  const categories = options.categorical?.map((name) => nameOf(name, 'categorical')) ?? [];
  preparation.censored = (censored === true ? measuredWithLimits(source) : censored || [])
    .map((name) => nameOf(name, 'censored'))
    .filter((name) => !categories.includes(name));
  preparation.missingCodes = Object.entries(missingCodes).map(([name, codes]) => ({
    column: nameOf(name, 'missingCodes'),
    codes: codes.map((code) => code + 0),
  }));
  const drawn = preparation.censored.filter((name) =>
    typeof imputes === 'boolean' ? imputes : imputes.includes(name),
  );
  const read = withCensored(withCensored(source, drawn, true), preparation.censored, false);
  let table = withoutCodes(read, preparation.missingCodes);

  preparation.skips = Object.entries(fillSkipped).map(([name, value]) => skipFor(table, name, value));
  table = withSkipsFilled(table, preparation.skips);

  if (farValues === 'gaps') {
    // A likely code that was not named is as far as any other value.
    const found = profilesOf(usedIn(table));
    const profiles = (visits ? bySubject(table, found, visits) : found).map((profile) => ({
      ...profile,
      far: farRows(profile.variable.values, profile.fences),
    }));
    preparation.fences = profiles.flatMap(({ variable, fences, far }) => {
      const removed = [...new Set(far.map((row) => variable.values[row] + 0))].sort((a, b) => a - b);
      return fences ? { column: variable.name, ...fences, ...(far.length > 0 && { removed }) } : [];
    });
    if (profiles.some(({ far }) => far.length > 0))
      warnings.push({
        code: 'far-values-removed',
        message: `Treated as missing, for lying far from the rest: ${farCells(table, profiles, 20)}.`,
      });
    table = withoutFarValues(table, preparation.fences);
  }
  return { table, preparation, warnings };
}

function bySubject(table: Table, profiles: Profile[], { id, time = 'time' }: VisitRoles): Profile[] {
  if (profiles.every(({ far }) => far.length === 0)) return profiles;
  const [{ ofRow }, clock] = [readSubjects(table, id, time), findColumn(table.columns, time, 'time')];
  return profiles.map((profile) =>
    profile.variable.name === clock.name ? profile : withFarSubjects(profile, ofRow),
  );
}

function skipFor(table: Table, name: string, value: number | string): Preparation['skips'][0] {
  const variable = toVariable(table, findColumn(table.columns, name, 'fillSkipped'));
  const found = findSkips(table, [variable]).at(0);
  if (!found) {
    throw new LacunaError(
      'invalid-option',
      `\`fillSkipped\` names ${show(variable.name)}, but no answer in another column goes with its being empty. Fill those cells in the data.`,
    );
  }
  if (!variable.levels && typeof value === 'string')
    throw invalidOption('fillSkipped', `a number for ${show(variable.name)}`, value);
  return {
    column: found.column,
    gate: found.gate,
    levels: found.levels,
    value: variable.levels?.includes(String(value)) ? String(value) : value,
  };
}

/** The remedies as options that repeat them, for a function that declares these. */
export function remedySettings(
  preparation: Preparation,
  options: RemedyOptions,
  declared: Declarations,
): object {
  const { censored, missingCodes, skips, transforms } = structuredClone(preparation);
  const byName = <Step extends { column: string }>(steps: Step[], valueOf: (step: Step) => unknown) =>
    steps.length > 0 ? Object.fromEntries(steps.map((step) => [step.column, valueOf(step)])) : null;
  const all = {
    transform: byName(transforms, ({ kind }) => kind) ?? 'none',
    farValues: withDefaults(options, remedyOptions).farValues,
    missingCodes: byName(missingCodes, ({ codes }) => codes),
    fillSkipped: byName(skips, ({ value }) => value),
    censored: censored.length > 0 && censored,
  };
  return Object.fromEntries(Object.entries(all).filter(([name]) => name in declared));
}

/** The options given that would change cells. */
export function cellRemedies(options: RemedyOptions): string[] {
  const { farValues, missingCodes, fillSkipped, censored } = options;
  const asked = { farValues: farValues === 'gaps', missingCodes, fillSkipped, censored };
  return Object.entries(asked).flatMap(([name, value]) => (value ? name : []));
}

/** What a robust method did unasked is a finding about the data, and has the code of one. */
export function asFindings(warnings: Warning[], asked: RemedyOptions['farValues']): Warning[] {
  return warnings.map((warning) =>
    warning.code === 'far-values-removed' && asked === undefined
      ? { code: 'far-values', message: `${warning.message} Set \`farValues\` to "keep" to use them.` }
      : warning,
  );
}
