// Gives one role to the variables that are ticked, or else to those that match the filter.
import { useState } from 'preact/hooks';
import { withCommas } from '../../runtime/words.js';
import type { Variable } from '../messages.js';
import { ROLES, type RoleName, rolesOffered, withRoles } from '../model/roles.js';
import type { Settings } from '../model/settings.js';
import { changeSettings } from '../model/store.js';
import { RoleMenu } from './role-menu.js';

interface SetManyProps {
  matching: Variable[];
  selected: ReadonlySet<string>;
  settings: Settings;
  onDone: () => void;
}

export function SetMany({ matching, selected, settings: { method, roles }, onDone }: SetManyProps) {
  const [chosen, setChosen] = useState<RoleName>();
  const offered = rolesOffered(method).filter((role) => ROLES[role].several);
  const role = offered.find((each) => each === chosen);
  const names = matching.map(({ name }) => name);
  const ticked = names.filter((name) => selected.has(name));
  // Clearing the table in order to pick a few indicators must not drop the id or a survey's design.
  const ordinary = names.filter((name) => roles.get(name)?.every((held) => ROLES[held].several));
  const targets = ticked.length > 0 ? ticked : ordinary;
  const apply = () => {
    changeSettings({ roles: withRoles(roles, targets, role ? [role] : []) });
    onDone();
  };
  const count = withCommas(targets.length);
  return (
    <span class="adder">
      <RoleMenu label="Role for many" method={method} offered={offered} value={role} onChoose={setChosen} />
      <button
        type="button"
        title="Unless it is ticked, a variable such as the id or a weight keeps its role."
        onClick={apply}
      >
        Set for {ticked.length > 0 ? `${count} selected` : `these ${count}`}
      </button>
    </span>
  );
}
