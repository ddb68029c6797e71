// A field for each option, from its declaration.
import type { Field, Typed } from '../messages.js';
import { hasBareFlag } from '../model/command.js';
import { withItem } from '../model/lists.js';
import { forPage, optionTitle } from '../model/words.js';

interface FieldsProps {
  fields: readonly Field[];
  typed: Typed;
  onChange: (change: Typed) => void;
  /** Keeps the ids of two forms apart. */
  prefix?: string;
  /** The names to pick from. Without them a column's name is typed. */
  columns?: readonly string[];
  titleOf?: (name: string) => string;
}

interface ControlProps {
  field: Field;
  id: string;
  text: string;
  onText: (text: string) => void;
}

export const Choices = ({ values }: { values: readonly string[] }) => (
  <>
    {values.map((value) => (
      <option key={value} value={value}>
        {value}
      </option>
    ))}
  </>
);

function Control({ field, id, text, onText }: ControlProps) {
  const { syntax, choices, usual, example } = field;
  const shared = { id, 'aria-describedby': `${id}-help` };
  if (hasBareFlag(field)) {
    const onSwitch = (on: boolean) => onText(String(on) === usual ? '' : String(on));
    const checked = (text || usual) === 'true';
    return (
      <input
        {...shared}
        type="checkbox"
        checked={checked}
        onChange={(event) => onSwitch(event.currentTarget.checked)}
      />
    );
  }
  if (syntax.kind === 'choice' || syntax.kind === 'switch') {
    const values = syntax.kind === 'choice' ? choices : ['true', 'false'];
    return (
      <select
        {...shared}
        value={values.includes(text) ? text : ''}
        onChange={(event) => onText(event.currentTarget.value)}
      >
        <option value="">default</option>
        <Choices values={values} />
      </select>
    );
  }
  // A number is typed as text too, since a number field reports what it cannot read as empty.
  return (
    <input
      {...shared}
      type="text"
      value={text}
      placeholder={example && `e.g. ${example}`}
      spellcheck={false}
      autocomplete="off"
      onInput={(event) => onText(event.currentTarget.value)}
    />
  );
}

/** Adds a column to a list, so that no name need be typed. */
function ColumnAdder({
  title,
  columns,
  onAdd,
}: {
  title: string;
  columns: readonly string[];
  onAdd: (name: string) => void;
}) {
  const add = (button: HTMLElement) => {
    const { value } = button.previousElementSibling as HTMLSelectElement;
    if (value) onAdd(value);
  };
  return (
    <span class="adder">
      <select aria-label={`A variable for ${title}`}>
        <option value="">Variable…</option>
        <Choices values={columns} />
      </select>
      <button type="button" aria-label={`Add it to ${title}`} onClick={(event) => add(event.currentTarget)}>
        Add
      </button>
    </span>
  );
}

function helpFor(field: Field): string {
  const { help, usual, syntax, choices } = field;
  const sentences = [
    help,
    syntax.kind !== 'choice' && choices.length > 0 && `Choices: ${choices.join(', ')}`,
    usual !== undefined && !hasBareFlag(field) && `Default: ${usual}`,
  ];
  return forPage(`${sentences.filter(Boolean).join('. ')}.`);
}

export function Fields({
  fields,
  typed,
  onChange,
  prefix = '',
  columns,
  titleOf = optionTitle,
}: FieldsProps) {
  return (
    <>
      {fields.map((field) => {
        const { name, syntax } = field;
        const id = prefix + name;
        const text = typed[name] ?? '';
        const onText = (value: string) => onChange({ [name]: value });
        const listsColumns = syntax.kind === 'list' && syntax.of.kind === 'column';
        return (
          <div class="field" key={name}>
            <label for={id}>{titleOf(name)}</label>
            <div class="control">
              <Control field={field} id={id} text={text} onText={onText} />
              {listsColumns && columns && (
                <ColumnAdder
                  title={titleOf(name)}
                  columns={columns}
                  onAdd={(column) => onText(withItem(text, column, true))}
                />
              )}
            </div>
            <small id={`${id}-help`}>{helpFor(field)}</small>
          </div>
        );
      })}
    </>
  );
}

export function FileField({
  id,
  title,
  help,
  onFile,
}: {
  id: string;
  title: string;
  help: string;
  onFile: (file?: File) => void;
}) {
  return (
    <div class="field">
      <label for={id}>{title}</label>
      <input
        id={id}
        type="file"
        aria-describedby={`${id}-help`}
        onChange={(event) => onFile(event.currentTarget.files?.item(0) ?? undefined)}
      />
      <small id={`${id}-help`}>{help}</small>
    </div>
  );
}
