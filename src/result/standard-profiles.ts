import type { Clustering } from './clustering.js';

/** Each cluster's mean less the overall one, in overall standard deviations. */
function standardized(counts: number[], means: (number | null)[], sds: (number | null)[]): (number | null)[] {
  const total = (term: (c: number) => number) => counts.reduce((sum, _, c) => sum + term(c), 0);
  const subjects = total((c) => counts[c]);
  const overall = total((c) => counts[c] * (means[c] ?? 0)) / subjects;
  const square = (value: number | null) => (value ?? 0) * (value ?? 0);
  const squares = total(
    (c) => Math.max(0, counts[c] - 1) * square(sds[c]) + counts[c] * square((means[c] ?? 0) - overall),
  );
  const sd = Math.sqrt(squares / (subjects - 1));
  return means.map((mean) => (mean === null ? null : sd > 0 ? (mean - overall) / sd : 0));
}

/** A row per clustered number or category, with a value per cluster. */
export function standardProfiles(
  result: Clustering,
): { column: string; name: string; values: (number | null)[] }[] {
  return result.description.columns
    .filter(({ clustered }) => clustered)
    .flatMap(({ column, levels, raw, imputed }) => {
      const { means, sds, shares, ...compared } = imputed ?? raw;
      const counts = compared.weightedCounts ?? compared.counts;
      if (means && sds) return { column, name: column, values: standardized(counts, means, sds) };
      const rows = (shares ?? []).map((ofLevel, at) => {
        const spreads = ofLevel.map((share, c) =>
          share === null || counts[c] <= 1
            ? 0
            : Math.sqrt((share * (1 - share) * counts[c]) / (counts[c] - 1)),
        );
        return {
          column,
          name: `${column} = ${levels?.[at]}`,
          values: standardized(counts, ofLevel, spreads),
        };
      });
      return rows.length === 2 ? rows.slice(1) : rows;
    });
}
