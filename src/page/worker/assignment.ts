// A prediction in words, with its first rows.
import { clustersCsv } from '../../io/index.js';
import type { Prediction } from '../../predict/predict.js';
import { show, withCommas } from '../../runtime/words.js';
import { fixed } from '../../result/cells.js';
import { assignedLine } from '../../summary/sentences.js';
import type { Assignment } from '../messages.js';
import { asCsv } from './reading.js';

const MOST_SHOWN = 20;

function flaggedLines({ ids, atypical, notes }: Prediction): string[] {
  const flagged = [...ids.keys()].filter((at) => atypical[at] === true || notes[at].length > 0);
  const lines = flagged
    .slice(0, MOST_SHOWN)
    .map((at) => [`Subject ${show(ids[at])}${atypical[at] ? ' is atypical.' : ':'}`, ...notes[at]].join(' '));
  const more = flagged.length - lines.length;
  return more > 0 ? [...lines, `And ${withCommas(more)} more, marked in the download.`] : lines;
}

function previewOf({ ids, labels, certainty, risk }: Prediction): Assignment['preview'] {
  return {
    head: ['Subject', 'Assigned to', 'Certainty', ...(risk ? ['Risk'] : [])],
    rows: ids
      .slice(0, MOST_SHOWN)
      .map((id, at) => [
        String(id),
        labels[at] < 0 ? 'none' : String(labels[at]),
        fixed(certainty[at], 2),
        ...(risk ? [fixed(risk[at], 3)] : []),
      ]),
  };
}

export function assignmentOf(prediction: Prediction): Assignment {
  const { risks, warnings } = prediction;
  return {
    summary: [
      assignedLine(prediction),
      ...(risks ? [risks.note] : []),
      ...warnings.map(({ message }) => message),
    ],
    preview: previewOf(prediction),
    flagged: flaggedLines(prediction),
    csv: asCsv(clustersCsv(prediction)),
  };
}
