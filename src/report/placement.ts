// What a reader of the finding can do without, and so stands in the supplement. Whatever is not listed stays in front.
import type { Figure } from '../drawing/figure.js';
import type { TextTable } from '../result/text-table.js';
import type { Warning } from '../runtime/errors.js';

const DIAGNOSTIC_FIGURES = new Set([
  'bic',
  'certainty',
  'crit-cf',
  'curves-by-k',
  'dropout',
  'evidence',
  'imputed-values',
  'individual-trajectories',
  'map',
  'missingness',
  'own-courses',
  'rand',
  'sensitivity',
  'silhouettes',
  'sizes',
  'solution-means',
  'solution-probabilities',
  'solution-tree',
  'subjects',
  'traces',
  'variable-frequencies',
]);

const DIAGNOSTIC_TABLES = new Set([
  'assignment',
  'classification',
  'complete-case-clusters',
  'complete-cases',
  'dependence',
  'follow-up',
  'invariance-profiles',
  'likelihood-ratio-tests',
  'observed-and-imputed',
  'overall-tests',
  'parameters',
  'proportional-hazards',
  'sensitivity',
  'separation',
  'solutions',
  'weibull',
]);

/** These record how the data were handled, and cast no doubt on a finding. */
const NOTES = new Set<Warning['code']>([
  'column-set-aside',
  'modularity-sampled',
  'nothing-missing',
  'other-sheets',
  'row-names',
  'unnamed-column',
  'weights-scaled',
  'worker-failed',
  'zero-weights',
]);

/** Without the number that a second response or outcome adds, or a further part of a figure. */
const kindOf = (name: string) => name.replace(/(-\d+)?(-part-\d+)?$/, '');

export const isDiagnosticFigure = ({ name }: Figure): boolean => DIAGNOSTIC_FIGURES.has(kindOf(name));
export const isDiagnosticTable = ({ name }: TextTable): boolean =>
  DIAGNOSTIC_TABLES.has(kindOf(name)) || name.startsWith('uncorrected-');
export const isNote = ({ code }: Warning): boolean => NOTES.has(code);
