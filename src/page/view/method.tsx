import { capitalized } from '../../runtime/words.js';
import type { Offer, Overview } from '../messages.js';
import { type Settings, unusedRoles, withMethod } from '../model/settings.js';
import { changeSettings } from '../model/store.js';
import { forPage, methodTitle } from '../model/words.js';

const SHAPES = [
  { title: 'Once per subject', suits: (method: Offer) => method.suits !== 'visits' },
  { title: 'Repeated over time', suits: (method: Offer) => method.suits === 'visits' },
];

function EndOfRange({ end, label, settings }: { end: 'least' | 'most'; label: string; settings: Settings }) {
  return (
    <label>
      {label}{' '}
      <input
        id={end}
        type="number"
        min={1}
        value={settings[end]}
        onInput={(event) => changeSettings({ [end]: event.currentTarget.value })}
      />
    </label>
  );
}

export function MethodSection({
  methods,
  overview,
  settings,
}: {
  methods: Offer[];
  overview: Overview;
  settings: Settings;
}) {
  const { method } = settings;
  const { suggestion } = overview;
  const choose = (chosen: string) =>
    changeSettings(withMethod(settings, methods.find(({ name }) => name === chosen) ?? method));
  const unused = unusedRoles(settings);
  return (
    <section class="card" aria-labelledby="method-title">
      <h2 id="method-title">Analysis</h2>
      <div class="row">
        <select
          id="method"
          aria-label="Method"
          aria-describedby="purpose"
          value={method.name}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {SHAPES.map(({ title, suits }) => (
            <optgroup key={title} label={title}>
              {methods.filter(suits).map(({ name }) => (
                <option key={name} value={name}>
                  {methodTitle(name)}
                </option>
              ))}
            </optgroup>
          ))}
        </select>
        <span class="row">
          <EndOfRange end="least" label="Groups from" settings={settings} />
          <EndOfRange end="most" label="to" settings={settings} />
        </span>
      </div>
      <p id="purpose" class="hint">
        {capitalized(method.purpose)}.{' '}
        {suggestion?.method === method.name && `Suggested for these data. ${forPage(suggestion.reason)}`}
      </p>
      <div id="unused" role="status">
        {unused && <p class="notice">{unused}</p>}
      </div>
    </section>
  );
}
