// The columns of one outcome's regressions in the second cohort, each held to the first cohort's coding.
import { findColumn } from '../data/find-column.js';
import type { OutcomeOptions } from '../outcome/options.js';
import { type Warning, optionError } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { type Declared, type Second, type Use, alignColumn } from './coding.js';
import { namesIn } from './cohort.js';
import { levelKey } from './features.js';
import type { ReplicateOptions } from './options.js';

const ROLES = { linear: 'amount', poisson: 'count', multinomial: 'categories' } as const;

function useOf({ outcomes, settings }: ResultWithoutSubjects, column: string): Use {
  const outcome = outcomes.find((each) => each.outcome === column);
  if (outcome) {
    const { event, family } = outcome;
    return { role: event !== null ? 'event' : ROLES[family as keyof typeof ROLES], marked: event };
  }
  const treatment = outcomes.find((each) => each.treatment?.column === column)?.treatment;
  if (treatment) return { role: 'arms', marked: treatment.control };
  return { role: namesIn(settings.survival).includes(column) ? 'follow-up' : 'covariate', marked: null };
}

function declaredFor(
  column: string,
  { role }: Use,
  { events, control, codes, unitFactors }: ReplicateOptions,
): Declared {
  const own = <Setting>(settings: Readonly<Record<string, Setting>> = {}) =>
    Object.hasOwn(settings, column) ? settings[column] : undefined;
  return { marked: role === 'arms' ? control : own(events), codes: own(codes), factor: own(unitFactors) };
}

export function checkCodingOptions(first: ResultWithoutSubjects, given: ReplicateOptions): void {
  const all = first.related.map((saved) => ({ ...saved, use: useOf(first, saved.column) }));
  const regressed = all.filter(({ use }) => use.role !== 'covariate');
  const allowed = {
    events: regressed.filter(({ use }) => use.role === 'event'),
    codes: regressed.filter(({ levels }) => levels),
    unitFactors: regressed.filter(({ levels, use }) => !levels && use.role !== 'event'),
  };
  for (const [option, columns] of Object.entries(allowed)) {
    const names = columns.map(({ column }) => column);
    const stray = Object.keys(given[option as keyof typeof allowed] ?? {}).find(
      (name) => !names.includes(name),
    );
    if (stray !== undefined)
      throw optionError(
        `\`${option}\` names ${show(stray)}, but of the first fit's outcomes and treatment it applies to ${names.length > 0 ? `only ${showAll(names)}` : 'none'}.`,
      );
  }
  if (given.control !== undefined && !first.outcomes.some(({ treatment }) => treatment))
    throw optionError('`control` has no use here, since the first fit had no `treatment`.');
  for (const { column, levels, use } of regressed) {
    const { codes, marked } = declaredFor(column, use, given);
    if (!codes || !levels) continue;
    if (marked !== undefined)
      throw optionError(
        `Both \`codes\` and \`${use.role === 'arms' ? 'control' : 'events'}\` say how ${show(column)} is coded. Leave one out.`,
      );
    if (codes.length !== levels.length || new Set(codes.map(levelKey)).size < codes.length)
      throw optionError(
        `\`codes\` needs a different value of ${show(column)} for each of ${showAll(levels)}, in that order.`,
      );
  }
}

/** `faults` say, by column, why it cannot be used. A covariate's unit and labels do not change the clusters' effects, so it only warns. */
export function alignedTable(
  first: ResultWithoutSubjects,
  regressed: OutcomeOptions,
  given: ReplicateOptions,
  second: Second,
) {
  const { outcome, survival, treatment, adjust, entry } = regressed;
  const faults = new Map<string, string>();
  const warnings: Warning[] = [];
  let { table } = second;
  for (const name of new Set([outcome, survival, treatment, adjust].flatMap(namesIn))) {
    const saved = first.related.find(({ column }) => column === name);
    const use = useOf(first, name);
    const warn = (message: string) => warnings.push({ code: 'coding-in-doubt', message });
    if (!saved) {
      warn(
        `The first result does not describe column ${show(name)}, so see for yourself that both cohorts code it alike.`,
      );
      continue;
    }
    const declared = declaredFor(name, use, given);
    // The time of entry is on the clock of the follow-up.
    const onClock = use.role === 'follow-up' && declared.factor !== undefined ? namesIn(entry) : [];
    for (const each of [name, ...onClock]) {
      const before = findColumn(table.columns, each, 'model');
      const { column, fault } = alignColumn(saved, before, use, declared, second);
      table = { ...table, columns: table.columns.map((other) => (other === before ? column : other)) };
      if (fault && use.role !== 'covariate')
        faults.set(name, `Column ${show(name)} ${fault.sign}. ${fault.remedy}`);
      else if (fault)
        warn(
          `The covariate ${show(name)} ${fault.sign}. Another unit or other labels leave the clusters' effects as they are, but another meaning does not.`,
        );
    }
  }
  return { table, faults, warnings };
}
