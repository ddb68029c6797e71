// The page's words for methods and options.
import { capitalized, kebabCase } from '../../runtime/words.js';
import { ROLES, type RoleName } from './roles.js';
import { state } from './store.js';

const OPTION_TITLES: Partial<Record<string, string>> = {
  na: 'Codes for missing',
  missingCodes: 'Missing codes by variable',
  k: 'Number of groups',
  select: 'Choose k by',
  structure: 'Test for structure',
  joint: 'Joint model',
  event: 'Value of the event',
  events: 'Events by outcome',
  clusterNames: 'Names of the groups',
  labels: 'Variable labels',
  text: 'Keep as text',
  random: 'Random effects',
  survival: 'Follow-up time and Event',
  covariates: 'Covariate of the indicators or response',
};

export const methodTitle = (name: string): string =>
  state.catalog?.methods.find((each) => each.name === name)?.title ?? name;

export function optionTitle(name: string): string {
  if (Object.hasOwn(OPTION_TITLES, name)) return OPTION_TITLES[name] as string;
  if (Object.hasOwn(ROLES, name)) return ROLES[name as RoleName].title;
  return capitalized(kebabCase(name).replaceAll('-', ' '));
}

const CAMEL_CASE = /(?<!")\b[a-z]+[A-Z]\w*\b(?!")/g;

/** A message names an option as `someName`, and a method by its function. The page has a title for each. */
export function forPage(message: string): string {
  return message
    .replace(/`(\w+)`/g, (_, name: string) => `“${optionTitle(name)}”`)
    .replace(CAMEL_CASE, (name) => (methodTitle(name) === name ? name : `“${methodTitle(name)}”`));
}
