// What a report tells of a result, apart from how it is set.
import type { Figure } from '../drawing/figure.js';
import type { TextTable } from '../result/text-table.js';

/** The tables and figures on one subject. `placement.ts` moves the diagnostics among them to the supplement. */
export interface Exhibits {
  heading: string;
  paragraphs?: string[];
  tables: TextTable[];
  figures: Figure[];
}

export interface Account {
  title: string;
  headline: string;
  /** A sentence per group. */
  groups: string[];
  /** The paragraphs that follow those: what else was found. */
  findings: string[];
  exhibits: Exhibits[];
  /** The paragraphs of a paper's methods section. They cite by author and year, from `references.ts`. */
  methods: string[];
}
