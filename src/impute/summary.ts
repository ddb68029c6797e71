import type { Convergence } from './chains.js';
import type { ColumnDiagnostics } from './diagnostics.js';
import type { Imputer } from './imputer.js';

/** How the gaps were filled. */
export interface ImputationSummary {
  /** `'none'` for complete data, and `'supplied'` for data imputed elsewhere. */
  imputer: Imputer | 'supplied' | 'none';
  /** The number of completed data sets. */
  imputations: number;
  /** The weight of the normal model's ridge prior; 0 is the Jeffreys prior. */
  ridge: number | null;
  /** The mixture imputer's number of components; absent for another imputer. */
  components?: number;
  convergence: Convergence | null;
  /** Per clustered column with gaps. */
  diagnostics: ColumnDiagnostics[];
}
