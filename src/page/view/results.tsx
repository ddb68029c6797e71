// The results' side: the list of runs, and the tabs of the one on view.
import { listed } from '../../runtime/words.js';
import { remove, restore } from '../actions/fits.js';
import type { Catalog } from '../messages.js';
import { type FitRun, type Run, changesSince, isFit, sameData } from '../model/runs.js';
import { type Tab, shownRun, state, update } from '../model/store.js';
import { optionTitle } from '../model/words.js';
import { ActionButton, ActivityAt } from './activity.js';
import { CommandPanel } from './command.js';
import { Comparison } from './comparison.js';
import { ReportPanel } from './report.js';
import { SequelPanel, isSequel } from './sequel.js';
import { Welcome } from './welcome.js';

const TABS: Record<Tab, string> = {
  report: 'Report',
  calculator: 'Calculator',
  compare: 'Compare runs',
  predict: 'New patients',
  replicate: 'Replication',
  shortForm: 'Short form',
  command: 'Command',
};

function tabsFor(run: Run | undefined): Tab[] {
  const isOffered: Partial<Record<Tab, boolean>> = {
    calculator: run?.calculator !== undefined,
    compare: run !== undefined && isFit(run),
    command: run !== undefined,
  };
  return (Object.keys(TABS) as Tab[]).filter((tab) => isOffered[tab] ?? true);
}

function staleReason(run: FitRun): string | undefined {
  const { dataset, settings } = state;
  if (!dataset || !settings || !sameData(dataset.source, run.dataset.source))
    return 'This run is not of the data as they are now open.';
  const changes = changesSince(run, settings).map((name) => `“${optionTitle(name)}”`);
  return changes.length > 0 ? `The settings have changed since this run: ${listed(changes)}.` : undefined;
}

function StaleNotice({ run }: { run: Run }) {
  // A replication or a short form is as stale as the fit that it started from.
  const fit = [run, run.basis].find((each) => each !== undefined && isFit(each));
  const reason = fit && staleReason(fit);
  return (
    <div id="stale" role="status">
      {reason && (
        <p class="notice">
          {reason} <ActionButton onClick={() => restore(fit)}>Restore its settings</ActionButton>
        </p>
      )}
    </div>
  );
}

function RunList({ run }: { run: Run }) {
  return (
    <div class="row runs">
      <select
        id="runs"
        aria-label="Run on view"
        value={run.number}
        onChange={(event) => update({ shown: Number(event.currentTarget.value) })}
      >
        {state.runs.map(({ number, title }) => (
          <option key={number} value={number}>{`Run ${number}: ${title}`}</option>
        ))}
      </select>
      <button type="button" onClick={() => remove(run)}>
        Remove
      </button>
    </div>
  );
}

function Panel({ tab, run, catalog }: { tab: Tab; run: Run | undefined; catalog: Catalog }) {
  if (isSequel(tab)) return <SequelPanel key={tab} sequel={tab} run={run} catalog={catalog} />;
  if (!run) return <Welcome />;
  if (tab === 'command') return <CommandPanel run={run} />;
  if (tab === 'calculator')
    return <iframe id="calculator" title="Calculator" sandbox="allow-scripts" srcdoc={run.calculator} />;
  if (tab === 'compare' && isFit(run)) return <Comparison shown={run} />;
  return <ReportPanel run={run} fields={catalog.drawing} />;
}

export function Results({ catalog }: { catalog: Catalog }) {
  const run = shownRun();
  const tabs = tabsFor(run);
  const current = tabs.includes(state.tab) ? state.tab : 'report';
  // Work that was started in another tab must still show its progress and its error.
  const place = state.activity?.place ?? 'results';
  const isOutOfSight = isSequel(place) && place !== current;
  return (
    <>
      <div class="results-head">
        <h2 class="unseen">Results</h2>
        {run && <RunList run={run} />}
        {run && <StaleNotice run={run} />}
        <ActivityAt place={isOutOfSight ? place : 'results'} />
        <nav class="tabs" aria-label="Views of the results">
          {tabs.map((tab) => (
            <button key={tab} type="button" aria-current={tab === current} onClick={() => update({ tab })}>
              {TABS[tab]}
            </button>
          ))}
        </nav>
      </div>
      <Panel tab={current} run={run} catalog={catalog} />
    </>
  );
}
