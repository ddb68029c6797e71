// Whether an imputer makes a single cloud look clustered, and whether miFuzzy says that it has no structure.
import { miFuzzy } from '../../dist/index.js';
import { corpusEntry, unstructured } from './corpus.js';
import { mean, printTable, printTarget } from './report.js';

// The rule was developed on seeds below 1,000.
const FIRST_SEED = 20_000;
const CLOUDS = 40;

export async function clouds() {
  const outcomes = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + CLOUDS; seed++) {
    const { data, kind } = corpusEntry(seed, { single: true });
    const fit = (imputer) => miFuzzy(data, { exclude: ['truth'], imputer });
    const [normal, mixture] = [await fit('normal'), await fit('mixture')];
    outcomes.push({
      kind,
      normal: unstructured(normal),
      mixture: unstructured(mixture),
      components: mixture.imputation.components,
    });
  }
  const row = (name, some) => {
    const imputed = some.filter(({ components }) => components);
    return [
      name,
      some.length,
      some.filter(({ normal }) => normal).length,
      some.filter(({ mixture }) => mixture).length,
      `${imputed.filter(({ components }) => components === 1).length} of ${imputed.length}`,
    ];
  };
  printTable([
    ['', 'clouds', 'no-structure', 'with the mixture imputer', 'one component'],
    ...[...new Set(outcomes.map(({ kind }) => kind))].map((kind) =>
      row(
        kind,
        outcomes.filter((each) => each.kind === kind),
      ),
    ),
    row('all', outcomes),
  ]);
  for (const imputer of ['normal', 'mixture'])
    printTarget(
      `no-structure fires on 90% after the ${imputer} imputer`,
      mean(outcomes.map((each) => each[imputer])) >= 0.9,
    );
}
