// The form for what is done with a result and a table.
import { useState } from 'preact/hooks';
import { newSource } from '../actions/data.js';
import { fail } from '../actions/perform.js';
import { type Assigned, assign, runSequel } from '../actions/sequels.js';
import type { Catalog, Field, Sequel, Source, Typed } from '../messages.js';
import { fileName } from '../model/command.js';
import { type Run, isFit } from '../model/runs.js';
import { typedIn } from '../model/settings.js';
import { state } from '../model/store.js';
import { optionTitle } from '../model/words.js';
import { ActionButton, ActivityAt } from './activity.js';
import { AssignmentView } from './assignment.js';
import { Fields, FileField } from './fields.js';

const SEQUELS = {
  predict: {
    purpose:
      'Assign new patients to the groups of a result. With a joint model and a horizon, each also gets a risk of the event.',
    data: 'New patients',
    action: 'Assign',
    inSight: ['horizon', 'landmark'],
  },
  replicate: {
    purpose:
      'See whether the groups of a result come back in another cohort. The result may have been saved without its subjects.',
    data: 'Second cohort',
    action: 'Replicate',
    inSight: ['k'],
  },
  shortForm: {
    purpose: 'Find the fewest variables that assign the groups of a result, and make a calculator of them.',
    data: 'Data',
    action: 'Find the short form',
    inSight: ['maxVariables', 'tolerance', 'exclude'],
  },
};

export const isSequel = (name: string): name is Sequel => name in SEQUELS;

/** The run to start from. A short form can assign, and a replication leads back to its fit. */
function startOf(sequel: Sequel, run: Run | undefined): Run | undefined {
  if (!run || isFit(run) || (sequel === 'predict' && run.calculator)) return run;
  return run.basis;
}

/** The data to use when no file is chosen. A fit is no replication of itself. */
function usualSource(sequel: Sequel, start: Run | undefined): Source | undefined {
  const fitted = start && isFit(start) ? start.dataset.source : undefined;
  const open = state.dataset?.source;
  if (sequel === 'shortForm') return fitted ?? open;
  return sequel === 'replicate' && open?.serial === fitted?.serial ? undefined : open;
}

export function SequelPanel({
  sequel,
  run,
  catalog,
}: {
  sequel: Sequel;
  run: Run | undefined;
  catalog: Catalog;
}) {
  const { purpose, data, action, inSight } = SEQUELS[sequel];
  const [savedFile, setSavedFile] = useState<File>();
  const [dataFile, setDataFile] = useState<File>();
  const [typed, setTyped] = useState<Typed>({ na: state.reading.na });
  const [assigned, setAssigned] = useState<{ inputs: unknown[]; output: Assigned }>();
  const start = savedFile ? undefined : startOf(sequel, run);
  const usual = usualSource(sequel, start);
  const fields = catalog.sequels[sequel];
  const inputs = [savedFile ?? start?.saved, dataFile ?? usual, typed];

  async function submit(): Promise<void> {
    const from = savedFile ?? start;
    const source = dataFile ? newSource(dataFile, typedIn(catalog.reading, typed)) : usual;
    if (!from) return fail(sequel, 'Choose a saved result, or run an analysis first.');
    if (!source) return fail(sequel, `Choose a file for “${data}”.`);
    const request = { from, source, typed: typedIn(fields, typed) };
    if (sequel !== 'predict') return runSequel(sequel, request);
    const output = await assign(request);
    setAssigned(output && { inputs, output });
  }

  const isInSight = ({ name }: Field) => inSight.includes(name);
  const shared = {
    prefix: `${sequel}-`,
    typed,
    columns: start && isFit(start) && sequel === 'shortForm' ? start.fit.variables : undefined,
    titleOf: (name: string) => (name === 'columns' ? 'Variables' : optionTitle(name)),
    onChange: (change: Typed) => setTyped({ ...typed, ...change }),
  };
  return (
    <div class="panel">
      <p>{purpose}</p>
      <FileField
        id="saved"
        title="Saved result"
        onFile={setSavedFile}
        help={start ? `Without a file: run ${start.number}.` : 'A result that Lacuna saved as JSON.'}
      />
      <FileField
        id="second"
        title={data}
        onFile={setDataFile}
        help={usual ? `Without a file: ${fileName(usual)}.` : 'A file with the variables of the result.'}
      />
      <Fields fields={fields.filter(isInSight)} {...shared} />
      <details>
        <summary>More options</summary>
        <Fields
          fields={[...fields.filter((field) => !isInSight(field)), ...(dataFile ? catalog.reading : [])]}
          {...shared}
        />
      </details>
      <div class="row">
        <ActionButton primary onClick={() => void submit()}>
          {action}
        </ActionButton>
        <ActivityAt place={sequel} />
      </div>
      {assigned?.inputs.every((input, at) => input === inputs[at]) && (
        <AssignmentView assigned={assigned.output} />
      )}
    </div>
  );
}
