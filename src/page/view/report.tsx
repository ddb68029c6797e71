// A run's report, with its downloads and its wording.
import { useState } from 'preact/hooks';
import { download, redraw, save } from '../actions/report.js';
import type { Download, Field, Typed } from '../messages.js';
import { type Run, differences, isFit } from '../model/runs.js';
import { typedIn } from '../model/settings.js';
import { isBusy, state, update } from '../model/store.js';
import { wantedDrawing } from '../model/wording.js';
import { ActionButton } from './activity.js';
import { Fields, FileField } from './fields.js';
import { Fits } from './fits.js';

function Downloads({ run }: { run: Run }) {
  const made = (title: string, what: Download, name: string) => (
    <ActionButton primary={what === 'word'} onClick={() => void download(run, what, name)}>
      {title}
    </ActionButton>
  );
  const ready = (title: string, contents: Blob | string, name: string) => (
    <button
      type="button"
      onClick={() =>
        save(typeof contents === 'string' ? new Blob([contents], { type: 'text/html' }) : contents, name)
      }
    >
      {title}
    </button>
  );
  return (
    <div class="row downloads" role="group" aria-labelledby="save-title">
      <span id="save-title" class="hint">
        Save
      </span>
      {made('Word file', 'word', 'report.docx')}
      {ready('HTML report', run.report, 'report.html')}
      {made('PNG figures', 'png', 'figures.zip')}
      {made('SVG and CSV', 'files', 'figures-and-tables.zip')}
      {run.calculator && ready('Calculator file', run.calculator, 'calculator.html')}
      {isFit(run) && made('Labels', 'labels', 'clusters.csv')}
      {ready('Whole result', run.saved, run.savedName)}
      {isFit(run) && made('Result without subjects', 'withoutSubjects', 'result-without-subjects.json')}
    </div>
  );
}

function Wording({ run, fields }: { run: Run; fields: Field[] }) {
  const [edits, setEdits] = useState<Typed>({});
  const offered = isFit(run)
    ? fields
    : fields.filter(({ name }) => !['reference', 'repeated'].includes(name));
  const typed = { ...wantedDrawing(run), ...edits };
  const drawing = typedIn(offered, typed);
  const draw = () => void redraw(run, drawing).then((isDrawn) => isDrawn && setEdits({}));
  return (
    <>
      <details>
        <summary>Names, reference group, units and title</summary>
        <div class="wording" onKeyDown={({ key }) => key === 'Enter' && !isBusy() && draw()}>
          <Fields
            fields={offered.toSorted((a, b) => Number(b.common) - Number(a.common))}
            typed={typed}
            onChange={(change) => setEdits({ ...edits, ...change })}
          />
        </div>
        <FileField
          id="font"
          title="Font"
          onFile={(font) => update({ font })}
          help={
            state.font
              ? `In use: ${state.font.name}.`
              : 'A font file, for characters that the PNG figures and those of the Word file would lack, such as Chinese.'
          }
        />
      </details>
      {differences(drawing, run.drawing).length > 0 && (
        <p class="notice redraw">
          The report and its files do not have the latest names and labels.{' '}
          <ActionButton onClick={draw}>Redraw</ActionButton>
        </p>
      )}
    </>
  );
}

export function ReportPanel({ run, fields }: { run: Run; fields: Field[] }) {
  return (
    <div class="report">
      <div class="report-tools">
        <Downloads run={run} />
        {isFit(run) && <Fits run={run} />}
        <Wording key={run.number} run={run} fields={fields} />
      </div>
      <iframe key={run.number} id="report" title="Report" sandbox="" srcdoc={run.report} />
    </div>
  );
}
