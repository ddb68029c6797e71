import { join } from 'node:path';
import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import { clustersCsv } from '../../io/write-csv.js';
import type { Model } from '../../methods/index.js';
import { type Prediction, predict } from '../../predict/predict.js';
import { predictOptions } from '../../saved-model/new-rows.js';
import { assignedLine } from '../../summary/sentences.js';
import { fittedId } from '../../result/clustering.js';
import { counted } from '../../runtime/words.js';
import { type Flags, addFlags, csvOptionsFrom, optionsFrom, outputOptions } from '../flags.js';
import { FILE_HELP, readInput, readLine, readSaved } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { tell, warningLines } from '../terminal.js';

const OUTPUT = outputOptions(
  'Print the whole prediction as JSON, instead of CSV',
  'Write prediction.json and predicted.csv to this folder',
);

function atypicalLine({ atypical }: Prediction): string {
  const count = atypical.filter(Boolean).length;
  return count === 0
    ? 'No subject is unlike every cluster.'
    : `Unlike every cluster: ${counted(count, 'subject')}, marked in the column "atypical".`;
}

export function addPredict(program: Command): void {
  const command = program
    .command('predict')
    .description('assign new subjects with a saved result, and print CSV')
    .argument('<result>', 'a result.json, or its model')
    .argument('<file>', FILE_HELP);
  addFlags(command, predictOptions, fileOptions, OUTPUT);
  command.action(async (resultPath: string, file: string, flags: Flags) => {
    const { out, json, quiet } = flags;
    const paths =
      typeof out === 'string' ? ['prediction.json', 'predicted.csv'].map((name) => join(out, name)) : [];
    for (const input of [resultPath, file]) checkTargets(paths, input);
    const saved = await readSaved(resultPath);
    const table = await readInput(file, flags, fittedId(saved));
    const prediction = await predict(saved as Model, table, optionsFrom(flags, predictOptions));

    if (paths.length > 0)
      await writeFiles([
        [paths[0], jsonPieces(prediction)],
        [paths[1], [clustersCsv(prediction, csvOptionsFrom(flags))]],
      ]);
    const written = paths.map((path) => `Wrote ${path}`);
    tell(
      [
        readLine(table),
        assignedLine(prediction),
        atypicalLine(prediction),
        ...(prediction.risks ? [prediction.risks.note] : []),
        ...written,
      ],
      quiet,
    );
    tell(warningLines(prediction.warnings));
    if (json) await print(jsonPieces(prediction));
    else if (paths.length === 0) await print([clustersCsv(prediction, csvOptionsFrom(flags))]);
  });
}
