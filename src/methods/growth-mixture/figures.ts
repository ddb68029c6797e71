import type { DateOptions } from '../../data/times.js';
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import { CLASS_INDICES } from '../../summary/class-tables.js';
import { readTrajectories } from './cohort.js';
import type { GrowthCurve } from './curves.js';
import { curvesAtSentences } from './effect-words.js';
import { curveLabel } from './curve-labels.js';
import { gradeScores } from './expected.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import { mayUnderstateErrors } from './model.js';
import { jointFigures } from './joint/figures.js';

export function figures(result: GrowthMixtureResult, context: Context, kit: Kit): Figure[][] {
  const { model, curves, curvesByK } = result;
  const { table } = context;
  const { dateOrder } = result.settings as DateOptions;
  const seen =
    table &&
    readTrajectories(table, kit.subjectsOf(result, table), model, { dateOrder: dateOrder ?? undefined });
  const bands = result.design
    ? 'The bands allow for the uncertainty of the classes, for correlated visits and for the sampling design.'
    : `The bands allow for the uncertainty of the classes, and for correlated visits by ${mayUnderstateErrors(model.design) || result.weightedSizes ? 'a sandwich variance' : 'the random effects'}.`;
  const shares = curvesByK
    .find(({ k }) => k === result.k)
    ?.curves.slice(0, result.k)
    .map(({ share }) => share);
  const colors = kit.solutionColors(result);
  const byResponse = model.responses.map(({ name, levels }, r) => {
    const scores = result.families[r] === 'ordinal' && levels ? gradeScores(levels) : undefined;
    const visits = seen && {
      ...seen.indicators[r],
      values: seen.indicators[r].values.map((value) => scores?.[value] ?? value),
    };
    const isOfResponse = ({ response }: GrowthCurve) => response === name;
    const drawn = {
      clock: model,
      label: curveLabel(model, r, context.labelOf(name)),
      suffix: r > 0 ? `-${r + 1}` : '',
      curves: curves.filter(isOfResponse),
      trajectories: seen && visits ? kit.shuffledTrajectories(result, seen.positions, visits) : [],
    };
    const byK = curvesByK.map(({ k, curves: all }) => ({
      k,
      chosen: k === result.k,
      colors: colors.get(k),
      curves: all.filter(isOfResponse),
    }));
    return [
      ...kit.clusterCurves(drawn, context, [bands, ...curvesAtSentences(result)].join(' '), shares),
      ...(r === 0 ? kit.trajectoryMap(drawn, context) : []),
      ...kit.individualTrajectories(drawn, context),
      ...kit.curvesByK(drawn, byK, context),
    ];
  });
  return [
    ...byResponse,
    jointFigures(result, context, kit),
    kit.solutionTree(result),
    kit.dropout(result.followUp, model, context),
    kit.sizes(result, context),
    kit.certainty(result, context, "the posterior probability of the subject's class"),
    kit.evidenceByK(result, [...CLASS_INDICES]),
  ];
}
