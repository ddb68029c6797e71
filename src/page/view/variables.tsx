// The table of variables, with a filter and a way to give many the same role.
import { useRef, useState } from 'preact/hooks';
import { withCommas } from '../../runtime/words.js';
import type { Variable } from '../messages.js';
import { activeRoles, roleTitle, rolesOffered } from '../model/roles.js';
import { type Settings, holdersOf } from '../model/settings.js';
import { SetMany } from './set-many.js';
import { VariableRow } from './variable-row.js';

// Each row has menus, and hundreds of rows would make every keystroke slow.
const ROWS_AT_ONCE = 50;

function matches(variable: Variable, filter: string, { roles, method }: Settings): boolean {
  const titles = activeRoles(variable, roles, method).map((role) => roleTitle(role, method));
  const texts = [variable.name, variable.label].map((text) => text.toLowerCase());
  const words = [variable.kind, ...(titles.length > 0 ? titles : ['Not used'])].map((text) =>
    text.toLowerCase(),
  );
  return texts.some((text) => text.includes(filter)) || words.includes(filter);
}

function roleCounts(settings: Settings): string {
  const counts = rolesOffered(settings.method).flatMap((role) => {
    const { length } = holdersOf(settings, role);
    return length > 0 ? `${roleTitle(role, settings.method)}: ${length}` : [];
  });
  return counts.join(' · ');
}

export function VariablesSection({ settings }: { settings: Settings }) {
  const [filter, setFilter] = useState('');
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const [selected, setSelected] = useState<ReadonlySet<string>>(new Set());
  const lastClicked = useRef('');
  const matching = settings.variables.filter((variable) =>
    matches(variable, filter.trim().toLowerCase(), settings),
  );
  const names = matching.map(({ name }) => name);
  const select = (name: string, isOn: boolean, extend: boolean) => {
    const ends = [name, extend && names.includes(lastClicked.current) ? lastClicked.current : name];
    const [from, to] = ends.map((end) => names.indexOf(end)).sort((a, b) => a - b);
    const span = names.slice(from, to + 1);
    lastClicked.current = name;
    setSelected(
      new Set(isOn ? [...selected, ...span] : [...selected].filter((each) => !span.includes(each))),
    );
  };
  return (
    <section class="card" aria-labelledby="variables-title">
      <h2 id="variables-title">Variables</h2>
      <p id="role-counts" class="hint">
        {roleCounts(settings)}
      </p>
      <div class="row toolbar">
        <input
          type="search"
          aria-label="Filter the variables"
          placeholder="Filter by name, kind or role"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <SetMany
          matching={matching}
          selected={selected}
          settings={settings}
          onDone={() => setSelected(new Set())}
        />
      </div>
      <table class="variables" aria-labelledby="variables-title">
        <thead>
          <tr>
            <th class="pick" scope="col">
              <span class="unseen">Selected</span>
            </th>
            <th class="name" scope="col">
              Variable
            </th>
            <th class="picture" scope="col">
              Values
            </th>
            <th class="missing" scope="col">
              Missing
            </th>
            <th class="kind" scope="col">
              Kind
            </th>
            <th class="role" scope="col">
              Role
            </th>
          </tr>
        </thead>
        {matching.slice(0, limit).map((variable) => (
          <VariableRow
            key={variable.name}
            variable={variable}
            settings={settings}
            selected={selected.has(variable.name)}
            onSelect={(isOn, extend) => select(variable.name, isOn, extend)}
          />
        ))}
      </table>
      {matching.length === 0 && <p class="hint">No variable matches the filter.</p>}
      {matching.length > limit && (
        <p class="row">
          <button type="button" onClick={() => setLimit(limit + ROWS_AT_ONCE)}>
            Show more
          </button>
          <span class="hint">{`${limit} of ${withCommas(matching.length)} are shown.`}</span>
        </p>
      )}
    </section>
  );
}
