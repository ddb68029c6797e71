// The kinds that a variable can be given. They depend on its role, and each is a value of an option.
import type { Typed, Variable } from '../messages.js';
import { byColumnText, itemsIn, valuesByColumn, withItem } from './lists.js';
import { type RoleName, activeRoles } from './roles.js';
import { KIND_OPTIONS, type Settings, nameIn, namesIn } from './settings.js';

export interface KindMenu {
  /** What the empty value stands for. */
  usual: string;
  choices: string[];
  value: string;
  /** The change to the options that this choice makes. */
  choose(value: string): Typed;
}

const FOR_CATEGORIES = ['binary', 'ordinal', 'nominal', 'logistic', 'multinomial'];

function modelMenu(
  settings: Settings,
  variable: Variable,
  role: RoleName,
  option: string,
): KindMenu | undefined {
  const field = settings.method.fields.find(({ name }) => name === option);
  if (!field) return undefined;
  const text = settings.typed[option];
  // A bare word stands for all the variables of the role.
  const values = field.choices.includes(text)
    ? new Map(namesIn(settings, role).map((name) => [name, text]))
    : valuesByColumn(text);
  const name = nameIn(settings, role, variable);
  const isCode = itemsIn(settings.typed.categorical).includes(variable.name);
  const value = values.get(name) ?? '';
  return {
    usual: isCode ? 'categories' : role === 'columns' ? variable.kind : 'automatic',
    choices: field.choices.filter(
      (kind) => variable.numeric || FOR_CATEGORIES.includes(kind) || kind === value,
    ),
    value,
    choose: (kind) => ({ [option]: byColumnText(new Map([...values, [name, kind]])) }),
  };
}

function codesMenu({ typed }: Settings, { name, kind, numeric }: Variable, isUsed: boolean): KindMenu {
  return {
    usual: isUsed && numeric && ['ordinal', 'nominal'].includes(kind) ? 'number' : kind,
    choices: numeric && kind !== 'identifier' ? ['categories'] : [],
    value: itemsIn(typed.categorical).includes(name) ? 'categories' : '',
    choose: (value) => ({ categorical: withItem(typed.categorical, name, value !== '') }),
  };
}

export function kindMenu(settings: Settings, variable: Variable): KindMenu {
  const held = activeRoles(variable, settings.roles, settings.method);
  const menus = (Object.entries(KIND_OPTIONS) as [RoleName, string][])
    .filter(([role]) => held.includes(role))
    .map(([role, option]) => modelMenu(settings, variable, role, option));
  return menus.find(Boolean) ?? codesMenu(settings, variable, held.length > 0);
}
