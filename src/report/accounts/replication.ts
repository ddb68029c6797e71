import type { Context } from '../../drawing/context.js';
import type { Replication } from '../../replicate/result.js';
import { cohortTables, comparedOutcomeTables } from '../../replicate/tables.js';
import {
  clusterSentences,
  findingSentences,
  headline,
  methodSentences,
  savedNames,
} from '../../replicate/words.js';
import type { Account } from '../account.js';
import { curveFigure, outcomeFigures, profileFigure, shareFigure } from './replication-figures.js';
import { paragraph, readSettings } from './shared.js';

export function replicationAccount(result: Replication, context: Context): Account {
  const names = savedNames(result, context.groups);
  const naming = { ...context, groups: names };
  return {
    title: 'Replication in a second cohort',
    headline: headline(result),
    groups: clusterSentences(result, names),
    findings: findingSentences(result, names),
    exhibits: [
      {
        heading: 'The two cohorts',
        tables: cohortTables(result, naming),
        figures: [
          ...shareFigure(result, names),
          ...profileFigure(result, names, context),
          ...curveFigure(result, names, context),
        ],
      },
      {
        heading: 'Outcomes',
        tables: comparedOutcomeTables(result, naming),
        figures: outcomeFigures(result, names, context),
      },
    ],
    methods: [paragraph(...methodSentences(result), readSettings(result).software)],
  };
}
