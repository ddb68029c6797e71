import { useState } from 'preact/hooks';
import { percent } from '../../runtime/words.js';
import type { Variable } from '../messages.js';
import { kindMenu } from '../model/kinds.js';
import { byColumnText, valuesByColumn } from '../model/lists.js';
import { type RoleName, activeRoles, canHave, rolesOffered, withRoles } from '../model/roles.js';
import type { Settings } from '../model/settings.js';
import { changeOptions, changeSettings, state, update } from '../model/store.js';
import { Choices } from './fields.js';
import { RoleMenu } from './role-menu.js';

interface CellProps {
  variable: Variable;
  settings: Settings;
}

const [WIDTH, HEIGHT, WIDEST_BAR] = [64, 22, 14];

function Distribution({ variable: { bars, values, numeric } }: { variable: Variable }) {
  if (bars.length === 0) return null;
  const step = Math.min(WIDEST_BAR, WIDTH / bars.length);
  const width = step * (numeric && bars.length > 8 ? 0.9 : 0.78);
  const tallest = Math.max(1, ...bars);
  const bar = (count: number, at: number) => {
    const height = count > 0 ? Math.max(1, (HEIGHT * count) / tallest) : 0;
    return `M${at * step} ${HEIGHT}v${-height}h${width}v${height}z`;
  };
  return (
    <svg width={WIDTH} height={HEIGHT} role="img" aria-label={values}>
      <path d={bars.map(bar).join('')} />
    </svg>
  );
}

/** The label that the report prints in place of the name. */
function Label({ variable: { name, label } }: { variable: Variable }) {
  const { wording, catalog } = state;
  const [draft, setDraft] = useState<string>();
  if (!catalog?.drawing.some((field) => field.name === 'labels')) return <span class="hint">{label}</span>;
  const labels = valuesByColumn(wording.labels);
  const relabel = (input: HTMLInputElement) => {
    const text = input.value.trim();
    // The option's text parts a name from its label at the last equals sign.
    input.setCustomValidity(
      text.includes('=') && text !== label ? 'A label cannot have an equals sign.' : '',
    );
    if (!input.reportValidity()) return;
    setDraft(undefined);
    update({ wording: { ...wording, labels: byColumnText(labels.set(name, text === label ? '' : text)) } });
  };
  return (
    <input
      class="label"
      type="text"
      aria-label={`Label of ${name}`}
      placeholder="Add a label"
      value={draft ?? labels.get(name) ?? label}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => relabel(event.currentTarget)}
    />
  );
}

function Kind({ variable, settings }: CellProps) {
  const menu = kindMenu(settings, variable);
  if (menu.choices.length === 0) return <span class="fixed">{menu.usual}</span>;
  // To name the kind that was found would change nothing.
  const choices = menu.choices.filter((kind) => kind !== menu.usual || kind === menu.value);
  return (
    <select
      aria-label={`Kind of ${variable.name}`}
      value={menu.value}
      onChange={(event) => changeOptions(menu.choose(event.currentTarget.value))}
    >
      <option value="">{menu.usual}</option>
      <Choices values={choices} />
    </select>
  );
}

function RoleMenus({ variable, settings: { roles, method } }: CellProps) {
  const [isAdding, setAdding] = useState(false);
  const { name } = variable;
  const held = activeRoles(variable, roles, method);
  const offered = rolesOffered(method).filter((role) => canHave(variable, role, method));
  const slots = held.length === 0 || isAdding ? [...held, undefined] : held;
  const choose = (at: number, role: RoleName | undefined) => {
    setAdding(false);
    changeSettings({ roles: withRoles(roles, [name], held.toSpliced(at, 1, ...(role ? [role] : []))) });
  };
  return (
    <div class="roles">
      {slots.map((role, at) => (
        <RoleMenu
          key={at}
          label={at === 0 ? `Role of ${name}` : `Role ${at + 1} of ${name}`}
          method={method}
          offered={offered.filter((each) => each === role || !held.includes(each))}
          value={role}
          none={slots.length > 1 ? 'No further role' : undefined}
          onChoose={(chosen) => choose(at, chosen)}
        />
      ))}
      {held.length > 0 && (
        <button
          type="button"
          aria-label={`Another role for ${name}`}
          title="Another role"
          aria-expanded={isAdding}
          onClick={() => setAdding(!isAdding)}
        >
          {isAdding ? '−' : '+'}
        </button>
      )}
    </div>
  );
}

interface RowProps extends CellProps {
  selected: boolean;
  onSelect: (selected: boolean, extend: boolean) => void;
}

export function VariableRow({ variable, settings, selected, onSelect }: RowProps) {
  const { name, missing, values, notes } = variable;
  const about = [values, notes].filter(Boolean).join('; ');
  return (
    <tbody class={selected ? 'selected' : undefined}>
      <tr>
        <td class="pick">
          <input
            type="checkbox"
            aria-label={`Select ${name}`}
            checked={selected}
            onClick={(event) => onSelect(event.currentTarget.checked, event.shiftKey)}
          />
        </td>
        <th class="name" scope="row">
          {name}
        </th>
        <td class="picture">
          <Distribution variable={variable} />
        </td>
        <td class="missing">{percent(missing)}</td>
        <td class="kind">
          <Kind variable={variable} settings={settings} />
        </td>
        <td class="role">
          <RoleMenus variable={variable} settings={settings} />
        </td>
      </tr>
      <tr class="second">
        <td />
        <td colSpan={2}>
          <Label variable={variable} />
        </td>
        <td class="about" colSpan={3}>
          {about}
        </td>
      </tr>
    </tbody>
  );
}
