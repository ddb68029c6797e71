// The zeros and the amounts in zeroInflated's clusters.
import { findColumn } from '../../data/find-column.js';
import { toVariable } from '../../data/variable.js';
import type { ZeroInflatedResult } from '../../methods/zero-inflated/zero-inflated.js';
import { counted } from '../../runtime/words.js';
import { quartiles } from '../../statistics/quantiles.js';
import { LOG_AXIS, type Panel, SHARE_AXIS, namedAxis, roomFor } from '../draw.js';
import { across, figureOf } from '../figure.js';
import { boxes, clusterDots, clusterLegend } from '../marks.js';
import { colorOf } from '../style.js';
import { type Context, type Figure, byGroup, foremost, groupNames, otherData } from '../subject.js';

/** By variable, then cluster: the observed values. */
function observedValues(result: ZeroInflatedResult, { table }: Context): number[][][] | undefined {
  if (!table) return undefined;
  if (table.rowCount !== result.labels.length)
    throw otherData(`it has ${counted(table.rowCount, 'row')} where the fit had ${result.labels.length}`);
  return result.variables.map((name) =>
    byGroup(result, toVariable(table, findColumn(table.columns, name, 'data')).values).slice(0, result.k),
  );
}

export function zeroFigures(result: ZeroInflatedResult, context: Context): Figure[] {
  const { variables, parameters, family, model } = result;
  const observed = observedValues(result, context);
  const above = observed?.map((groups, j) =>
    groups.map((values) => values.filter((value) => value > model.minima[j])),
  );
  const shares = (heading: string, shareOf: (j: number, cluster: number) => number): Panel => ({
    heading,
    marginLeft: roomFor(variables),
    x: { ...SHARE_AXIS, domain: [0, 1], label: 'Share of subjects' },
    y: { ...namedAxis(variables), type: 'point', grid: true },
    marks: parameters.clusters.map((_, c) =>
      clusterDots(c, variables, { x: (_, j) => shareOf(j, c), y: (_, j) => j }),
    ),
  });
  const zeros = [shares('Structural zeros, by the model', (j, c) => parameters.clusters[c].zeroChance[j])];
  if (observed && above)
    zeros.push(shares('Zeros observed', (j, c) => 1 - above[j][c].length / observed[j][c].length));

  const { shown, note } = foremost(
    [...(above ?? []).entries()],
    12,
    ([j]) => -j,
    'variables that come first',
  );
  const amounts = shown.map(([j, groups]): Panel => {
    const logarithmic = family === 'lognormal' && model.minima[j] >= 0;
    const unit = [context.unitOf(variables[j]), logarithmic && 'log scale'].filter(Boolean).join(', ');
    const items = groups.flatMap((values, x) => {
      const spread = quartiles(values);
      return spread ? { ...spread, x, fill: colorOf(x) } : [];
    });
    return {
      heading: variables[j],
      x: { label: 'Cluster', type: 'band', domain: [...groups.keys()], padding: 0.4 },
      y: {
        label: `${family === 'poisson' ? 'Count' : 'Amount'}${unit && ` (${unit})`}`,
        ...(logarithmic && LOG_AXIS),
        nice: true,
      },
      marks: boxes(items),
    };
  });
  const floor = model.minima.some((minimum) => minimum !== 0) ? " A zero is a scale's lowest score." : '';
  return [
    ...figureOf(
      {
        name: 'zeros',
        title: 'Share of zeros',
        caption: `A structural zero is one that the model sets apart from the distribution of the other values.${floor}`,
      },
      zeros,
      {
        across: zeros.length,
        height: 60 + 19 * variables.length,
        legend: clusterLegend(groupNames(result).slice(0, result.k), ['dot']),
      },
    ),
    ...figureOf(
      {
        name: 'distributions',
        title: 'Values above zero, by cluster',
        caption: `Median, quartiles and extremes.${note}`,
      },
      amounts,
      { across: across(amounts.length), height: 175 },
    ),
  ];
}
