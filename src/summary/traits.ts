// What marks each cluster, as a clinician would put it.
import type { Value } from '../data/table.js';
import { decimalsFor, fixed, percentCell } from '../result/cells.js';
import type { Clustering } from '../result/clustering.js';
import { type Naming, isYes } from '../result/naming.js';
import { listed } from '../runtime/words.js';
import type { ColumnDescription } from '../synthesize/describe.js';
import { type Overall, poolClusters } from '../synthesize/overall.js';

// In standard deviations: Cohen's small effect.
const NOTABLE = 0.2;
const MOST_TRAITS = 4;

interface Trait {
  distance: number;
  text: string;
  /** The cluster's figure and the overall one. */
  figures: [own: string, overall: string];
}

function numberTrait(described: ColumnDescription, all: Overall, c: number, naming: Naming): Trait[] {
  const {
    column,
    raw,
    ranks = null,
  }: Partial<ColumnDescription> & Pick<ColumnDescription, 'column' | 'raw'> = described;
  const mean = raw.means?.[c] ?? null;
  if (mean === null || all.mean === null || !all.sd) return [];
  const distance = (mean - all.mean) / all.sd;
  const medians = [ranks?.quartiles[c]?.median ?? NaN, all.quartiles?.median ?? NaN];
  // A column that is mostly zero may have the same median in every cluster.
  const byMedian = (medians[0] - medians[1]) * distance > 0;
  const values = byMedian ? medians : [mean, all.mean];
  const decimals = values.every(Number.isInteger) ? 0 : decimalsFor(byMedian ? values : [all.sd]);
  const [own, overall] = values.map((value) => fixed(value, decimals));
  const unit = naming.unitOf(column);
  return [
    {
      distance: Math.abs(distance),
      text: `${distance > 0 ? 'higher' : 'lower'} ${naming.fullName(column)}`,
      figures: [`${byMedian ? 'median' : 'mean'} ${own}${unit ? ` ${unit}` : ''}`, overall],
    },
  ];
}

/** For each level that is commoner in the cluster than overall. Of no and yes, only yes is spoken of. */
function levelTraits({ column, levels, raw }: ColumnDescription, all: Overall, c: number, naming: Naming) {
  const isYesOrNo = levels?.length === 2 && levels.some(isYes);
  return (levels ?? []).flatMap((level: Value, at): Trait[] => {
    const [own, overall] = [raw.shares?.[at][c] ?? null, all.shares?.[at] ?? 0];
    if (own === null || overall <= 0 || overall >= 1) return [];
    if (isYesOrNo ? !isYes(level) : own < overall) return [];
    const name = naming.fullName(column);
    const often = own < overall ? 'less' : 'more';
    return [
      {
        distance: Math.abs(own - overall) / Math.sqrt(overall * (1 - overall)),
        text: isYesOrNo ? `${name} ${often} common` : `${name} more often “${String(level)}”`,
        figures: [percentCell(own), percentCell(overall)],
      },
    ];
  });
}

const farthestFirst = (traits: Trait[]) => traits.toSorted((a, b) => b.distance - a.distance);

/** Per cluster, the columns in which it stands out most, with the figures of the table of characteristics. */
export function profileTraits({ description, sizes }: Clustering, naming: Naming): string[] {
  const columns = description.columns.filter(({ clustered }) => clustered);
  return sizes.map((_, c) => {
    const byColumn = columns.flatMap((column) => {
      const traitsOf = column.levels ? levelTraits : numberTrait;
      return farthestFirst(traitsOf(column, column.overall ?? poolClusters(column.raw), c, naming)).slice(
        0,
        1,
      );
    });
    const phrases = farthestFirst(byColumn)
      .filter(({ distance }) => distance >= NOTABLE)
      .slice(0, MOST_TRAITS)
      .map(({ text, figures }, at) => `${text} (${figures.join(' vs ')}${at === 0 ? ' overall' : ''})`);
    return listed(phrases) || 'near the average throughout';
  });
}
