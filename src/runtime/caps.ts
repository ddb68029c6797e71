// Every limit on the rows that a step looks at. docs/large-data.md has them as a table, and a test keeps the two alike.

interface Cap {
  rows: number;
  /** What rests on so many rows of a larger table. */
  figure: string;
}

const LIMITS = {
  classStarts: { rows: 5000, figure: 'the starting values of latent classes' },
  growthStarts: { rows: 4000, figure: 'the starting values of a growth mixture' },
  continuousAlternative: { rows: 50_000, figure: 'the estimates of the continuous alternative to classes' },
  bootstrapStarts: { rows: 1000, figure: "the starting values of a mixture's bootstrap fit" },
  stability: { rows: 2000, figure: 'the stability of the clusters' },
  amountStability: { rows: 1000, figure: 'the stability of clusters of amounts with piles of zeros' },
  trajectoryStability: { rows: 100, figure: 'the stability of a trajectory cluster, per cluster' },
  structure: { rows: 1000, figure: 'the test for structure' },
  columnShape: { rows: 5000, figure: "a column's kind, transform and fences" },
  derivedColumns: { rows: 600, figure: 'the search for derived columns' },
  bodyWeight: { rows: 500, figure: "whether a column called weight is a body's" },
  repeatedRows: { rows: 200_000, figure: 'the checks on a table with frequency weights' },
  fuzzySearch: { rows: 5000, figure: "miFuzzy's choice of k" },
  fuzzyStarts: { rows: 1500, figure: 'the choice among the starts of fuzzy c-means' },
  gapStatistic: { rows: 2000, figure: "the gap statistic's reference samples" },
  modularity: { rows: 20_000, figure: 'modularity' },
  linkageStart: { rows: 2000, figure: 'the start from complete linkage, which a larger table goes without' },
  splineKnots: { rows: 2000, figure: 'the knots of a thin plate spline, among the distinct times' },
  survivalSteps: { rows: 5000, figure: 'the steps that a Kaplan-Meier curve lists' },
  shortFormChoice: {
    rows: 4000,
    figure: "the choice of a short form's variables, and the fits in its folds",
  },
  shortFormBlanks: { rows: 1500, figure: "a short form's equations for missing values" },
  mapPoints: { rows: 1200, figure: 'the map of the subjects' },
  visitPoints: { rows: 3000, figure: 'the visits drawn behind the curves' },
};

export const CAPS: Readonly<Record<keyof typeof LIMITS, Cap>> = LIMITS;

/** A wide table gets fewer than its `repeatedRows`, so that they have at most so many cells. */
export const MOST_REPEATED_CELLS = 20_000_000;

/** A figure of a result that rests on a random sample. */
export interface Sampled {
  /** Its name in docs/large-data.md. */
  cap: keyof typeof CAPS;
  figure: string;
  /** The subjects in the sample, and all of them. */
  subjects: number;
  of: number;
}
