// The table of fits, in which each k is a button.
import { lookAt } from '../actions/fits.js';
import { type FitRun, checkAgainstSearch } from '../model/runs.js';
import { ActionButton } from './activity.js';
import { Grid } from './grid.js';

export function Fits({ run }: { run: FitRun }) {
  const search = run.search ?? run;
  const { title, notes, head, rows } = search.fit.fits;
  const check = checkAgainstSearch(run);
  if (rows.length < 2) return null;
  const withButtons = rows.map(({ k, cells: [first, ...others] }) => [
    <ActionButton key={k} label={`Look at k = ${k}`} onClick={() => lookAt(search, k)}>
      {first}
    </ActionButton>,
    ...others,
  ]);
  return (
    <>
      <details open class="fits">
        <summary>
          {title} <span class="hint">Click a number to look at that solution.</span>
        </summary>
        <Grid
          label={title}
          head={head}
          rows={withButtons}
          marked={rows.findIndex(({ k }) => k === run.fit.k)}
        />
        <details class="hint">
          <summary>Notes on this table</summary>
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </details>
      </details>
      {check && (
        <p id="same-solution" class={check.same ? 'hint' : 'notice'}>
          {check.message} Its report does not tell of the search over k, which a paper should.
        </p>
      )}
    </>
  );
}
