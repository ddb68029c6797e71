import { runSettings } from '../actions/fits.js';
import { state } from '../model/store.js';
import { ActionButton, ActivityAt } from './activity.js';
import { DataSection } from './data.js';
import { Findings } from './findings.js';
import { JumpLink } from './jump-link.js';
import { MethodSection } from './method.js';
import { OptionsSection } from './options.js';
import { Results } from './results.js';
import { VariablesSection } from './variables.js';

export function App() {
  const { catalog, dataset, settings } = state;
  return (
    <>
      <header class="masthead">
        <h1>Lacuna</h1>
        <p>Latent classes and clusters in health data. Your data never leave this computer.</p>
        <JumpLink to="results">Skip to the results</JumpLink>
      </header>
      <main>
        <section class="settings" aria-label="Settings">
          <div class="scrolling">
            {catalog ? <DataSection catalog={catalog} /> : <ActivityAt place="data" />}
            {catalog && dataset && settings && (
              <div key={dataset.source.serial}>
                <MethodSection methods={catalog.methods} overview={dataset.overview} settings={settings} />
                <VariablesSection settings={settings} />
                <Findings findings={dataset.overview.findings} settings={settings} />
                <OptionsSection settings={settings} />
              </div>
            )}
          </div>
          <div class="run-bar">
            <ActionButton primary unavailable={!dataset} onClick={runSettings}>
              Run
            </ActionButton>
            <ActivityAt place="run" />
          </div>
        </section>
        <section id="results" class="results" aria-label="Results" tabIndex={-1}>
          {catalog && <Results catalog={catalog} />}
        </section>
      </main>
    </>
  );
}
