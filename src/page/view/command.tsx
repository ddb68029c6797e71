import { downloadSample } from '../actions/report.js';
import { commandsOf } from '../model/repeat.js';
import { type Run, isFit } from '../model/runs.js';
import { ActionButton } from './activity.js';

export function CommandPanel({ run }: { run: Run }) {
  const file = isFit(run) ? run.dataset.source.file : undefined;
  return (
    <div class="panel">
      <p>
        This repeats run {run.number} in a terminal, from the folder that holds the data. Add{' '}
        <code>--docx</code> for the Word file, and <code>--png</code> for the PNG figures.
      </p>
      <pre id="command">{commandsOf(run).join('\n')}</pre>
      {typeof file === 'string' && (
        <ActionButton onClick={() => void downloadSample(file)}>Save {file}.csv</ActionButton>
      )}
    </div>
  );
}
