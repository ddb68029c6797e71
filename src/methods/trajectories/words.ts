import { momentOf } from '../../data/clock.js';
import { sumOf } from '../../data/sum.js';
import { counted, figure, show, withCommas } from '../../runtime/words.js';
import type { Words } from '../contract/method.js';
import { setAsideLines, verdictOf } from '../words/sentences.js';
import { clusterTable, evidenceTable } from '../words/summary.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';

const EVIDENCE = { clusters: 'clusters', bic: 'BIC', silhouette: 'silhouette', stability: 'stability' };

export const words: Words<TrajectoriesResult> = {
  citation:
    'Ostrouchov G, Gagnon D, Gerlovin H. clustra: Clustering longitudinal trajectories. R package, version 0.2.1.',
  input({ variables: [time, response], visits, ids, excluded, setAside }) {
    const used = `${counted(sumOf(visits), 'visit')} of ${counted(ids.length - excluded.length, 'subject')}`;
    return [`Clustered ${show(response)} over ${show(time)}, in ${used}.`, ...setAsideLines(setAside)];
  },
  summary(result) {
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
  traits({ curves, model }, context) {
    return curves.map(({ time, fitted }) => {
      const stops = [0, time.length >> 1, time.length - 1].map(
        (at) => `${figure(fitted[at])} at ${momentOf(model, time[at])}`,
      );
      return `${context.labelOf(model.response)} is ${stops[0]}, ${stops[1]} and ${stops[2]}`;
    });
  },
  data: ({ visits, model, ids }) =>
    `We analysed ${withCommas(sumOf(visits))} measurements of ${model.response} in ${counted(ids.length, 'subject')}.`,
  procedure({ model }, setting) {
    const how =
      model.mode === 'mixture'
        ? 'a normal mixture whose means'
        : `k-means (loss: ${setting('loss')}) whose centers`;
    return [
      `The courses were clustered by ${how} were penalized thin plate regression splines with at most ${setting('maxdf')} degrees of freedom [1].`,
      model.centerSubjects ? 'Each subject had a level of their own.' : '',
    ];
  },
};
