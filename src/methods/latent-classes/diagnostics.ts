// Which columns tell the classes apart, and what they leave unexplained.
import type { Warning } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { listed, show } from '../../runtime/words.js';
import { chiSquareTail } from '../../statistics/distributions.js';
import { isDiagonal } from '../../mixture/covariance/models.js';
import { type Dataset, type Item } from '../../mixture/dataset.js';
import type { ModelledColumn } from './columns.js';
import {
  type Estimated,
  MOST_FEATURES,
  adjustedMoments,
  explainedShare,
  featuresByColumn,
  membershipsIn,
} from './residuals.js';
import { residualCorrelations } from './within-classes.js';

export interface Separation {
  column: string;
  /** The share of its variance that lies between the classes; for a category, Goodman and Kruskal's τ. */
  explained: number;
}

export interface Dependence {
  columns: [string, string];
  /** Within the classes. For a nominal column, that of its level with the strongest. */
  correlation: number;
  /** Corrected for the number of pairs, by Bonferroni. */
  pValue: number;
}

const LEAST_CORRELATION = 0.1;
const LEVEL = 0.05;

export function diagnose(data: Dataset<Item>, fit: Estimated, columns: ModelledColumn[]) {
  const { covariance, factors, pairs: modelled = [] } = fit.mixture;
  const { classes, components: memberships } = membershipsIn(data, fit);
  const byColumn = featuresByColumn(data, fit.mixture, columns);
  const moments = byColumn.map((features) =>
    features.map((values) => adjustedMoments(values, data, classes)),
  );
  const explained = moments.map(explainedShare);
  const ranked = [...columns.keys()].sort((a, b) => explained[b] - explained[a]);

  const features = ranked
    .flatMap((j) => {
      // A rating is correlated as one number, and not level by level.
      const isRating = columns[j].kind === 'ordinal';
      const numbers = isRating ? [data.indicators[j].values] : byColumn[j];
      const parts =
        isRating || factors
          ? numbers.map((values) => adjustedMoments(values, data, memberships))
          : moments[j];
      return parts.map((part) => ({ ...part, j }));
    })
    .slice(0, MOST_FEATURES);
  const isJoint = (j: number) => columns[j].kind === 'continuous' && !isDiagonal(covariance ?? 'VVV');
  const isModelled = (a: number, b: number) =>
    (isJoint(a) && isJoint(b)) || modelled.some(({ pair }) => pair[0] === a && pair[1] === b);
  const pairs = features.flatMap((a, first) =>
    features.flatMap((b, second) => (a.j >= b.j || isModelled(a.j, b.j) ? [] : [[first, second]])),
  );
  const tests = residualCorrelations(features, pairs, memberships)
    .map(({ correlation, statistic }, at): Dependence => ({
      columns: [columns[features[pairs[at][0]].j].name, columns[features[pairs[at][1]].j].name],
      correlation,
      pValue: pairs.length * chiSquareTail(statistic, 1),
    }))
    .filter(({ correlation, pValue }) => pValue < LEVEL && Math.abs(correlation) >= LEAST_CORRELATION)
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
  return {
    separation: ranked.map((j): Separation => ({ column: columns[j].name, explained: explained[j] })),
    dependence: grouped(tests, (test) => JSON.stringify(test.columns)).map(([strongest]) => strongest),
  };
}

// Weaker pairs are listed in the result, but seldom draw a class.
const STRONG = 0.3;

export function dependenceWarning(dependence: Dependence[]): Warning[] {
  const strong = dependence.filter(({ correlation }) => Math.abs(correlation) >= STRONG);
  const pairs = listed(
    strong.map(
      ({ columns, correlation }) => `${columns.map(show).join(' with ')} (${correlation.toFixed(2)})`,
    ),
    3,
  );
  const message = `Within the classes, which the model takes to explain it all, some columns still go together: ${pairs}. Such pairs count twice, and can draw classes of their own. Combine them, leave one out, or let the model allow for them: with \`factors\`, with \`pairs\` for categories, or with a full \`covariance\` for continuous columns.`;
  return strong.length > 0 ? [{ code: 'local-dependence', message }] : [];
}
