// The fits side by side.
import { useMemo } from 'preact/hooks';
import { fixed } from '../../result/cells.js';
import { listed } from '../../runtime/words.js';
import { fileName } from '../model/command.js';
import { type FitRun, agreement, differences, hasSameObservations, isFit } from '../model/runs.js';
import { state, update } from '../model/store.js';
import { methodTitle, optionTitle } from '../model/words.js';
import { Grid } from './grid.js';

const MOST_NAMED = 8;

function changedOptions({ job }: FitRun, shown: FitRun): string {
  if (job.method !== shown.job.method) return 'Method';
  return differences(job.typed, shown.job.typed).map(optionTitle).join(', ') || '–';
}

export function Comparison({ shown }: { shown: FitRun }) {
  const runs = state.runs.filter(isFit);
  const agreements = useMemo(() => runs.map((run) => agreement(run, shown)), [state.runs, shown]);
  const ifComparable = (field: 'bic' | 'logLikelihood') => (run: FitRun) =>
    run.fit[field] === null || hasSameObservations(run, shown) ? fixed(run.fit[field], 1) : 'not comparable';
  const lines: [string, (run: FitRun, at: number) => string][] = [
    ['Data', ({ dataset }) => fileName(dataset.source)],
    ['Method', ({ job }) => methodTitle(job.method)],
    ['Variables', ({ fit }) => listed(fit.variables, MOST_NAMED)],
    [`Settings unlike run ${shown.number}`, (run) => changedOptions(run, shown)],
    ['Groups', ({ fit }) => String(fit.k)],
    ['Log-likelihood', ifComparable('logLikelihood')],
    ['BIC', ifComparable('bic')],
    ['Entropy', ({ fit }) => fixed(fit.entropy, 2)],
    ['Sizes', ({ fit }) => fit.shares.join(', ')],
    [`Agreement with run ${shown.number}`, (_, at) => fixed(agreements[at], 2)],
  ];
  const heads = runs.map(({ number }) => (
    <button
      key={number}
      type="button"
      aria-pressed={number === shown.number}
      onClick={() => update({ shown: number })}
    >
      Run {number}
    </button>
  ));
  return (
    <div class="panel comparison">
      <Grid
        label="Runs side by side"
        head={['Compared with', ...heads]}
        rows={lines.map(([title, cell]) => [title, ...runs.map(cell)])}
      />
      <p class="hint">
        The log-likelihood and BIC are shown only for runs that model the same observations as run{' '}
        {shown.number}: the same data, method, variables, kinds, remedies, covariates and weights. BIC has the
        sign that it has in the table of fits. Agreement is the adjusted Rand index of the labels, unweighted,
        among the subjects whom both runs assign: 1 for the same groups, and near 0 for unrelated ones.
      </p>
      {runs.length === 1 && (
        <p>Change a setting and run again, or look at another number of groups, to have a run to compare.</p>
      )}
    </div>
  );
}
