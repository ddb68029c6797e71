import { sumOf } from '../../data/sum.js';
import { counted, show, withCommas } from '../../runtime/words.js';
import type { Words } from '../../summary/presentation.js';
import { scheduleSentences } from '../../longitudinal/schedule/schedule.js';
import { trajectoryRows, trajectoryTrait } from '../../longitudinal/words.js';
import { structureLines, verdictOf } from '../../summary/headline.js';
import { setAsideLines } from '../../summary/sentences.js';
import { clusterTable, evidenceTable, tableByK } from '../../summary/summary.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';

const EVIDENCE = { clusters: 'clusters', bic: 'BIC', silhouette: 'silhouette', stability: 'stability' };

export const words: Words<TrajectoriesResult> = {
  input({ variables: [time, response], visits, ids, excluded, setAside, model }) {
    const used = `${counted(sumOf(visits), 'visit')} of ${counted(ids.length - excluded.length, 'subject')}`;
    return [
      `Clustered ${show(response)} over ${show(time)}, in ${used}.`,
      ...scheduleSentences(model),
      ...setAsideLines(setAside),
    ];
  },
  summary(result) {
    const { reason, curves, visits, model, exit, iterations } = result;
    return [
      [
        `${verdictOf(result)} ${reason}`,
        ...structureLines(result),
        `The best run ended after ${counted(iterations, 'iteration')}: ${exit.join(', ')}.`,
      ],
      clusterTable(result, [
        ['visits each', visits.map((count, c) => (count > 0 ? count / result.sizes[c] : null))],
        ['residual SD', curves.map(({ residualSd }) => residualSd)],
        ...trajectoryRows(curves, model),
      ]),
      evidenceTable(result, EVIDENCE),
    ];
  },
  traits: ({ curves, model }, context) =>
    curves.map((curve) => trajectoryTrait(curve, model, context.labelOf(model.response))),
  tables: (result) => [tableByK(result, EVIDENCE)],
  data: ({ visits, model, sizes }) =>
    `We analysed ${withCommas(sumOf(visits))} measurements of ${model.response} in ${counted(sumOf(sizes), 'subject')}.`,
  procedure({ model }, setting) {
    const how =
      model.mode === 'mixture'
        ? 'a normal mixture whose means'
        : `k-means (loss: ${setting('loss')}) whose centers`;
    return [
      `The trajectories were clustered by ${how} were penalized thin plate regression splines with at most ${setting('maxdf')} degrees of freedom (Ostrouchov et al. 2024).`,
      ...scheduleSentences(model),
      model.centerSubjects ? 'Each subject had a level of their own.' : '',
    ];
  },
};
