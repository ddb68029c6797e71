import type { Context } from '../../drawing/context.js';
import { kit } from '../../drawing/index.js';
import type { ImputeResult } from '../../impute/impute.js';
import { imputationSentence, tableSentence } from '../../summary/procedure.js';
import { imputationsLine, missingLine } from '../../summary/sentences.js';
import type { Account } from '../account.js';
import { paragraph, readSettings, remedySentences } from './shared.js';

export function imputationAccount(result: ImputeResult, context: Context): Account {
  const { missingness, tables, mixtureModel } = result;
  const { setting, software } = readSettings(result);
  const imputer = missingness.missingCells > 0 ? result.imputer : 'none';
  const how = imputationSentence(
    { imputer, imputations: tables.length, components: mixtureModel?.components },
    setting,
  );
  return {
    title: 'Multiple imputation',
    headline: imputationsLine('Drew', tables.length, result.imputer),
    groups: [],
    findings: [missingLine(missingness)],
    exhibits: [
      {
        heading: 'Missing and imputed values',
        tables: [],
        figures: [...kit.missingPattern(missingness, context), ...kit.imputationFigures(result, context)],
      },
    ],
    methods: [paragraph(tableSentence(result), ...remedySentences(result, 'drawn'), how, software)],
  };
}
