import { openData } from '../actions/data.js';
import { state } from '../model/store.js';
import { ActionButton } from './activity.js';

export function Welcome() {
  return (
    <div class="panel welcome">
      <h3>Latent class analysis, from a raw file to a manuscript</h3>
      <ol>
        <li>Open a file. Lacuna suggests an analysis, and checks the data.</li>
        <li>
          Give each variable its role. The indicators make the classes, so an outcome should not be one.
        </li>
        <li>Run. The report appears here, with the fit for each number of classes.</li>
        <li>Save it as a Word file, or go on to a replication or a short form.</li>
      </ol>
      <p class="hint">Subjects with missing values stay in the analysis.</p>
      {!state.source && <ActionButton onClick={() => openData('survey')}>Open a sample</ActionButton>}
    </div>
  );
}
