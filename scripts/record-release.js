// Records what the present build offers to programs, as test/fixtures/releases/VERSION.json, to which
// test/promises.test.js holds every later build. Run it once per release: it refuses to replace a record.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import * as lacuna from '../dist/index.js';
import * as io from '../dist/io.js';
import * as drawing from '../dist/report.js';
import { inProject } from '../test/support/data.js';
import { smallJobs } from '../test/support/jobs.js';
import { CLI } from '../test/support/programs.js';
import { accepts, complaintAbout, fieldsOf, flagsOf } from '../test/support/surface.js';

const read = (path) => readFileSync(inProject(path), 'utf8');
const mapValues = async (object, change) => {
  const entries = [];
  for (const [name, value] of Object.entries(object)) entries.push([name, await change(value, name)]);
  return Object.fromEntries(entries);
};
const modules = { index: lacuna, 'io/index': io, 'report/index': drawing };
const everything = { ...lacuna, ...io, ...drawing };
const RELEASES = 'test/fixtures/releases';
const previous = JSON.parse(read(`${RELEASES}/${readdirSync(inProject(RELEASES)).sort().at(-1)}`));

const PROBES = [null, true, false, 0, 0.5, 1, 2, 99, 'any', ['any'], [0, 1], { min: 2, max: 3 }];
const BY_COLUMN = [0, [9], { min: 0 }, ['b']];
const UNKNOWN = 'z'.repeat(40);

/** The probes that an option takes, and the choices that its error names. */
async function acceptedValues(path, position, name) {
  const complaints = [];
  for (const wrong of [Symbol(), [Symbol()], { a: Symbol() }])
    complaints.push(await complaintAbout(everything, path, position, { [name]: wrong }));
  const choices = [...new Set(complaints.join().match(/(?<=")[\w-]+(?=")/g))];
  const probes = [
    ...PROBES,
    ...choices.flatMap((choice) => [choice, [choice]]),
    ...[...BY_COLUMN, ...choices].map((a) => ({ a })),
    ...(previous.options[path]?.values[name] ?? []),
  ];
  const accepted = new Map();
  for (const value of probes)
    if (await accepts(everything, path, position, name, value)) accepted.set(JSON.stringify(value), value);
  return [...accepted.values()];
}

async function optionsByFunction() {
  const paths = [
    ...Object.keys(everything),
    ...Object.keys(lacuna.simulate).map((name) => `simulate.${name}`),
  ];
  const options = {};
  for (const path of paths.filter((each) => each !== 'useWasm')) {
    for (const position of [0, 1, 2]) {
      const complaint = await complaintAbout(everything, path, position, { [UNKNOWN]: 1 });
      const names = /The options are: (.*)\.$/.exec(complaint)?.[1].split(', ') ?? [];
      if (names.length === 0) continue;
      const byName = Object.fromEntries(names.map((name) => [name, name]));
      options[path] = {
        position,
        values: await mapValues(byName, (name) => acceptedValues(path, position, name)),
      };
      break;
    }
  }
  return options;
}

function commandsUnder(words) {
  const help = execFileSync(process.execPath, [CLI, ...words, '--help'], { encoding: 'utf8' });
  const names = help.split('\nCommands:\n')[1]?.match(/(?<=^ {2})(?!help)[a-z-]+/gm);
  return names ? names.flatMap((name) => commandsUnder([...words, name])) : [words.join(' ')];
}

const [fields, figures] = [{}, {}];
for (const [name, method, data, options] of smallJobs(lacuna)) {
  const result = await lacuna[method](data, options);
  fields[name] = fieldsOf({ result, prediction: await lacuna.predict(result, data) });
  figures[method] ??= drawing.plots(result, { data }).map((figure) => figure.name);
}

const [
  {
    input: [table],
  },
] = previous.calls;
const calls = [];
for (const { name, input } of [
  ...previous.calls,
  ...['inspect', 'testStructure']
    .filter((name) => !previous.calls.some((call) => call.name === name))
    .map((name) => ({ name, input: [table] })),
])
  calls.push({ name, input, fields: fieldsOf(await lacuna[name](...input)) });

const record = {
  exports: await mapValues(modules, (module) => Object.keys(module)),
  types: await mapValues(modules, (_, entry) =>
    [...read(`dist/types/${entry}.d.ts`).matchAll(/export (type )?\{([^}]*)\}/g)].flatMap(
      ([, onlyTypes, names]) => names.match(onlyTypes ? /\w+/g : /(?<=type )\w+/g) ?? [],
    ),
  ),
  options: await optionsByFunction(),
  flags: Object.fromEntries(commandsUnder([]).map((command) => [command, flagsOf(CLI, command)])),
  fields,
  calls,
  figures,
};
const lines = Object.entries(record).map(([part, value]) => `"${part}": ${JSON.stringify(value)}`);
const { version } = JSON.parse(read('package.json'));
writeFileSync(inProject(`${RELEASES}/${version}.json`), `{\n${lines.join(',\n')}\n}\n`, { flag: 'wx' });
