// What a report tells of a result, apart from how it is set.
import type { Figure } from '../drawing/figure.js';
import type { TextTable } from '../result/text-table.js';

export interface Account {
  title: string;
  headline: string;
  /** A sentence per group. */
  groups: string[];
  paragraphs: string[];
  figures: Figure[];
  /** The tables of the method, the columns by cluster, and the tables on outcomes. */
  tables: TextTable[];
  description: TextTable | undefined;
  outcomes: TextTable[];
  /** For the methods section of a paper. */
  methods: string;
  citation: string;
}
