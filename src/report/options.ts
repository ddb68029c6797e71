import type { Data } from '../data/to-table.js';
import { REFERENCE } from '../outcome/options.js';
import { ORDERED } from '../prepare/ordered.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { byColumn, columnNames, listOf, rule, text } from '../runtime/rules.js';

export const plotOptions = optionGroup('Output', {
  data: {
    rule: rule<Data>('rows or columns', (value) => typeof value === 'object' && value !== null),
    help: 'The data of the fit. A result holds no measurements, so the plots that show them need this',
  },
  labels: {
    rule: byColumn(text),
    help: 'By column, the words that stand for its name',
    example: 'BMI="Body mass index"',
    otherwise: "the file's labels",
  },
  levelOrder: {
    rule: ORDERED.rule,
    help: 'By column, the order of its levels in tables. Any that are not listed follow',
    example: 'smoking=never+former+current',
    otherwise: 'from the fit, codes, value labels and common scales',
  },
  units: {
    rule: byColumn(text),
    help: 'By column, the unit for its axes and its row of the table',
    example: 'sbp=mmHg,day=days',
  },
  clusterNames: {
    rule: listOf(text),
    help: 'A name for each cluster, from cluster 0',
    example: 'Stable,Rising',
    common: true,
  },
  reference: { ...REFERENCE, otherwise: "the result's" },
  repeated: {
    rule: byColumn(columnNames),
    help: 'By measure, its columns in order of time',
    example: 'sbp=first+second+last',
    otherwise: 'three or more names such as sbp_1, sbp_m6 or week2',
  },
});
export type PlotOptions = OptionsOf<typeof plotOptions>;

export const reportOptions = {
  ...plotOptions,
  ...optionGroup('Output', { title: { rule: text, help: 'The title of the report' } }),
};
export type ReportOptions = OptionsOf<typeof reportOptions>;
