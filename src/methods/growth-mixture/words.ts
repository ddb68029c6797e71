import { sumOf } from '../../data/sum.js';
import { scheduleSentences } from '../../longitudinal/schedule/schedule.js';
import { trajectoryRows, trajectoryTrait } from '../../longitudinal/words.js';
import { type Family, isDiscrete } from '../../mixture/trajectory/model.js';
import { ascending } from '../../prepare/ordered.js';
import { counted, listed, show } from '../../runtime/words.js';
import {
  classNaming,
  classParagraphs,
  classSentences,
  classificationTable,
  fitTable,
  ratioTable,
  solutionSizesTable,
} from '../../summary/class-tables.js';
import { designLines } from '../../summary/design.js';
import type { Words } from '../../summary/presentation.js';
import { setAsideLines } from '../../summary/sentences.js';
import { clusterTable, findingLines, tableLines } from '../../summary/summary.js';
import { curveLabel, rankLegend } from './curve-labels.js';
import { covariateSentences, covariateTables } from './effect-words.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import { jointRemarks, jointSentences, jointTables } from './joint/words.js';
import { MOST } from './options.js';
import { followUpTable, parameterTable, scaleSentences } from './tables.js';

const EFFECTS = {
  none: 'no random effects',
  intercept: 'a random intercept',
  slope: 'a correlated random intercept and slope',
  quadratic: 'a correlated random intercept, slope and quadratic term',
};
const POLYNOMIALS = ['a flat line', 'a straight line', 'a quadratic', 'a cubic'];
const CHOSEN = {
  curve: 'the curve (by BIC)',
  random: 'the random effects (by BIC)',
  transform: 'the scale (by likelihood)',
  tails: 'the tails (by a likelihood ratio)',
};
const FAMILY_WORDS: Record<Family, string> = {
  normal: 'normal',
  'censored-normal': 'censored normal',
  binary: 'binary, with a logit link',
  ordinal: 'ordinal, with a probit link',
  bounded: 'bounded, with a beta link',
  poisson: 'Poisson, with a log link',
  'zero-inflated-poisson': 'zero-inflated Poisson, with a log link',
};

/** The model, and how it came about. */
function modelSentences(result: GrowthMixtureResult): string[] {
  const { degree, knots, random, chosen, model } = result;
  const { responses, degrees, classVariances } = model.design;
  const curve = knots
    ? `a natural cubic spline with ${counted(knots.length, 'interior knot')}`
    : (POLYNOMIALS.at(Number(degree)) ?? `a polynomial of degree ${degree}`);
  const byClass = [
    !responses.every(isDiscrete) && (classVariances === 'residual' || classVariances === 'both')
      ? 'residual variance'
      : '',
    random !== 'none' && (classVariances === 'effects' || classVariances === 'both')
      ? 'covariance of the random effects'
      : '',
  ].filter(Boolean);
  const variances =
    random === 'none' && responses.every(isDiscrete)
      ? ''
      : byClass.length > 0
        ? ` Each class had its own ${listed(byClass)}.`
        : ' Variances were common to the classes.';
  const kinds = responses.map(({ family, floor, ceiling }, r) => {
    const { name, levels } = model.responses[r];
    const limits = [floor, ceiling].filter((limit) => limit !== null).map(String);
    const kind =
      family === 'normal' && degrees !== null ? `t with ${degrees} degrees of freedom` : FAMILY_WORDS[family];
    if (family === 'ordinal') return `${show(name)} (${ascending(levels ?? [])}) as ${kind}`;
    if (family === 'bounded')
      return `${show(name)} (from ${limits.join(' to ')}) as ${kind}${degrees === null ? '' : ` and t with ${degrees} degrees of freedom`}`;
    return `${show(name)}${levels ? ` = ${show(levels[1])}` : ''} as ${kind}${limits.length > 0 ? ` at ${listed(limits)}` : ''}`;
  });
  return [
    `Each class had ${curve} in ${show(model.time)}${model.sinceFirstVisit ? ' since the first visit' : ''}, with ${EFFECTS[random]}.${variances}`,
    `The model took ${listed(kinds, MOST.responses)}${kinds.length > 1 ? ', independent of each other within a class' : ''}.`,
    ...model.responses.flatMap(({ name, levels }, r) => {
      const legend = responses[r].family === 'ordinal' && levels ? rankLegend(levels) : '';
      return legend ? `The curves of ${show(name)} are of its mean rank${legend}.` : [];
    }),
    ...covariateSentences(result),
    ...(chosen.length > 0
      ? [
          `A short search over the number of classes came first, and at its best k the data chose ${listed(chosen.map((each) => CHOSEN[each]))}.`,
        ]
      : []),
  ];
}

/** The sources of what a response that is not normal needs. */
function familySentences({ model, random }: GrowthMixtureResult): string[] {
  const families = model.design.responses.map(({ family }) => family);
  return [
    families.includes('bounded') &&
      'A bounded score was linked to a latent process by a beta distribution function (Proust et al. 2006).',
    families.includes('ordinal') &&
      'Grades were cut from a latent normal response by thresholds common to the classes (Hedeker and Gibbons 1994).',
    random !== 'none' &&
      model.design.responses.some(isDiscrete) &&
      'Random effects were integrated out by adaptive Gauss-Hermite quadrature (Pinheiro and Bates 1995).',
  ].filter((sentence) => sentence !== false);
}

const responseCurves = ({ curves }: GrowthMixtureResult, response: string) =>
  curves.filter((curve) => curve.response === response);
const measurements = ({ model, visits }: GrowthMixtureResult, name: (text: string) => string) =>
  listed(
    model.responses.map((response, r) => `${counted(visits[r], 'measurement')} of ${name(response.name)}`),
    MOST.responses,
  );

export const words: Words<GrowthMixtureResult> = {
  title: 'Latent class trajectory analysis',
  input: (result) => [
    `Modelled ${measurements(result, show)} in ${counted(sumOf(result.sizes), 'subject')}.`,
    ...scheduleSentences(result.model),
    ...setAsideLines(result.setAside),
    ...designLines(result),
    ...(result.searchSubjects
      ? [`Starting values came from a random sample of ${counted(result.searchSubjects, 'subject')}.`]
      : []),
  ],
  summary(result) {
    const { model, followUp } = result;
    const rows = model.responses.flatMap(({ name }) =>
      trajectoryRows(responseCurves(result, name), model, model.responses.length > 1 ? `${name} ` : ''),
    );
    const ofCovariates = [
      ...covariateTables(result, classNaming(result)),
      ...jointTables(result, classNaming(result)),
    ]
      .filter((table) => table.rows.length > 0)
      .map((table) => tableLines(table));
    return [
      findingLines(result),
      [
        ...modelSentences(result),
        ...scaleSentences(result),
        ...jointSentences(result),
        ...jointRemarks(result),
      ],
      clusterTable(result, [['visits each', followUp.map(({ meanVisits }) => meanVisits)], ...rows]),
      ...classParagraphs(result, parameterTable(result, classNaming(result)), fitTable(result)).toSpliced(
        1,
        0,
        ...ofCovariates,
      ),
    ];
  },
  traits: (result, context) =>
    result.sizes.map((_, c) =>
      result.model.responses
        .map(({ name }, r) =>
          trajectoryTrait(
            responseCurves(result, name)[c],
            result.model,
            curveLabel(result.model, r, context.labelOf(name)),
          ),
        )
        .join('; '),
    ),
  tables: (result, naming) => [
    fitTable(result),
    solutionSizesTable(result),
    ratioTable(result),
    parameterTable(result, naming),
    ...covariateTables(result, naming),
    ...jointTables(result, naming),
    classificationTable(result, naming.groups),
    followUpTable(result, naming),
  ],
  data: (result) =>
    `We analysed ${measurements(result, String)} in ${counted(sumOf(result.sizes), 'subject')}.`,
  procedure: (result, setting) => [
    `A ${result.random === 'none' ? 'group-based trajectory model (Nagin 1999)' : 'growth mixture model (Muthén and Shedden 1999)'} was fitted by maximum likelihood, with the EM algorithm from ${setting('starts')} starts at each number of classes.`,
    ...modelSentences(result),
    ...familySentences(result),
    ...scaleSentences(result),
    ...scheduleSentences(result.model),
    ...jointSentences(result),
    `Every visit counted at its own time; missed visits and ${result.joint ? 'any dropout that is not among the events' : 'dropout'} were handled by full-information maximum likelihood (FIML), which assumes that they are missing at random.`,
    result.searchSubjects
      ? `Starting values came from a random sample of ${counted(result.searchSubjects, 'subject')}.`
      : '',
    setting('select') === 'groups' && result.selection.length > 1
      ? `A further class was accepted only if it had a better BIC than the same classes with a continuous, possibly skewed, spread of their subjects${result.joint ? ', which could bear on the hazards too' : ''}.`
      : '',
    ...classSentences(result),
  ],
};
