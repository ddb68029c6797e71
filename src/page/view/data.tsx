import { counted } from '../../runtime/words.js';
import { openData, readAgain } from '../actions/data.js';
import { type Catalog, SAMPLES, type Sample } from '../messages.js';
import type { Dataset } from '../model/runs.js';
import { state, update } from '../model/store.js';
import { ActivityAt } from './activity.js';
import { Fields } from './fields.js';
import { JumpLink } from './jump-link.js';

function readLine({ source: { file }, overview }: Dataset): string {
  const name = typeof file === 'string' ? SAMPLES[file].title : file.name;
  const size = `${counted(overview.rows, 'row')}, ${counted(overview.variables.length, 'variable')}`;
  return `${name}: ${[size, ...overview.notes].join('; ')}.`;
}

/** The field is emptied, so that the same file can be chosen again once it has been edited. */
function openChosen(input: HTMLInputElement): void {
  const file = input.files?.item(0);
  if (file) openData(file);
  input.value = '';
}

export function DataSection({ catalog }: { catalog: Catalog }) {
  const { dataset, source, reading } = state;
  const warnings = dataset?.overview.findings.length ?? 0;
  return (
    <section class="card" aria-labelledby="data-title">
      <h2 id="data-title">Data</h2>
      <div class={dataset ? 'row' : 'row drop'}>
        <label class="button">
          Open a file…
          <input id="file" class="unseen" type="file" onChange={(event) => openChosen(event.currentTarget)} />
        </label>
        <select
          id="sample"
          aria-label="Sample"
          value={typeof source?.file === 'string' ? source.file : ''}
          onChange={({ currentTarget: { value } }) => value && openData(value as Sample)}
        >
          <option value="">Or try a sample…</option>
          {Object.entries(SAMPLES).map(([name, { title }]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
        {!dataset && <p class="hint">Or drop it here: CSV, Excel, SPSS, Stata, SAS, Parquet or JSON.</p>}
      </div>
      <p id="read" role="status">
        {dataset && readLine(dataset)}
      </p>
      {warnings > 0 && (
        <p>
          <JumpLink to="findings-title">{`The checks have ${counted(warnings, 'finding')}`}</JumpLink>
        </p>
      )}
      <ActivityAt place="data" />
      <details>
        <summary>Codes for missing, and how the file is read</summary>
        <div onChange={readAgain}>
          <Fields
            fields={catalog.reading}
            typed={reading}
            onChange={(change) => update({ reading: { ...reading, ...change } })}
          />
        </div>
      </details>
    </section>
  );
}
