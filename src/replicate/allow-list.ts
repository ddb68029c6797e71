// Copies only what is listed, so that a field that is added later stays behind until it is listed too.
import { isRecord } from '../runtime/rules.js';

/** `true` allows a single value or lists of them, and never an object. An object's list applies through any lists. */
export type AllowList = true | { readonly [field: string]: AllowList };

export const fields = (names: string): Record<string, true> =>
  Object.fromEntries(names.split(' ').map((name) => [name, true]));

export function allowed(value: unknown, list: AllowList): unknown {
  if (Array.isArray(value)) return value.map((item) => allowed(item, list));
  if (!isRecord(value)) return list === true ? value : null;
  if (list === true) return null;
  const present = Object.keys(list).filter((field) => value[field] !== undefined);
  return Object.fromEntries(present.map((field) => [field, allowed(value[field], list[field])]));
}
