// The working memory that the fits to a cohort need at most.
import { sumOf } from '../../data/sum.js';
import { mostComponents } from '../../longitudinal/continuous-alternative.js';
import type { OpenForm } from '../../longitudinal/form.js';
import { type Cohort, visitCount } from '../../mixture/dataset.js';
import { type GrowthMixture, type Response, columnCount } from '../../mixture/trajectory/model.js';
import { CAPS } from '../../runtime/caps.js';
import { checkMemory } from '../../runtime/memory.js';

/** By the block of one response, with `width` components. */
function valuesHeld(
  response: Response,
  { subjects, visits, columns, width }: Record<string, number>,
): number {
  if (response.family === 'normal') return subjects * (columns * columns + width);
  // The verdict may take a bounded score as grades, which need more than it does.
  return (
    visits * (columns + 4 * width + 1) +
    subjects * width * (columns + 18 + (response.grades ?? 14)) +
    subjects * (columns + 2) * (columns + 2)
  );
}

export function checkSize(cohort: Cohort, mixture: GrowthMixture, { bases }: OpenForm, k: number): void {
  const m = Math.max(...bases.map((basis) => columnCount({ ...mixture, basis })));
  const n = cohort.weights.length;
  /** The values that a fit to all subjects holds, with so many components. */
  const need = (width: number) => {
    const ofBlocks = mixture.blocks.map(({ response }, r) =>
      valuesHeld(response, { subjects: n, visits: cohort.indicators[r].times.length, columns: m, width }),
    );
    return n * (width + 4) + sumOf(ofBlocks);
  };
  const ofAlternative = Math.min(1, CAPS.continuousAlternative.rows / n) * need(mostComponents(mixture, k));
  const free = (k + 2) * m;
  const ofEquations = mixture.blocks.length * (free * free + 2 * mostComponents(mixture, k) * m * m);
  const ofRows = m * Math.min(visitCount(cohort), 1e6);
  checkMemory(
    8 * (Math.max(need(k + 1), ofAlternative) + ofEquations + ofRows),
    'Lower `k`, or take a sample of the subjects.',
  );
}
