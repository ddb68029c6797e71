// The choices for a fit: where they start, and the job that they make.
import { written } from '../../inspect/command.js';
import { listed, show } from '../../runtime/words.js';
import type { Field, Job, Offer, Overview, Typed, Variable } from '../messages.js';
import { byColumnText, valuesByColumn } from './lists.js';
import {
  ROLE_NAMES,
  type RoleName,
  type Roles,
  activeRoles,
  canHave,
  optionOf,
  roleTitle,
  rolesOffered,
  takes,
} from './roles.js';

export interface Settings {
  variables: Variable[];
  method: Offer;
  roles: Roles;
  least: string;
  most: string;
  /** It keeps the options that the present method lacks, for a method that has them. */
  typed: Typed;
}

/** The options that say how each variable of a role is modelled. */
export const KIND_OPTIONS = { columns: 'kinds', response: 'family', outcome: 'outcomeFamily' } as const;

// The roles, the range of k and the report's fields set these. An exposure for each outcome needs a field.
const WITHOUT_FIELD = [...ROLE_NAMES.map(optionOf), 'exclude', 'k', 'reference'].filter(
  (option) => option !== 'exposure',
);

export const fieldsOf = ({ fields }: Offer): Field[] =>
  fields.filter(({ name }) => !WITHOUT_FIELD.includes(name));

/** A mixture can test k against k − 1, and so starts from one class. */
const leastK = (method: Offer) => (takes(method, 'likelihoodRatioTest') ? '1' : '2');

/** The roles that are `known` stand in place of the suggested ones. */
export function startingSettings(overview: Overview, method: Offer, known: Roles): Settings {
  const { variables, suggestion } = overview;
  const suggested = Object.entries(suggestion?.roles ?? {}) as [RoleName, string[]][];
  const rolesFor = ({ name, descriptive }: Variable): RoleName[] => {
    const named = suggested.flatMap(([role, names]) => (names.includes(name) ? role : []));
    return descriptive && named.every((role) => role === 'response') ? [...named, 'columns'] : named;
  };
  return {
    variables,
    method,
    roles: new Map(
      variables.map((variable) => [variable.name, known.get(variable.name) ?? rolesFor(variable)]),
    ),
    least: leastK(method),
    most: '6',
    typed: suggestion?.typed ?? {},
  };
}

export function withMethod(settings: Settings, method: Offer): Settings {
  const least = settings.least === leastK(settings.method) ? leastK(method) : settings.least;
  return { ...settings, method, least };
}

export function holdersOf({ variables, roles, method }: Settings, role: RoleName): Variable[] {
  return variables.filter((variable) => activeRoles(variable, roles, method).includes(role));
}

/** What options call a variable. All the waves of a wide table's response go by the name of their measure. */
export function nameIn(settings: Settings, role: RoleName, { name, measure }: Variable): string {
  if (role !== 'response' || measure === undefined || holdersOf(settings, 'time').length > 0) return name;
  const waves = settings.variables.filter((each) => each.measure === measure);
  return waves.every((wave) => settings.roles.get(wave.name)?.includes(role)) ? measure : name;
}

export function namesIn(settings: Settings, role: RoleName): string[] {
  return [...new Set(holdersOf(settings, role).map((variable) => nameIn(settings, role, variable)))];
}

/** What was typed in these fields. A choice that was made for another method may be none of this one's. */
export function typedIn(fields: readonly Field[], typed: Typed): Typed {
  const entries = fields.flatMap(({ name, syntax, choices }) => {
    const text = (typed[name] ?? '').trim();
    return text && (syntax.kind !== 'choice' || choices.includes(text)) ? [[name, text] as const] : [];
  });
  return Object.fromEntries(entries);
}

function roleOptions(settings: Settings): Typed {
  const { method } = settings;
  const entries = method.fields.flatMap(({ name: option, syntax }) => {
    const roles = rolesOffered(method).filter((role) => optionOf(role) === option);
    const names = roles.flatMap((role) => namesIn(settings, role));
    if (names.length === 0) return [];
    return [[option, syntax.kind === 'list' || names.length > 1 ? written(names) : names[0]] as const];
  });
  return Object.fromEntries(entries);
}

/** The kind that was chosen for a variable counts only while the variable has that role. */
function withoutIdleKinds(settings: Settings): Typed {
  const typed = { ...settings.typed };
  for (const [role, option] of Object.entries(KIND_OPTIONS)) {
    const kinds = [...valuesByColumn(typed[option])];
    const names = namesIn(settings, role as RoleName);
    const isIdle = (name: string) =>
      !names.includes(name) && settings.variables.some((each) => [each.name, each.measure].includes(name));
    if (kinds.some(([name]) => isIdle(name)))
      typed[option] = byColumnText(kinds.filter(([name]) => !isIdle(name)));
  }
  return typed;
}

export function jobOf(settings: Settings): Job {
  const { method, least, most } = settings;
  const k = least === most ? least : `${least}..${most}`;
  const typed = typedIn(fieldsOf(method), withoutIdleKinds(settings));
  return { method: method.name, typed: { ...roleOptions(settings), ...(k && { k }), ...typed } };
}

/** What keeps the roles from being options, if anything. */
export function problemWith(settings: Settings): string | undefined {
  const has = (role: RoleName) => holdersOf(settings, role).length > 0;
  const main = takes(settings.method, 'columns') ? 'columns' : 'response';
  if (!has(main)) return `Give at least one variable the role \`${main}\`.`;
  if (has('followUp') !== has('status')) return 'Survival needs both roles, “Follow-up time” and “Event”.';
  if (has('exposure') && settings.typed.exposure)
    return 'The exposure is given both as a role and among the options. Keep one of them.';
  return undefined;
}

/** A weight or a covariate that is dropped with the change of method must not go unnoticed. */
export function unusedRoles({ variables, roles, method }: Settings): string | undefined {
  const isOfOtherShape = (role: RoleName) =>
    ['columns', 'response', 'time'].includes(role) && !takes(method, role);
  const unused = variables.flatMap((variable) =>
    (roles.get(variable.name) ?? [])
      .filter((role) => !canHave(variable, role, method) && !isOfOtherShape(role))
      .map((role) => `${show(variable.name)} (${roleTitle(role, method).toLowerCase()})`),
  );
  return unused.length > 0 ? `This method cannot use ${listed(unused)}, and runs without.` : undefined;
}
