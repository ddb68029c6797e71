// What passes between the page and its worker.
import type { Progress } from 'lacuna';

export type Method = 'miFuzzy' | 'miKMeans' | 'incompleteFuzzy' | 'clusterTrajectories' | 'zeroInflated';

export const SAMPLES = {
  wisconsin: { title: 'Wisconsin breast biopsies (real)', method: 'miFuzzy' },
  trial: { title: 'Monthly use in a trial (simulated)', method: 'miFuzzy' },
  visits: { title: 'Irregular visits (simulated)', method: 'clusterTrajectories' },
  counts: { title: 'Counts with many zeros (simulated)', method: 'zeroInflated' },
} satisfies Record<string, { title: string; method: Method }>;

export type Sample = keyof typeof SAMPLES;

export interface Request {
  source: File | Sample;
  /** Tells one choice of source from the next, so that a table is read once. */
  serial: number;
  reading: { id?: string; na: string[] };
  /** Without it, the table is only described. */
  job?: { method: Method; options: object };
}

export interface Overview {
  rows: number;
  columns: { name: string; numeric: boolean }[];
  notes: string[];
}

export interface Outcome {
  report: string;
  labels: Blob;
  result: Blob;
}

export type Reply = { progress: Progress } | { error: string } | { output: Overview | Outcome };
