import { grouped } from '../../runtime/grouped.js';
import type { Offer } from '../messages.js';
import { ROLES, type RoleName, roleTitle } from '../model/roles.js';

interface RoleMenuProps {
  label: string;
  method: Offer;
  offered: readonly RoleName[];
  value: RoleName | undefined;
  /** What to call no role. */
  none?: string;
  onChoose: (role: RoleName | undefined) => void;
}

export function RoleMenu({ label, method, offered, value, none = 'Not used', onChoose }: RoleMenuProps) {
  return (
    <select
      aria-label={label}
      data-group={value && ROLES[value].group}
      value={value ?? ''}
      onChange={(event) => onChoose((event.currentTarget.value || undefined) as RoleName | undefined)}
    >
      <option value="">{none}</option>
      {grouped(offered, (role) => ROLES[role].group).map((roles) => (
        <optgroup key={ROLES[roles[0]].group} label={ROLES[roles[0]].group}>
          {roles.map((role) => (
            <option key={role} value={role}>
              {roleTitle(role, method)}
            </option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}
