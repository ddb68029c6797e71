// The profiles of every k, with each column on a scale that it shares with the others.
import { sumOf } from '../../data/sum.js';
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { ProfileRow } from '../../drawing/figures/solutions.js';
import type { Kit } from '../../drawing/index.js';
import { grouped } from '../../runtime/grouped.js';
import type { ModelledColumn } from './columns.js';
import type { ClassProfile, ClassSolution } from './profiles.js';

interface Solved {
  k: number;
  /** A result saved by 0.2.0 has none. */
  solutions?: ClassSolution[];
  model: { columns: ModelledColumn[] };
}

/** `bySolution` has the column's profiles. */
function categoryRows({ name, kind, levels }: ModelledColumn, bySolution: ClassProfile[][]): ProfileRow[] {
  if (!levels) return [];
  const chances = bySolution.map((profiles) =>
    profiles.filter(({ parameter }) => parameter === 'probability').map(({ estimates }) => estimates),
  );
  if (kind === 'ordinal' && levels.length > 2) {
    const meanScores = (byLevel: number[][]) =>
      byLevel[0].map(
        (_, c) => sumOf(byLevel.map((chance, score) => score * chance[c])) / (levels.length - 1),
      );
    return [{ name: `${name} (mean level)`, values: chances.map(meanScores) }];
  }
  const rows = levels.map((level, at) => ({
    name: `${name} = ${String(level)}`,
    values: chances.map((byLevel) => byLevel[at]),
  }));
  // Of two levels the second says it all.
  return rows.length === 2 ? rows.slice(1) : rows;
}

/** Of a number or a count in class c. */
function moments(profiles: ClassProfile[], c: number): { mean: number; variance: number } {
  const estimate = (name: string) => profiles.find(({ parameter }) => parameter === name)?.estimates[c];
  const mean = estimate('mean') ?? 0;
  const sd = estimate('sd') ?? estimate('scale');
  if (sd !== undefined) return { mean, variance: sd * sd };
  const zeros = estimate('extra zeros') ?? 0;
  const expected = (1 - zeros) * mean;
  return { mean: expected, variance: expected * (1 + mean * (zeros + (estimate('dispersion') ?? 0))) };
}

/** The first solution, which is most often that of one class, gives the overall mean and spread. */
function numberRow(
  { name }: ModelledColumn,
  bySolution: ClassProfile[][],
  solutions: ClassSolution[],
): ProfileRow {
  const all = solutions.map(({ shares }, at) =>
    shares.map((share, c) => ({ share, ...moments(bySolution[at], c) })),
  );
  const [first] = all;
  const center = sumOf(first.map(({ share, mean }) => share * mean));
  const squares = first.map(
    ({ share, mean, variance }) => share * (variance + (mean - center) * (mean - center)),
  );
  const spread = Math.sqrt(sumOf(squares)) || 1;
  return { name, values: all.map((classes) => classes.map(({ mean }) => (mean - center) / spread)) };
}

export function solutionFigures(result: Solved, context: Context, kit: Kit): Figure[] {
  const { solutions = [], model } = result;
  if (solutions.length < 2) return [];
  const byColumn = solutions.map(
    ({ profiles }) =>
      new Map(
        grouped(profiles, ({ column }) => JSON.stringify(column)).map((rows) => [rows[0].column, rows]),
      ),
  );
  const profilesOf = ({ name }: ModelledColumn) => byColumn.map((columns) => columns.get(name) ?? []);
  const labelled = (column: ModelledColumn) => ({ ...column, name: context.labelOf(column.name) });
  const categories = model.columns.flatMap((column) => categoryRows(labelled(column), profilesOf(column)));
  const numbers = model.columns.flatMap((column) =>
    column.levels ? [] : numberRow(labelled(column), profilesOf(column), solutions),
  );
  const hasScores = model.columns.some(
    ({ kind, levels }) => kind === 'ordinal' && Number(levels?.length) > 2,
  );
  const ofCategories = {
    name: 'solution-probabilities',
    title: 'Item probabilities for every k',
    caption: `A bar is the chance of the answer in the class, and fills its cell at 1.${hasScores ? ' An ordinal item has its mean level: empty at the first level, and full at the last.' : ''}`,
  };
  const furthest = numbers.reduce((most, { values }) => Math.max(most, ...values.flat().map(Math.abs)), 0);
  const limit = Math.ceil(2 * furthest) / 2 || 1;
  const ofNumbers = {
    name: 'solution-means',
    title: 'Class means for every k',
    caption: `A bar runs from the overall mean to the class's, on the scale on which the column is modelled. A cell spans −${limit} to ${limit}, in units of the overall spread.`,
  };
  return [
    ...kit.solutionProfiles({ ...ofCategories, extent: [0, 1] }, result, categories),
    ...kit.solutionProfiles({ ...ofNumbers, extent: [-limit, limit] }, result, numbers),
    ...kit.solutionTree(result),
  ];
}
