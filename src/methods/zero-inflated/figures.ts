import { findColumn } from '../../data/find-column.js';
import { toVariable } from '../../data/variable.js';
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { SharePanel } from '../../drawing/figures/by-variable.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import { CLUSTER } from '../../result/noun.js';
import { counted } from '../../runtime/words.js';
import { markAbandoned } from './search.js';
import type { ZeroInflatedResult } from './zero-inflated.js';

const INDICES: PlottedIndex[] = [
  { field: 'bic', name: 'BIC', better: 'higher' },
  { field: 'icl', name: 'ICL', better: 'higher' },
  { field: 'aic', name: 'AIC', better: 'higher' },
  { field: 'awe', name: 'AWE', better: 'lower' },
];

/** By variable, then cluster: the observed values. */
function observedValues(result: ZeroInflatedResult, { table }: Context, kit: Kit): number[][][] | undefined {
  if (!table) return undefined;
  if (table.rowCount !== result.labels.length)
    throw kit.otherData(`it has ${counted(table.rowCount, 'row')} where the fit had ${result.labels.length}`);
  return result.variables.map((name) =>
    kit.byGroup(result, toVariable(table, findColumn(table.columns, name, 'data')).values).slice(0, result.k),
  );
}

function zerosAndAmounts(result: ZeroInflatedResult, context: Context, kit: Kit): Figure[] {
  const { variables, parameters, family, model, k } = result;
  const observed = observedValues(result, context, kit);
  const above = observed?.map((groups, j) =>
    groups.map((values) => values.filter((value) => value > model.minima[j])),
  );
  const shares: SharePanel[] = [
    { heading: 'Structural zeros, by the model', shareOf: (j, c) => parameters.clusters[c].zeroChance[j] },
  ];
  if (observed && above)
    shares.push({
      heading: 'Zeros observed',
      shareOf: (j, c) => 1 - above[j][c].length / observed[j][c].length,
    });
  const floor = model.minima.some((minimum) => minimum !== 0) ? " A zero is a scale's lowest score." : '';
  const caption = `A structural zero is one that the model sets apart from the distribution of the other values.${floor}`;
  const amounts = (above ?? []).map((groups, j) => ({
    column: variables[j],
    quantity: family === 'poisson' ? 'Count' : 'Amount',
    logarithmic: family === 'lognormal' && model.minima[j] >= 0,
    groups,
  }));
  return [
    ...kit.sharesByCluster(
      { name: 'zeros', title: 'Share of zeros', caption },
      variables.map((name) => context.labelOf(name)),
      context.groups.slice(0, k),
      shares,
    ),
    ...kit.boxesByCluster(
      { name: 'distributions', title: 'Values above zero, by cluster' },
      amounts,
      context,
    ),
  ];
}

function bicByModel({ fits, k, variant }: ZeroInflatedResult, kit: Kit): Figure[] {
  const nameOf = (fit: Pick<typeof variant, 'covariance' | 'parameters'>) =>
    [fit.covariance, `${fit.parameters} parameters`].filter(Boolean).join(', ');
  return kit.bicByModel(
    fits.flatMap((fit) =>
      fit.collapsed || fit.bic === null
        ? []
        : { k: fit.k, model: nameOf(fit), bic: fit.bic, abandoned: fit.abandoned },
    ),
    { k, model: nameOf(variant) },
    CLUSTER,
  );
}

export function figures(result: ZeroInflatedResult, context: Context, kit: Kit): Figure[][] {
  const marked = { ...result, ...markAbandoned(result.selection, result.fits) };
  return [
    kit.profiles(result, context),
    kit.repeatedMeasureFigures(result, context),
    zerosAndAmounts(result, context, kit),
    kit.sizes(result, context),
    kit.certainty(result, context, "the posterior probability of the subject's cluster"),
    kit.evidenceByK(marked, INDICES),
    bicByModel(marked, kit),
    kit.missingPattern(result.missingness, context),
  ];
}
