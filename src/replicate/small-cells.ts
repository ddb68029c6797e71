// The figures of a result that rest on so few subjects that they would give their values away.
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import type { Clustering } from '../result/clustering.js';
import { counted, show } from '../runtime/words.js';
import type { ColumnDescription } from '../synthesize/describe.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { namesIn } from './cohort.js';
import { levelCountsOf } from './related-columns.js';

/** A mixture's parameters, which tell of cells that a column's description does not. */
type Estimated = Clustering & {
  parameters?:
    | { column: string | null; parameter: string; level: Value | null; estimates: number[] }[]
    | { clusters?: { zeroChance: number[] }[] };
};

interface Cell {
  subjects: number;
  /** Says what it is, and the remedy, around the number of its subjects. */
  words: (subjects: string) => string;
}

function observedCells({ column, raw: { counts } }: ColumnDescription, clusters: number[]): Cell[] {
  return clusters.map((c) => ({
    subjects: counts[c],
    words: (subjects) =>
      `Column ${show(column)} is observed in ${subjects} of cluster ${c}. Fit again without that column`,
  }));
}

function levelCells({ column, levels, raw }: ColumnDescription, { parameters }: Estimated): Cell[] {
  const cell = (level: Value | null, subjects: number): Cell => ({
    subjects,
    words: (some) =>
      `Column ${show(column)} is ${show(level)} for only ${some}. Fit again without that column, or with that level merged`,
  });
  if (levels) return levelCountsOf(raw).map((counts, at) => cell(levels[at], sumOf(counts)));
  // Codes and points of a scale are described as numbers.
  return (Array.isArray(parameters) ? parameters : [])
    .filter((each) => each.column === column && each.parameter === 'probability')
    .map(({ level, estimates }) =>
      cell(level, Math.round(sumOf(estimates.map((chance, c) => chance * raw.counts[c])))),
    );
}

function positiveCells({ column, raw }: ColumnDescription, { parameters, variables }: Estimated): Cell[] {
  const clusters = Array.isArray(parameters) ? [] : (parameters?.clusters ?? []);
  return clusters
    .map(({ zeroChance }, c): Cell => ({
      subjects: Math.round(raw.counts[c] * (1 - zeroChance[variables.indexOf(column)])),
      words: (subjects) =>
        `Column ${show(column)} is above zero in only ${subjects} of cluster ${c}. Fit again without that column`,
    }))
    .filter(({ subjects }) => subjects > 0);
}

/** The first figure that rests on fewer than the `least` subjects, in words. */
export function smallCell(
  result: Estimated,
  first: ResultWithoutSubjects,
  least: number,
): string | undefined {
  const { outcomes, settings, sizes, k } = first;
  const clusters = [...sizes.keys()].filter((c) => c < k && sizes[c] > 0);
  const ofClusters = clusters.map((c): Cell => ({
    subjects: sizes[c],
    words: (subjects) => `Cluster ${c} has only ${subjects}. Fit again with a lower \`k\`, or without them`,
  }));
  const responses = outcomes.map(({ outcome }) => outcome);
  const regressors = [settings.covariates, settings.membership, settings.treatment].flatMap(namesIn);
  const ofColumns = result.description.columns.flatMap((described) => {
    const { column, clustered } = described;
    const hasEstimates = clustered || responses.includes(column);
    return [
      ...(hasEstimates ? observedCells(described, clusters) : []),
      ...(hasEstimates || regressors.includes(column) ? levelCells(described, result) : []),
      ...(clustered ? positiveCells(described, result) : []),
    ];
  });
  // A parameter that no subject of its own class informs may follow a single subject of another.
  const small = [...ofClusters, ...ofColumns].find(({ subjects }) => Math.max(1, subjects) < least);
  return small?.words(counted(small.subjects, 'subject'));
}
