// The arms of a treatment, and which of them is the control.
import { checkColumns } from '../../checks/role-checks.js';
import { anyOf } from '../../checks/likely-roles/names.js';
import { foldLevel } from '../../data/similar-levels.js';
import type { Table, Value } from '../../data/table.js';
import { type Variable, gapsOf } from '../../data/variable.js';
import { type Warning, invalidData } from '../../runtime/errors.js';
import { counted, show, showAll } from '../../runtime/words.js';
import { type Categories, namedLevel, seenLevels, withFirstLevel } from '../categories.js';
import { readRegressed } from '../limits.js';

const MOST_ARMS = 10;
const CONTROL =
  anyOf(`0 no false none untreated unexposed controls? ctrl placebo sham comparator obs observation
  (usual|standard)(.?(of.?)?care)? (no|not).?(treatment|treated|intervention)`);

function chooseControl(name: string, arms: Value[], asked: Value | undefined) {
  if (asked !== undefined) return { control: namedLevel(name, arms, asked, 'control'), warnings: [] };
  const likely = arms.filter((arm) => CONTROL.test(foldLevel(arm)));
  const control = likely.at(0) ?? arms[0];
  // A 1 in a column called placebo marks the control.
  const isPlain = likely.length === 1 && !CONTROL.test(foldLevel(name));
  const others = arms.filter((arm) => arm !== control);
  const message = `In column ${show(name)}, ${show(control)} was taken as the control arm, and not ${showAll(others)}. If that is wrong, the treatment's effects are reversed: name the arm in \`control\`.`;
  return { control, warnings: isPlain ? [] : [{ code: 'control-guessed' as const, message }] };
}

function gapsWarning(treatment: Variable): Warning[] {
  const { length } = gapsOf(treatment);
  const message = `Left out of the treatment's effects: ${counted(length, 'subject')} without a ${show(treatment.name)}.`;
  return length > 0 ? [{ code: 'missing-treatment' as const, message }] : [];
}

/** The control is the first of its levels. */
export function readTreatment(
  table: Table,
  name: string,
  asked: Value | undefined,
): { treatment: Categories; warnings: Warning[] } {
  const raw = readRegressed(table, name);
  const arms = raw.censored ? undefined : seenLevels(raw, MOST_ARMS);
  if (!arms || arms.length < 2)
    throw invalidData(
      `A \`treatment\` has 2 to ${MOST_ARMS} arms, but column ${show(name)} has ${arms ? counted(arms.length, 'value') : 'more values. Group a dose into arms'}.`,
    );
  const { control, warnings } = chooseControl(name, arms, asked);
  return {
    treatment: withFirstLevel(raw, arms, control),
    warnings: [...checkColumns(table, 'event', [raw]), ...warnings, ...gapsWarning(raw)],
  };
}
