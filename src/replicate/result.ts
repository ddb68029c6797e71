import type { Value } from '../data/table.js';
import type { Clustering } from '../result/clustering.js';
import type { Warning } from '../runtime/errors.js';
import type { Verdict } from './judge.js';
import type { ComparedIncidence, ComparedOutcome } from './outcomes.js';
import type { Share } from './shares.js';
import type { Shift } from './shifts.js';

export interface ClusterReplication extends Verdict {
  cluster: number;
  /** The clusters of the fresh fit that stand for it, or else the one that is most like it. */
  matched: number[];
  /** Of those with its label and those in the `matched` clusters. Null without a fresh fit. */
  jaccard: number | null;
  /** How far the profile has moved, as a share of the way to the next saved cluster. Null without a fresh fit. */
  drift: number | null;
  first: Share;
  second: Share;
}

/** A column's mean, a level's share, or a response at a time. Lists run over the saved clusters. */
export interface ComparedProfile {
  column: string;
  level: Value | null;
  time: number | null;
  /** The first cohort's mean, and the standard deviation by which differences are measured. */
  center: number | null;
  scale: number;
  first: (number | null)[];
  /** By the saved model's labels. For visits, the curve of the `matched` clusters. */
  second: (number | null)[];
  /** By the clusters of the fresh fit. */
  fresh: (number | null)[];
}

/** A cluster of the fresh fit that is like no saved one. */
export interface NewClass extends Share {
  cluster: number;
  /** The saved cluster whose label most of its subjects get. */
  labelledAs: number;
}

export interface CohortSummary {
  subjects: number;
  weighted: boolean;
  /** Null if it cannot tell, or was not tested. */
  hasGroups: boolean | null;
}

/** Plain data, without a field per subject. */
export interface Replication {
  format: 1;
  version: string;
  method: 'replicate';
  /** The method of both fits. */
  fittedBy: string;
  /** Whether that method calls its groups classes. */
  hasClasses: boolean;
  /** By saved cluster: whether it comes back. Null where the second cohort cannot tell. */
  replicated: (boolean | null)[];
  clusters: ClusterReplication[];
  newClasses: NewClass[];
  first: CohortSummary;
  second: CohortSummary;
  /** The fit to the second cohort alone. Null if that is too small. */
  fresh:
    | (Pick<Clustering, 'k' | 'sizes' | 'reason' | 'selection' | 'structure' | 'settings'> & {
        /** By saved label, then fresh cluster: the subjects in both, under any weights. */
        overlap: number[][];
      })
    | null;
  profiles: ComparedProfile[];
  /** Every clustered variable, whether it has `shifted` or not. */
  shifts: Shift[];
  outcomes: ComparedOutcome[];
  incidence: ComparedIncidence | null;
  /** The columns of the second cohort that the fresh fit did not use. */
  setAside: Clustering['setAside'];
  warnings: Warning[];
  settings: object;
}
