// The options that are no roles, under their headings.
import { grouped } from '../../runtime/grouped.js';
import type { Field } from '../messages.js';
import { type Settings, fieldsOf, holdersOf, typedIn } from '../model/settings.js';
import { changeOptions } from '../model/store.js';
import type { RoleName } from '../model/roles.js';
import { Fields } from './fields.js';

const HEADINGS: Partial<Record<string, string>> = {
  Columns: 'Kinds and times',
  Clustering: 'Estimation',
  Outcome: 'Distal outcomes',
  Checks: 'Checks of the solution',
};

/** The options that come into sight once a variable has a role. */
const BY_ROLE: [RoleName, string[]][] = [
  ['status', ['joint', 'event', 'predictiveValue']],
  ['outcome', ['predictiveValue']],
  ['treatment', ['control']],
];

export function OptionsSection({ settings }: { settings: Settings }) {
  const { method, typed, variables } = settings;
  const calledFor = BY_ROLE.flatMap(([role, names]) => (holdersOf(settings, role).length > 0 ? names : []));
  const isInSight = ({ name, common }: Field) => common || calledFor.includes(name);
  const fields = fieldsOf(method);
  const shared = { typed, columns: variables.map(({ name }) => name), onChange: changeOptions };
  const folded = grouped(
    fields.filter((field) => !isInSight(field)),
    ({ group }) => group,
  );
  return (
    <section class="card" aria-labelledby="options-title">
      <h2 id="options-title">Options</h2>
      <Fields fields={fields.filter(isInSight)} {...shared} />
      {folded.map((some) => {
        const [{ group }] = some;
        const count = Object.keys(typedIn(some, typed)).length;
        return (
          <details key={group}>
            <summary>
              {HEADINGS[group] ?? group} {count > 0 && <span class="badge">{count} set</span>}
            </summary>
            <Fields fields={some} {...shared} />
          </details>
        );
      })}
    </section>
  );
}
