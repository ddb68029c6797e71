// Whether miFuzzy says that a single cloud has no structure, and whether an imputer makes one look clustered.
import { miFuzzy } from '../../dist/index.js';
import { corpusEntry, unstructured } from './corpus.js';
import { mean, printTable, printTarget } from './report.js';

// The rule was developed on seeds below 1,000.
const FIRST_SEED = 20_000;
const CLOUDS = 40;

const fit = (data, imputer) => miFuzzy(data, { exclude: ['truth'], imputer });

export async function clouds() {
  const outcomes = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + CLOUDS; seed++) {
    const { complete, data, kind, missing, ...design } = corpusEntry(seed, { single: true });
    const normal = await fit(data, 'normal');
    const mixture = missing > 0 ? await fit(data, 'mixture') : normal;
    const outcome = {
      kind,
      normal: unstructured(normal),
      mixture: unstructured(mixture),
      components: mixture.imputation.components,
    };
    outcomes.push(outcome);
    if (outcome.normal && outcome.mixture) continue;
    const verdicts = { 'before removal': await fit(complete), normal, mixture };
    const silent = Object.keys(verdicts).filter((name) => !unstructured(verdicts[name]));
    outcome.invented = silent.includes('mixture') && !silent.includes('before removal');
    console.log(
      `  ${kind}, ${design.rows} × ${design.columns}, ${Math.round(100 * missing)}% ${design.mechanism}, looks clustered: ${silent.join(', ')}`,
    );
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
  const kinds = [...new Set(outcomes.map(({ kind }) => kind))];
  printTable([
    ['', 'clouds', 'no-structure', 'with the mixture imputer', 'one component'],
    ...kinds.map((kind) =>
      row(
        kind,
        outcomes.filter((each) => each.kind === kind),
      ),
    ),
    row('all', outcomes),
  ]);
  printTarget('no-structure fires on 90%', mean(outcomes.map(({ normal }) => normal)) >= 0.9);
  const invented = outcomes.filter((each) => each.invented).length;
  printTarget(
    `the mixture imputer makes at most 5% look clustered that did not before removal (${invented})`,
    invented <= 0.05 * CLOUDS,
  );
}
