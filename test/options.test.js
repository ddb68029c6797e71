// Flags, fields and the docs' tables all follow the declarations.
import { readFileSync, readdirSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { fuzzyCMeansOptions } from '../src/cluster/fuzzy-c-means.js';
import { kMeansOptions } from '../src/cluster/k-means/k-means.js';
import { countEventsOptions } from '../src/data/reshape/count-events.js';
import { toLongOptions } from '../src/data/reshape/to-long.js';
import { toWideOptions } from '../src/data/reshape/to-wide.js';
import { categoryOptions } from '../src/data/roles.js';
import { imputerOptions } from '../src/impute/imputer.js';
import { choicesOf, readOptionText } from '../src/io/option-text.js';
import { fileOptions } from '../src/io/options.js';
import { METHODS } from '../src/methods/index.js';
import { outcomeOptions } from '../src/outcome/options.js';
import { inspectOptions } from '../src/inspect/inspect.js';
import { verdictOptions } from '../src/verdict/options.js';
import { remedyOptions } from '../src/prepare/options.js';
import { replicateOptions } from '../src/replicate/options.js';
import { reportOptions } from '../src/report/options.js';
import { runOptions } from '../src/runtime/job.js';
import { defaultText } from '../src/runtime/options.js';
import { kebabCase } from '../src/runtime/words.js';
import { shortFormOptions } from '../src/short-form/options.js';
import { expectError } from './support/checks.js';
import { inProject } from './support/data.js';
import { CLI } from './support/programs.js';
import { flagsOf } from './support/surface.js';

const SHARED = {
  methods: { ...categoryOptions, ...runOptions },
  imputation: imputerOptions,
  outcomes: outcomeOptions,
  remedies: remedyOptions,
  verdicts: verdictOptions,
};
const OWN = {
  ...Object.fromEntries(METHODS.map(({ name, options }) => [name, options])),
  fuzzyCMeans: fuzzyCMeansOptions,
  kMeans: kMeansOptions,
  readTable: fileOptions,
  toWide: toWideOptions,
  toLong: toLongOptions,
  countEvents: countEventsOptions,
  report: reportOptions,
  inspect: inspectOptions,
  replicate: replicateOptions,
  shortForm: shortFormOptions,
};

function rowOf([name, declaration]) {
  const { rule, help, default: value } = declaration;
  const choices = (rule.syntax ? choicesOf(rule.syntax) : []).map((choice) => `\`'${choice}'\``);
  const usual = typeof value === 'string' ? `\`'${value}'\`` : defaultText(declaration);
  return `| \`${name}\` | ${help}${choices.length > 0 ? ` (${choices.join(', ')})` : ''} | ${usual ?? ''} |`;
}

/** A function's table leaves out the rows that a shared one has. */
function tableOf(owner) {
  const elsewhere =
    owner in OWN ? Object.values(SHARED).flatMap((set) => Object.entries(set).map(rowOf)) : [];
  const rows = Object.entries(OWN[owner] ?? SHARED[owner]).map(rowOf);
  return [
    '| Option | Meaning | Default |',
    '| - | - | - |',
    ...rows.filter((row) => !elsewhere.includes(row)),
  ].join('\n');
}

const TABLE = /<!-- options of (\w+) -->\n(\n(\|.*\n)+)?/g;
const pages = readdirSync(inProject('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => [name, readFileSync(inProject(`docs/${name}`), 'utf8')]);

// `npx vitest run options --update` writes the tables anew.
test.each(pages)('the option tables of %s are those of the declarations', async (name, text) => {
  const filepath = inProject(`docs/${name}`);
  const written = text.replace(TABLE, (_, owner) => `<!-- options of ${owner} -->\n\n${tableOf(owner)}\n`);
  await expect(await format(written, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(
    filepath,
  );
  expect(text.replace(TABLE, '')).not.toMatch(/^\| Option +\| Meaning/m);
});

test('every set of options has its table', () => {
  const shown = pages.flatMap(([, text]) => [...text.matchAll(TABLE)].map(([, owner]) => owner));
  expect(shown.sort()).toEqual(Object.keys({ ...SHARED, ...OWN }).sort());
});

test.each(Object.entries(OWN))('the defaults and examples of %s pass their own rules', (_, options) => {
  for (const [name, { rule, default: value, example }] of Object.entries(options)) {
    if (value !== undefined) expect(rule.holds(value), name).toBe(true);
    if (example && name !== 'delimiter')
      expect(rule.holds(readOptionText(rule.syntax, example)), name).toBe(true);
  }
});

test.each(METHODS)('each option of $name that text can hold is a flag', ({ command, options }) => {
  const flags = flagsOf(CLI, command).map((flag) => /^--(?:no-)?(\S+)/.exec(flag)[1]);
  const names = Object.keys(options).filter((name) => options[name].rule.syntax);
  expect(flags).toEqual(expect.arrayContaining(names.map(kebabCase)));
});

const syntaxOf = (owner, name) => OWN[owner][name].rule.syntax;

test.each([
  ['miFuzzy', 'k', '3', 3],
  ['miFuzzy', 'k', '..8', { max: 8 }],
  ['miFuzzy', 'indices', 'xie-beni,cross-validation', ['xieBeni', 'crossValidation']],
  ['miFuzzy', 'exclude', '"a,b", c', ['a,b', 'c']],
  ['miFuzzy', 'bounds', 'observed', 'observed'],
  ['miFuzzy', 'bounds', 'age=0..120,a=b=10..', { age: { min: 0, max: 120 }, 'a=b': { min: 10 } }],
  ['miFuzzy', 'predictors', '15', 15],
  ['miFuzzy', 'predictors', 'a', ['a']],
  ['miFuzzy', 'predictors', 'bmi=age+sex', { bmi: ['age', 'sex'] }],
  ['miKMeans', 'keep', '0.7', 0.7],
  ['miKMeans', 'keep', 'median', 'median'],
  ['miKMeans', 'keep', 'age', ['age']],
  ['clusterTrajectories', 'start', '0,1,1', [0, 1, 1]],
  ['zeroInflated', 'covariance', 'eee,VVV', ['EEE', 'VVV']],
  ['zeroInflated', 'minimum', 'pcl=17', { pcl: 17 }],
])('%s reads %s from %j', (owner, name, text, value) => {
  expect(readOptionText(syntaxOf(owner, name), text)).toEqual(value);
});

test('a repeated flag adds to a list, and miswritten text is refused with its form', async () => {
  expect(readOptionText(syntaxOf('miFuzzy', 'exclude'), 'b', ['a'])).toEqual(['a', 'b']);
  await expectError(() => readOptionText(syntaxOf('miFuzzy', 'bounds'), 'age=3'), 'invalid-option', /2\.\.8/);
});
