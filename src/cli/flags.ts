// Flags are the library's options in kebab case. They only turn text into values; the library checks those.
import { type Command, InvalidArgumentError, Option } from 'commander';
import Papa from 'papaparse';

export type Flags = Record<string, unknown>;

export function number(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function numberOrText(text: string): number | string {
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

export function truth(text: string): boolean {
  if (!/^(true|false)$/i.test(text)) throw new InvalidArgumentError('It must be true or false.');
  return text.toLowerCase() === 'true';
}

/** Comma-separated, with quotes around an item that has a comma. A repeated flag adds to the list. */
export function list(text: string, earlier: unknown): string[] {
  const [items = []] = Papa.parse<string[]>(text, { delimiter: ',' }).data;
  return [
    ...(Array.isArray(earlier) ? (earlier as string[]) : []),
    ...items.map((item) => item.trim()).filter(Boolean),
  ];
}

export const numbers = (text: string): number[] => list(text, []).map(number);

export const camelCase = (text: string): string =>
  text.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());

/** `name=value,name=value` as an object. */
export function pairs<Value>(example: string, parse: (text: string) => Value) {
  return (text: string, earlier: unknown): Record<string, Value> => {
    const entries = list(text, []).map((item) => {
      const at = item.lastIndexOf('=');
      if (at < 0) throw new InvalidArgumentError(`Write it as ${example}.`);
      return [item.slice(0, at), parse(item.slice(at + 1))] as const;
    });
    return { ...(typeof earlier === 'object' ? earlier : {}), ...Object.fromEntries(entries) };
  };
}

/** `2..8`, `2..` or `..8`. */
export function range(text: string): { min?: number; max?: number } {
  const ends = text.split('..');
  if (ends.length !== 2) throw new InvalidArgumentError('Write a range as 2..8.');
  return { ...(ends[0] && { min: number(ends[0]) }), ...(ends[1] && { max: number(ends[1]) }) };
}

export type Flag = [usage: string, help: string, parse?: (text: string, earlier: unknown) => unknown];

export function addFlags(command: Command, groups: Record<string, Flag[]>): Command {
  for (const [title, flags] of Object.entries(groups)) {
    for (const [usage, help, parse] of flags) {
      const option = new Option(usage, help).helpGroup(`${title}:`);
      command.addOption(parse ? option.argParser(parse) : option);
    }
  }
  return command;
}

/** The flags that were given, less those of the groups listed. */
export function without(given: Flags, ...groups: Flag[][]): Flags {
  const names = groups.flat().map(([usage]) => new Option(usage).attributeName());
  return Object.fromEntries(Object.entries(given).filter(([name]) => !names.includes(name)));
}

export const K: Flag = [
  '--k <k>',
  'the number of clusters, or a range to search such as 2..8',
  (text) => (text.includes('..') ? range(text) : number(text)),
];
export const NO_STANDARDIZE: Flag = ['--no-standardize', "keep the columns' own scales"];
export const ID: Flag = ['--id <column>', 'the column that identifies subjects (default: one called id)'];
export const SEED: Flag = ['--seed <n>', 'the same seed gives the same result (default: 1)', number];
export const QUIET: Flag = ['--quiet', 'nothing on standard error but warnings and errors'];
export const DATE_ORDER: Flag = ['--date-order <order>', 'dmy or mdy, for dates such as 03/04/2020'];

export const COLUMN_FLAGS: Flag[] = [
  ID,
  ['--columns <a,b>', 'the columns to use (default: all numeric ones but the id)', list],
  ['--exclude <a,b>', 'columns to leave out', list],
];

export const CATEGORY_FLAGS: Flag[] = [
  ...COLUMN_FLAGS,
  ['--categorical <a,b>', 'numeric columns whose values are codes for categories', list],
];

export const FUZZY_FLAGS: Flag[] = [
  ['--fuzziness <m>', 'above 1 (default: from the data, at most 1.5)', number],
  ['--starts <n>', 'starts per fit (default: 10)', number],
  ['--max-iterations <n>', 'per fit (default: 1000)', number],
  ['--tolerance <x>', "of convergence, as a share of the clusters' spread", number],
];

export const OUTCOME_FLAGS: Flag[] = [
  ['--outcome <column>', 'regress it on the cluster, pooled over the imputations'],
  ['--adjust <a,b>', 'covariates of that regression', list],
];

export const RUN_FLAGS: Flag[] = [
  SEED,
  ['--workers <n>', 'worker threads; 0 for none (default: one per core)', number],
];

const boundsByColumn = pairs('observed, or age=0..120,bmi=10..', range);

const modelsByColumn = pairs('linear, or visits=poisson,bmi=linear', (text) => text);
const predictorsByColumn = pairs('15, a,b, or bmi=age+sex,chol=age', (text) =>
  text.split('+').filter(Boolean),
);

function predictors(text: string, earlier: unknown) {
  if (text.includes('=')) return predictorsByColumn(text, earlier);
  return /^\d+$/.test(text) ? Number(text) : list(text, earlier);
}

export const IMPUTER_FLAGS: Flag[] = [
  ['--imputer <name>', 'normal, mixture or chained (default: chained for categories and for mi-kmeans)'],
  [
    '--impute-with <models>',
    'pmm, linear, logistic, multinomial or poisson; by column as visits=poisson',
    (text, earlier) => (text.includes('=') ? modelsByColumn(text, earlier) : text),
  ],
  ['--predictors <choice>', 'of chained equations: how many, a,b, or by column as bmi=age+sex', predictors],
  ['--donors <n>', 'of predictive mean matching (default: 5)', number],
  ['--imputations <n>', 'completed data sets to draw (default: 10; 20 for mi-kmeans)', number],
  ['--burn-in <n>', 'iterations of each chain (default: 200; 20 if chained)', number],
  ['--ridge <rows>', 'the weight of a ridge prior (default: what the data need)', number],
  ['--components <n>', 'of the mixture (default: 1 to 10, by BIC)', number],
  ['--auxiliary <a,b>', 'columns that only inform the imputation', list],
  [
    '--bounds <limits>',
    'observed, or limits such as age=0..120,bmi=10..',
    (text, earlier) => (text === 'observed' ? text : boundsByColumn(text, earlier)),
  ],
  ['--round [a,b]', 'round imputed values in these columns, or in all whole-number ones', list],
];
