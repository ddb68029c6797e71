// The field calls the groups of a latent class or growth mixture model classes, and those of other methods clusters.

export interface Noun {
  one: string;
  many: string;
}

export const CLASS: Noun = { one: 'class', many: 'classes' };
export const CLUSTER: Noun = { one: 'cluster', many: 'clusters' };

/** Only those models have a table of their `classification`. A result that follows from one says so. */
export function nounOf(result: object): Noun {
  const { classification, hasClasses } = result as { classification?: unknown; hasClasses?: unknown };
  return (classification ?? hasClasses) ? CLASS : CLUSTER;
}

/** Such as "1 class" or "3 classes". */
export const countOf = (count: number, { one, many }: Noun): string => `${count} ${count === 1 ? one : many}`;
