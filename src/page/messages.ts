// What passes between the page and its worker.
import type { Id } from '../data/ids.js';
import type { Method } from '../methods/method.js';
import type { Progress } from '../runtime/job.js';
import type { Syntax } from '../runtime/rules.js';

export const SAMPLES = {
  survey: { title: 'A health survey (simulated)', kind: 'mixed' },
  cohort: { title: 'A cohort with dementia (simulated)', kind: 'visits' },
  courses: { title: 'Visits of subjects who differ (simulated)', kind: 'visits' },
  wisconsin: { title: 'Wisconsin breast biopsies (real)', kind: 'table' },
  trial: { title: 'Monthly use in a trial (simulated)', kind: 'table' },
  visits: { title: 'Irregular visits (simulated)', kind: 'visits' },
  counts: { title: 'Counts with many zeros (simulated)', kind: 'zeros' },
} satisfies Record<string, { title: string; kind: Method['suits'] }>;

export type Sample = keyof typeof SAMPLES;

/** By option, its value as it would be typed after its flag. */
export type Typed = Record<string, string>;

export interface Source {
  file: File | Sample;
  /** Tells one choice of a file from the next, so that a table is read once. */
  serial: number;
  reading: Typed;
}

export interface Job {
  method: string;
  typed: Typed;
}

/** An option, as its declaration describes it. */
export interface Field {
  name: string;
  help: string;
  group: string;
  common: boolean;
  syntax: Syntax;
  /** The words that its value may be, or hold. */
  choices: string[];
  /** Its default, in words. */
  usual?: string;
  example?: string;
}

export interface Offer extends Pick<Method, 'name' | 'command' | 'title' | 'purpose' | 'suits'> {
  fields: Field[];
}

/** What can be done with a result and a table. */
export type Sequel = 'predict' | 'replicate' | 'shortForm';

/** Every method and option. */
export interface Catalog {
  methods: Offer[];
  reading: Field[];
  drawing: Field[];
  sequels: Record<Sequel, Field[]>;
}

/** A way to mend a finding: by an option's whole `text`, by one `item` of its list, or by leaving columns out. */
export type Remedy = { label: string } & (
  { option: string; text: string } | { option: string; item: string } | { leaveOut: string[] }
);

export interface Finding {
  message: string;
  remedies: Remedy[];
}

export interface Variable {
  name: string;
  /** As the file has it. */
  label: string;
  kind: string;
  numeric: boolean;
  /** A share of the rows. */
  missing: number;
  /** The counts of its histogram, or of its levels. */
  bars: number[];
  /** Its range or its levels, in words. */
  values: string;
  notes: string;
  /** Whether it describes the subjects, and has no other likely use. */
  descriptive: boolean;
  /** What it is a wave of, in a wide table. */
  measure?: string;
}

export interface Overview {
  rows: number;
  variables: Variable[];
  notes: string[];
  findings: Finding[];
  /** `roles` has, by option, the columns that it names. */
  suggestion: { method: string; reason: string; roles: Record<string, string[]>; typed: Typed } | null;
}

export interface FitsTable {
  title: string;
  notes: string[];
  head: string[];
  rows: { k: number; cells: string[]; fingerprint: Fingerprint | null }[];
}

/** A figure that two fits share only if they are the same solution. */
export interface Fingerprint {
  name: string;
  value: number;
}

/** What the page needs of a clustering, to list it and to compare it with others. */
export interface FitSummary {
  k: number;
  /** Such as "3 classes". */
  found: string;
  variables: string[];
  shares: string[];
  logLikelihood: number | null;
  bic: number | null;
  entropy: number | null;
  /** Equal for two fits to one table only if their likelihoods are of the same observations. */
  observations: string;
  ids: Id[];
  labels: number[];
  fits: FitsTable;
}

export interface Drawn {
  report: string;
  calculator?: string;
}

export interface Analysis extends Drawn {
  /** The whole result, as JSON. */
  saved: Blob;
  fit?: FitSummary;
}

export interface Assignment {
  summary: string[];
  /** The first subjects. */
  preview: { head: string[]; rows: string[][] };
  /** A line for each of the first subjects who are unlike every group, or have a cell that was not used. */
  flagged: string[];
  csv: Blob;
}

export type Download = 'word' | 'png' | 'files' | 'labels' | 'withoutSubjects';

export interface Made {
  file: Blob;
  warnings?: string[];
}

interface OfResult {
  saved: Blob;
  /** The data of the fit, for the figures that show them. */
  source?: Source;
  drawing: Typed;
}

interface OfSequel {
  saved: Blob;
  source: Source;
  typed: Typed;
  drawing: Typed;
}

/** By task, what the worker is sent and what it answers. */
export interface Tasks {
  catalog: (input: null) => Catalog;
  describe: (input: Source) => Overview;
  sample: (input: Sample) => Blob;
  fit: (input: { source: Source; job: Job; drawing: Typed }) => Analysis;
  redraw: (input: OfResult) => Drawn;
  download: (input: OfResult & { what: Download; font?: File }) => Made;
  predict: (input: OfSequel) => Assignment;
  replicate: (input: OfSequel) => Analysis;
  shortForm: (input: OfSequel) => Analysis;
}

export type Input<Task extends keyof Tasks> = Parameters<Tasks[Task]>[0];
export type Output<Task extends keyof Tasks> = ReturnType<Tasks[Task]>;

export interface Request<Task extends keyof Tasks = keyof Tasks> {
  task: Task;
  input: Input<Task>;
}

export type Reply = { progress: Progress } | { error: string } | { output: unknown };
