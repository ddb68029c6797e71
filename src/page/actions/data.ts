// Choosing and reading the data.
import { type Overview, SAMPLES, type Sample, type Source, type Typed } from '../messages.js';
import type { RoleName } from '../model/roles.js';
import { type Settings, startingSettings, typedIn } from '../model/settings.js';
import { state, update } from '../model/store.js';
import { perform } from './perform.js';

/** Beyond those that `inspect` suggests. The column `truth` of a simulation never has a role. */
const SAMPLE_ROLES: Partial<Record<Sample, Record<string, RoleName[]>>> = {
  survey: {
    age: ['riskFactors', 'adjust'],
    sex: ['riskFactors'],
    smoker: ['riskFactors'],
    admitted: ['outcome'],
  },
  cohort: { followup: ['followUp'], status: ['status'] },
  wisconsin: { sample: [], class: [] },
};

let serial = 0;

export const newSource = (file: File | Sample, reading: Typed): Source => ({
  file,
  serial: ++serial,
  reading,
});

function settingsFor({ file }: Source, overview: Overview): Settings {
  const methods = state.catalog?.methods ?? [];
  const isSample = typeof file === 'string';
  const method = methods.find(({ name, suits }) =>
    isSample ? suits === SAMPLES[file].kind : name === overview.suggestion?.method,
  );
  const known = isSample ? Object.entries({ truth: [], ...SAMPLE_ROLES[file] }) : [];
  return startingSettings(overview, method ?? methods[0], new Map(known));
}

/** The `earlier` settings stay if the variables are still the same. */
async function read(source: Source, earlier?: Settings): Promise<void> {
  update({ source, dataset: undefined, settings: earlier });
  const overview = await perform('data', 'Reading…', 'describe', source);
  if (!overview) return;
  const { variables } = overview;
  const namesOf = (some: Settings['variables']) => JSON.stringify(some.map(({ name }) => name));
  const isKept = earlier && namesOf(earlier.variables) === namesOf(variables);
  const settings = isKept ? { ...earlier, variables } : settingsFor(source, overview);
  update({ dataset: { source, overview }, settings });
}

/** A sheet or a delimiter is that of one file, but a study's codes for missing may have been typed beforehand. */
export function openData(file: File | Sample): void {
  const reading = typedIn(state.catalog?.reading ?? [], { na: state.reading.na });
  update({ reading, wording: {} });
  void read(newSource(file, reading));
}

export function readAgain(): void {
  const { source, catalog, reading, settings } = state;
  if (source && catalog) void read({ ...source, reading: typedIn(catalog.reading, reading) }, settings);
}
