// What passes between the page and its worker.
import type { Method } from '../methods/method.js';
import type { Progress } from '../runtime/job.js';
import type { Syntax } from '../runtime/rules.js';

export const SAMPLES = {
  wisconsin: { title: 'Wisconsin breast biopsies (real)', kind: 'table' },
  trial: { title: 'Monthly use in a trial (simulated)', kind: 'table' },
  visits: { title: 'Irregular visits (simulated)', kind: 'visits' },
  courses: { title: 'Visits of subjects who differ (simulated)', kind: 'visits' },
  counts: { title: 'Counts with many zeros (simulated)', kind: 'zeros' },
} satisfies Record<string, { title: string; kind: Method['suits'] }>;

export type Sample = keyof typeof SAMPLES;

/** By option, what was typed in its field. */
export type Typed = Record<string, string>;

export interface Job {
  method: string;
  typed: Typed;
  columns?: string[];
}

export type Task =
  | { kind: 'describe' }
  | { kind: 'fit'; job: Job; drawing: Typed }
  /** `saved` is a whole result, as JSON. */
  | { kind: 'redraw'; saved: Blob; drawing: Typed }
  | { kind: 'assign'; saved: Blob };

export interface Request {
  source: File | Sample;
  /** Tells one choice of source from the next, so that a table is read once. */
  serial: number;
  reading: { id?: string; na: string[] };
  task: Task;
}

/** An option, as its declaration describes it. */
export interface Field {
  name: string;
  help: string;
  group: string;
  common: boolean;
  syntax: Syntax;
  /** Its default, in words. */
  usual?: string;
  example?: string;
}

export interface Offer extends Pick<Method, 'name' | 'purpose' | 'suits'> {
  fields: Field[];
}

/** A way to mend a finding: by an option's whole `text`, by one `item` of its list, or by leaving columns out. */
export interface Remedy {
  label: string;
  option?: string;
  text?: string;
  item?: string;
  untick?: string[];
}

/** What stands in the way. */
export interface Finding {
  message: string;
  remedies: Remedy[];
}

export interface ShownColumn {
  name: string;
  numeric: boolean;
  category: boolean;
  identifier: boolean;
  /** What it likely is, if it should not be clustered unless that is meant. */
  aside: string | null;
  /** Its cells in the table of columns. */
  about: string[];
}

export interface Overview {
  rows: number;
  columns: ShownColumn[];
  notes: string[];
  findings: Finding[];
  /** `roles` has the columns that name subjects, times, responses and weights. */
  suggestion: { method: string; reason: string; roles: Typed } | null;
  methods: Offer[];
  /** The report's options. */
  drawing: Field[];
}

export interface Drawn {
  report: string;
  /** The figures and tables, zipped. */
  files: Blob;
}

export interface Outcome extends Drawn {
  labels: Blob;
  result: Blob;
  command: string;
}

export interface Assignment {
  summary: string[];
  /** A line for each of the first subjects who are unlike every cluster, or have a cell that was not used. */
  flagged: string[];
  labels: Blob;
}

export type Output = Overview | Drawn | Outcome | Assignment;
export type Reply = { progress: Progress } | { error: string } | { output: Output };
