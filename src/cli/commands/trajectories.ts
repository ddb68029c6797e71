import type { Command } from 'commander';
import { sumOf } from '../../data/sum.js';
import {
  type TrajectoriesResult,
  clusterTrajectories,
} from '../../methods/trajectories/cluster-trajectories.js';
import { momentOf, setAsideLines, verdictOf } from '../../methods/wording.js';
import { counted, show } from '../../runtime/words.js';
import { DATE_ORDER, ID, K, list, number, numberOrText } from '../flags.js';
import { addMethod } from '../method-command.js';
import { clusterTable, evidenceTable } from '../summary.js';

const EVIDENCE = { clusters: 'clusters', bic: 'BIC', silhouette: 'silhouette', stability: 'stability' };

export function addTrajectories(program: Command): void {
  addMethod<TrajectoriesResult>(program, {
    name: 'trajectories',
    description: 'cluster subjects seen at unequal times by the course of one response',
    flags: {
      Columns: [
        ID,
        ['--time <column>', 'numbers or dates (default: time)'],
        ['--response <column>', '(default: response)'],
        DATE_ORDER,
        ['--center-subjects', 'give each subject a level of their own, so that only shape counts'],
        ['--since-first-visit', "count time from each subject's first visit"],
      ],
      Clustering: [
        K,
        ['--mode <name>', 'k-means or mixture (default: k-means)'],
        ['--loss <name>', 'mean-squared, mean-absolute, median-absolute or maximum (default: mean-squared)'],
        ['--maxdf <n>', "the size of a curve's basis (default: 30)", number],
        [
          '--start <a,b>',
          'random, distant, or a label per subject (default: random,distant)',
          (text) => list(text, []).map(numberOrText),
        ],
        ['--starts <n>', 'runs of each kind of start (default: 4)', number],
        ['--max-iterations <n>', '(default: 200)', number],
        ['--percent-changed <x>', 'stop once so few subjects move (default: 0)', number],
        ['--select <rule>', 'combined, bic, silhouette or stability (default: combined)'],
      ],
    },
    fit: clusterTrajectories,
    describeInput({ variables: [time, response], visits, ids, excluded, setAside }) {
      const used = `${counted(
        sumOf(visits),
        'visit',
      )} of ${counted(ids.length - excluded.length, 'subject')}`;
      return [`Clustered ${show(response)} over ${show(time)}, in ${used}.`, ...setAsideLines(setAside)];
    },
    describeFinding(result) {
      const { reason, curves, visits, model, exit, iterations } = result;
      const course = [0, 25, 50, 75, 100].map((at): [string, number[]] => [
        `at ${momentOf(model, curves[0].time[at])}`,
        curves.map(({ fitted }) => fitted[at]),
      ]);
      return [
        [
          `${verdictOf(result)} ${reason}`,
          `The best run ended after ${counted(iterations, 'iteration')}: ${exit.join(', ')}.`,
        ],
        clusterTable(result, [
          ['visits each', visits.map((count, c) => (count > 0 ? count / result.sizes[c] : null))],
          ['residual SD', curves.map(({ residualSd }) => residualSd)],
          ...course,
        ]),
        evidenceTable(result, EVIDENCE),
      ];
    },
  });
}
