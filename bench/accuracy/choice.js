// How often miFuzzy's defaults find the true number of groups.
import { adjustedRandIndex, miFuzzy } from '../../dist/index.js';
import { corpusEntry, unstructured } from './corpus.js';
import { mean, percent, printTarget } from './report.js';

// The rule was developed on seeds below 1,000.
const FIRST_SEED = 10_000;
const RECOVERABLE_SETS = 200;

const fit = (data, options) => miFuzzy(data, { exclude: ['truth'], bootstraps: 0, ...options });
function tally(name, outcomes) {
  const share = mean(outcomes);
  console.log(
    `  ${name.padEnd(40)}${outcomes.filter(Boolean).length} of ${outcomes.length} (${percent(share)})`,
  );
  return share;
}

export async function choice() {
  const sets = [];
  let seed = FIRST_SEED;
  while (sets.length < RECOVERABLE_SETS) {
    const { data, k, kind } = corpusEntry(seed++);
    // As the warning `skewed` advises.
    const transform = ['skewed', 'mixed'].includes(kind) ? 'auto' : 'none';
    const { labels } = await fit(data, { k, transform, indices: [], structure: false });
    if (adjustedRandIndex(labels, data.truth) < 0.8) continue;
    const result = await fit(data, { k: { min: 2, max: 10 }, transform });
    sets.push({ k, kind, chosen: result.k, choices: result.choices, alarm: unstructured(result) });
  }
  console.log(
    `  The true k gives adjusted Rand of 0.8 or more in ${sets.length} of ${seed - FIRST_SEED} data sets. In those:`,
  );
  const right = ({ k, chosen }) => chosen === k;
  const byRule = tally('the default rule is right', sets.map(right));
  for (const kind of new Set(sets.map(({ kind }) => kind)))
    tally(`  on ${kind}`, sets.filter((set) => set.kind === kind).map(right));
  tally(
    'it chooses too few',
    sets.map(({ k, chosen }) => chosen < k),
  );
  const byIndex = Object.keys(sets[0].choices).map((index) =>
    tally(
      `${index} alone is right`,
      sets.map(({ k, choices }) => choices[index] === k),
    ),
  );
  const falseAlarms = tally(
    'no-structure fires',
    sets.map(({ alarm }) => alarm),
  );

  printTarget('the rule is right in 90%', byRule >= 0.9);
  printTarget('it is right as often as any one index', byRule >= Math.max(...byIndex));
  printTarget('no-structure fires on at most 5%', falseAlarms <= 0.05);
}
