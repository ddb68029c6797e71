// The tables of its own that a paper reports.
import type { Family } from '../../mixture/trajectory/model.js';
import { momentOf } from '../../data/clock.js';
import { NONE, decimalsFor, fixed } from '../../result/cells.js';
import { type Naming, nameWithUnit } from '../../result/naming.js';
import { capitalized, rounded, withCommas } from '../../runtime/words.js';
import type { Quartiles } from '../../statistics/quantiles.js';
import { estimateCells } from '../../summary/class-tables.js';
import { type TextTable, nestedRows } from '../../result/text-table.js';
import type { GrowthMixtureResult } from './growth-mixture.js';
import type { GrowthParameter } from './parameters.js';

const SCALES: Partial<Record<Family, string>> = {
  binary: 'log odds',
  ordinal: 'probit',
  bounded: 'beta link',
  poisson: 'log',
  'zero-inflated-poisson': 'log',
};

const POWERS: Partial<Record<string, string>> = { '': '', '^2': '²', '^3': '³' };

/** The responses whose parameters are not in their own units. */
function parameterScales({ model }: GrowthMixtureResult) {
  return model.design.responses.flatMap(({ family, transform }, r) => {
    const scale = transform?.kind === 'root' ? 'square root' : (transform?.kind ?? SCALES[family]);
    return scale ? { name: model.responses[r].name, family, scale, shift: transform?.shift ?? 0 } : [];
  });
}

export function scaleSentences(result: GrowthMixtureResult): string[] {
  const { degrees } = result.model.design;
  const isAveraged = result.random !== 'none';
  const scales = parameterScales(result).map(
    ({ name, family, scale, shift }) =>
      `The coefficients of ${name} are on the ${scale} scale${shift > 0 ? `, after adding ${rounded(shift)}` : ''}, as are any standard deviations; its curves are transformed back${isAveraged && family !== 'normal' ? ', as means over the subjects' : ''}.`,
  );
  if (degrees === null) return scales;
  const factor = rounded(Math.sqrt(degrees / (degrees - 2)), 3);
  return [
    ...scales,
    `Each sd is the scale of a t distribution, whose standard deviation is ${factor} times as large.`,
  ];
}

export function parameterTable(result: GrowthMixtureResult, naming: Naming): TextTable {
  const { model, parameters, random, timeOrigin } = result;
  const nameOf = ({ parameter, term }: GrowthParameter) => {
    let name =
      typeof term === 'number'
        ? `at ${momentOf(model, term)}`
        : parameter === 'threshold'
          ? `threshold ${String(term)}`
          : (term ?? parameter.replace(/^time/, () => model.time));
    if (parameter === 'correlation' && random === 'quadratic') name = 'intercept-slope correlation';
    if (parameter === 'slope effect') name += ` × ${model.time}`;
    return name;
  };
  const labelOf = (row: GrowthParameter) => {
    const name = nameOf(row);
    const covariate = model.covariates.find(
      (each) => row.term === each.name || String(row.term).startsWith(`${each.name}=`),
    );
    const power = name.startsWith(model.time) ? POWERS[name.slice(model.time.length)] : undefined;
    if (power !== undefined) return naming.fullName(model.time) + power;
    if (!covariate)
      return row.parameter === 'share' ? 'Class share' : capitalized(name.replace(/\bsd\b/, 'SD'));
    const reference = covariate.levels ? ` vs ${covariate.levels[0]}` : '';
    const term =
      naming.fullName(covariate.name) +
      String(row.term).slice(covariate.name.length).replace('=', ': ') +
      reference;
    return row.parameter === 'slope effect' ? `${term} × ${naming.fullName(model.time)}` : term;
  };
  const figures = parameters.map((row) =>
    estimateCells(row, /^share$|^extra zeros$|correlation$/.test(row.parameter)),
  );
  const scales = parameterScales(result);
  const scale = scales.length === 1 && model.responses.length === 1 ? `on the ${scales[0].scale} scale` : '';
  return {
    name: 'parameters',
    title: `Parameters by class, estimate (SE)${timeOrigin === 0 ? '' : `, counting from ${momentOf(model, timeOrigin)}`}`,
    note: [
      `An intercept stands at ${momentOf(model, timeOrigin)}${model.covariates.length > 0 ? ', with the covariates at 0' : ''}.`,
      ...(model.covariates.some(({ onSlope }) => onSlope)
        ? [
            `A covariate's effect on the level holds at that time, and changes by its term × ${model.time} with each ${model.dates ? 'day' : 'unit'}.`,
          ]
        : []),
      ...scaleSentences(result),
      `A value that the classes share is repeated.${random === 'none' ? '' : ' One on its bound has no standard error.'}`,
      'SD, standard deviation; SE, standard error.',
    ].join(' '),
    head: [`Parameter${scale && `, ${scale}`}`, ...naming.groups],
    rows: nestedRows(
      parameters.map((row, at) => ({
        variable: row.column === null ? null : nameWithUnit(naming, row.column),
        row: [labelOf(row), ...figures[at]],
      })),
    ),
    csvHead: [scale, ...naming.groups],
    csvRows: parameters.map((row, at) => [
      `${row.column !== null && model.responses.length > 1 ? `${row.column}: ` : ''}${nameOf(row)}`,
      ...figures[at],
    ]),
  };
}

export function followUpTable(
  { followUp, model, sizes, weightedSizes }: GrowthMixtureResult,
  naming: Naming,
): TextTable {
  const all = followUp
    .flatMap(({ firstTime, lastTime }) => [firstTime, lastTime])
    .flatMap((box) => (box ? [box.lowerQuartile, box.median, box.upperQuartile] : []));
  const decimals = all.every(Number.isInteger) ? 0 : decimalsFor(all);
  const moment = (time: number) =>
    model.dates ? momentOf(model, time).slice(model.time.length + 1) : fixed(time, decimals);
  const cell = (times: Quartiles | null) =>
    times
      ? `${moment(times.median)} (${moment(times.lowerQuartile)} to ${moment(times.upperQuartile)})`
      : NONE;
  return {
    name: 'follow-up',
    title: 'Follow-up by class',
    note: `Times are medians with quartiles.${weightedSizes ? ' Visits and times are weighted.' : ''} Dropout${model.joint ? ' that is not among the events' : ''} is taken to depend only on what was observed; where classes differ much here, the later part of a curve rests on that.`,
    spanners: [{ title: nameWithUnit(naming, model.time), from: 3, count: 2 }],
    head: ['Class', 'Subjects', 'Mean visits', 'First visit', 'Last visit'],
    csvHead: ['class', 'subjects', 'visits each', `first ${model.time}`, `last ${model.time}`],
    rows: followUp.map(({ meanVisits, firstTime, lastTime }, c) => [
      naming.groups[c],
      withCommas(sizes[c]),
      fixed(meanVisits, 1),
      cell(firstTime),
      cell(lastTime),
    ]),
  };
}
