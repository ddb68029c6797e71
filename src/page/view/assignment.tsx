import { save } from '../actions/report.js';
import type { Assigned } from '../actions/sequels.js';
import { forPage } from '../model/words.js';
import { Grid } from './grid.js';

export function AssignmentView({ assigned }: { assigned: Assigned }) {
  const { title, summary, flagged, preview, csv, commands } = assigned;
  return (
    <section id="assignment" aria-labelledby="assignment-title">
      <h3 id="assignment-title">{title}</h3>
      {summary.map((line) => (
        <p key={line}>{forPage(line)}</p>
      ))}
      <button type="button" onClick={() => save(csv, 'predicted.csv')}>
        Save the assignments
      </button>
      <ul id="flagged" aria-label="Subjects to check">
        {flagged.map((line, at) => (
          <li key={at}>{forPage(line)}</li>
        ))}
      </ul>
      <p class="hint">The first subjects:</p>
      <Grid label="The first subjects" {...preview} />
      <pre>{commands.join('\n')}</pre>
    </section>
  );
}
