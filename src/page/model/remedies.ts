import type { Remedy } from '../messages.js';
import { itemsIn, withItem } from './lists.js';
import { takes, withRoles } from './roles.js';
import type { Settings } from './settings.js';

export const applies = (remedy: Remedy, { method }: Settings): boolean =>
  takes(method, 'option' in remedy ? remedy.option : 'columns');

export function isTaken(remedy: Remedy, { roles, typed }: Settings): boolean {
  if ('leaveOut' in remedy) return remedy.leaveOut.every((name) => !roles.get(name)?.includes('columns'));
  const text = typed[remedy.option];
  return 'text' in remedy ? text === remedy.text : itemsIn(text).includes(itemsIn(remedy.item)[0]);
}

export function toggled(remedy: Remedy, settings: Settings): Settings {
  const taken = isTaken(remedy, settings);
  if ('leaveOut' in remedy)
    return { ...settings, roles: withRoles(settings.roles, remedy.leaveOut, taken ? ['columns'] : []) };
  const { option } = remedy;
  const withText = (text: string) => ({ ...settings, typed: { ...settings.typed, [option]: text } });
  if ('text' in remedy) return withText(taken ? '' : remedy.text);
  return withText(withItem(settings.typed[option], itemsIn(remedy.item)[0], !taken));
}
