// What passes between the page and its worker.
import type { Method } from '../../src/methods/contract/method.js';
import type { Progress } from '../../src/runtime/job.js';
import type { Syntax } from '../../src/runtime/rules.js';

export const SAMPLES = {
  wisconsin: { title: 'Wisconsin breast biopsies (real)', kind: 'table' },
  trial: { title: 'Monthly use in a trial (simulated)', kind: 'table' },
  visits: { title: 'Irregular visits (simulated)', kind: 'visits' },
  counts: { title: 'Counts with many zeros (simulated)', kind: 'zeros' },
} satisfies Record<string, { title: string; kind: Method['suits'] }>;

export type Sample = keyof typeof SAMPLES;

export interface Request {
  source: File | Sample;
  /** Tells one choice of source from the next, so that a table is read once. */
  serial: number;
  reading: { id?: string; na: string[] };
  /** Without it, the table is only described. */
  job?: {
    method: string;
    /** By option, what was typed in its field. */
    typed: Record<string, string>;
    columns?: string[];
  };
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

export interface Overview {
  rows: number;
  columns: { name: string; numeric: boolean; category: boolean }[];
  notes: string[];
  methods: Offer[];
}

export interface Outcome {
  report: string;
  labels: Blob;
  result: Blob;
}

export type Reply = { progress: Progress } | { error: string } | { output: Overview | Outcome };
