// The method and the remedies that suit what was found.
import { type Profile, isMeasured, isSkewed } from '../checks/profile.js';
import { listed, show, showAll } from '../runtime/words.js';
import type { Method } from '../methods/method.js';
import { METHODS } from '../methods/index.js';
import { type Advice, areAllAmounts } from './advice.js';
import { commandFor } from './command.js';
import { type LeftOut, repeatedMeasuresSentences, leftOutSentences } from './left-out.js';
import { roleOptions } from './options.js';
import type { Request } from './request.js';
import { isRelated } from './roles.js';
import { codesByMeasure, courseSentences, waveSentences } from './waves.js';

export interface Suggestion {
  method: string;
  /** For that method's function. */
  options: Record<string, unknown>;
  /** The same as a command. */
  command: string;
  /** Why this method, what was guessed, and what was left out. */
  reason: string;
  /** The columns that could be clustered, but should not be unless that is meant. */
  leftOut: LeftOut[];
}

const REASONS: Record<Method['suits'], string> = {
  table: 'There is a row of numbers per subject.',
  mixed: 'There is a row per subject, and some columns are categories.',
  zeros: 'Every column is an amount or a count with a pile at its floor.',
  visits: 'There is a row per visit.',
};

function kindOfData({ advised, categorical, time }: Advice): Method['suits'] {
  if (time !== undefined) return 'visits';
  if (areAllAmounts(advised)) return 'zeros';
  return categorical.length === 0 && advised.every(isMeasured) ? 'table' : 'mixed';
}

/** The first that takes most of the roles: those that were given, and then a likely weight. */
function methodFor(suits: Method['suits'], { named }: Request, { weight }: Advice): Method {
  const kinds = suits === 'visits' ? [suits] : [suits, 'mixed', 'table'];
  const taken = ({ options }: Method) =>
    2 * named.filter(({ option }) => option in options).length +
    Number(weight !== undefined && weight.option in options);
  return kinds
    .flatMap((kind) => METHODS.filter((method) => method.suits === kind))
    .reduce((best, method) => (taken(method) > taken(best) ? method : best));
}

/** A method that neither models nor imputes categories takes only numbers. */
const takesCategories = ({ suits, options }: Method) => suits === 'mixed' || 'imputer' in options;

/** The shorter way to say which columns are clustered. `reserved` are those that other options name. */
function columnsFor(
  { table, given, id: idColumn }: Request,
  { time, times, wide }: Advice,
  profiles: Profile[],
  reserved: readonly string[],
) {
  const id = idColumn?.name;
  const names = profiles.map(({ variable }) => variable.name);
  if (time !== undefined) return { id, time, times, response: names[0], dateOrder: given.dateOrder };
  if (wide?.isAdvised) return { id: id?.toLowerCase() === 'id' ? undefined : id, ...wide.options };
  const accounted = new Set([id, ...names, ...reserved]);
  const others = table.columns.map(({ name }) => name).filter((name) => !accounted.has(name));
  const hasText = profiles.some(
    ({ variable }) => variable.levels && !given.categorical?.includes(variable.name),
  );
  return {
    id: id?.toLowerCase() === 'id' ? undefined : id,
    ...(hasText || given.columns ? { columns: names } : others.length > 0 && { exclude: others }),
  };
}

/** By column, the codes for missing that were given, and those that are likely in these columns. */
function codesToName({ missingCodes }: Request, profiles: Profile[]): [string, number[]][] {
  const all = new Map(missingCodes.map(({ column, codes }) => [column, codes]));
  for (const { variable, codes } of profiles)
    if (codes.length > 0) all.set(variable.name, [...new Set([...(all.get(variable.name) ?? []), ...codes])]);
  return [...all];
}

/** Remedies that only the analyst can decide on, as what a skipped question stands for, are left to the warnings. */
function remediesFor(profiles: Profile[], codes: [string, number[]][]) {
  return {
    censored: profiles.some(({ variable }) => variable.censored) || undefined,
    missingCodes: codes.length > 0 ? Object.fromEntries(codes) : undefined,
    farValues: profiles.some(({ far }) => far.length > 0) ? 'gaps' : undefined,
    transform: profiles.some(isSkewed) ? 'auto' : undefined,
    minimum: profiles.some(({ floor }) => floor?.value) ? 'observed' : undefined,
  };
}

/** `all` are the profiles of every column that was inspected. */
export function suggest(request: Request, advice: Advice, all: Profile[]): Suggestion | null {
  const { given, named } = request;
  const wide = advice.wide?.isAdvised ? advice.wide : undefined;
  const suits = wide ? 'visits' : kindOfData(advice);
  const method = wide?.method ?? methodFor(suits, request, advice);
  const takes = ({ option }: { option: string }) => option in method.options;
  const profiles = advice.advised.filter(
    ({ variable }) => !variable.levels || wide || takesCategories(method),
  );
  if (profiles.length === 0) return null;

  const weight = advice.weight && takes(advice.weight) ? advice.weight : undefined;
  const design = weight?.option === 'frequencyWeights' ? [] : advice.design.filter(takes);
  const likely = [...(weight ? [weight] : []), ...design];
  const carried = [...named.filter(takes), ...likely];
  const leftOut = [
    ...advice.leftOut.filter(({ column }) => !likely.some((each) => each.column === column)),
    ...(profiles.length < advice.advised.length ? advice.advised : []).flatMap(({ variable }) =>
      variable.levels ? { column: variable.name, reason: 'categories, which this method does not take' } : [],
    ),
  ];
  const guessed = takesCategories(method) ? advice.categorical : [];
  const categorical = [...(given.categorical ?? []), ...guessed];
  const reserved = carried.map(({ column }) => column);
  const related = all.filter(({ variable }) => isRelated(variable.name, named));
  const codes = codesToName(request, [...profiles, ...related]);
  const wanted = {
    ...columnsFor(request, advice, profiles, reserved),
    categorical: categorical.length > 0 ? categorical : undefined,
    ...Object.fromEntries(Object.entries(given).filter(([name]) => name in roleOptions)),
    ...Object.fromEntries(likely.map(({ column, option }) => [option, column])),
    ...(wide ? codesByMeasure(codes, wide) : remediesFor(profiles, codes)),
  };
  const options = structuredClone(
    Object.fromEntries(
      Object.entries(wanted).filter(([name, value]) => value !== undefined && name in method.options),
    ),
  );
  const dropped = [...new Set(named.filter((role) => !takes(role)).map(({ option }) => `\`${option}\``))];
  const reason = [
    ...(wide ? waveSentences(wide) : [REASONS[suits]]),
    method.suits !== suits &&
      `The method is one that takes ${listed([...new Set(carried.map(({ option }) => `\`${option}\``))])}.`,
    ...(advice.areRepeatedMeasures
      ? repeatedMeasuresSentences(profiles.map(({ variable }) => variable.name))
      : []),
    ...likely.map(
      ({ column, option }) => `${show(column)} is taken for the \`${option}\`, which is a guess: check it.`,
    ),
    guessed.length > 0 &&
      `The numbers in ${showAll(guessed)} are taken for codes of categories, which is a guess: check it.`,
    dropped.length > 0 &&
      `No method for such data takes all the options given, so ${listed(dropped)} is not passed on.`,
    ...leftOutSentences(leftOut),
    ...(advice.wide && !wide ? courseSentences(advice.wide) : []),
  ];
  return {
    method: method.name,
    options,
    command: commandFor(method, 'FILE', options),
    reason: reason.filter(Boolean).join(' '),
    leftOut,
  };
}
