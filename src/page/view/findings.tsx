// What `inspect` found, with each remedy as a button.
import type { Finding } from '../messages.js';
import { applies, isTaken, toggled } from '../model/remedies.js';
import type { Settings } from '../model/settings.js';
import { changeSettings } from '../model/store.js';
import { forPage } from '../model/words.js';

export function Findings({ findings, settings }: { findings: Finding[]; settings: Settings }) {
  return (
    <section class="card" aria-labelledby="findings-title">
      <h2 id="findings-title" tabIndex={-1}>
        Checks of the data
      </h2>
      {findings.length === 0 && <p class="hint">Nothing stands in the way.</p>}
      <ul class="findings">
        {findings.map(({ message, remedies }) => (
          <li key={message}>
            {forPage(message)}
            <div class="row">
              {remedies
                .filter((remedy) => applies(remedy, settings))
                .map((remedy) => (
                  <button
                    key={remedy.label}
                    type="button"
                    aria-pressed={isTaken(remedy, settings)}
                    onClick={() => changeSettings(toggled(remedy, settings))}
                  >
                    {remedy.label}
                  </button>
                ))}
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}
