// From the search's first choice to the solution that is reported, and the reason for it.
import { type KRange, onlyKReason } from '../../cluster/k-range.js';
import { type EmSettings, isUsable } from '../../mixture/fit.js';
import type { Job } from '../../runtime/job.js';
import type { StructureTest } from '../../structure/assess.js';
import { closeByStability } from '../../verdict/close-call.js';
import { converged, descentSentence, stepDown } from '../../verdict/step-down.js';
import { type ClassFit, chooseFit, reasonFor } from './choice.js';
import { closeByRule } from './margins.js';
import type { Resolved } from './options.js';
import type { PreparedTable } from './sample.js';
import { type Searched, describeFits } from './search.js';
import { measureSolution } from './solution.js';

interface Unsettled extends Searched {
  sample: PreparedTable;
  structure: StructureTest | null;
  range: KRange;
  settings: EmSettings;
}

/** From the most classes down to two: at each k the fit that this k alone would give, and then the one that is listed. */
function withFewerClasses({ fit: first, listed, tried, rule }: Searched): ClassFit[] {
  const below = listed.filter((fit) => fit.k > 1 && fit.k < first.k && isUsable(fit));
  const usable = tried.filter(isUsable);
  const chosenAt = (k: number) =>
    chooseFit(
      usable.filter((fit) => fit.k === k),
      { ...rule, unlisted: [...rule.unlisted, ...usable.filter((fit) => fit.k === 1)] },
    );
  return [...new Set(below.reverse().flatMap((fit) => [chosenAt(fit.k), fit]))];
}

export async function settleChoice(job: Job, search: Unsettled, { select, bootstraps }: Resolved) {
  const { sample, structure, range, settings, fit: first, rule, searchRows } = search;
  const { data } = sample;
  const measure = (fit: ClassFit) => measureSolution(job, sample, fit, settings, bootstraps);
  const fewer = select === 'groups' ? withFewerClasses(search) : [];
  const descent = await stepDown({ ...(await measure(first)), source: first }, fewer, async (source) => ({
    ...(await measure(await converged(job, data, source, settings))),
    source,
  }));
  const { solution } = descent;
  const { found, source } = solution;
  const listed = search.listed.map((fit) => (fit.k === found.k ? found : fit));
  const tried = search.tried.map((fit) => (fit === source ? found : fit));
  const fields = { ...describeFits(sample, { listed, tried }), searchRows };
  if (range.min === range.max)
    return {
      solution,
      listed,
      tried,
      reported: { reason: onlyKReason(range.min), closeCall: null, ...fields },
    };

  const ruledOut = [first, solution, ...descent.unstable].map(({ k }) => k);
  const closeCall =
    closeByStability(descent, fewer.find(({ k }) => k < solution.k)?.k) ??
    closeByRule(search.tried.filter(isUsable), rule, structure, ruledOut);
  const sentences = [
    reasonFor(select, first, search.listed, search.tried, rule.subjects),
    descentSentence(descent),
    closeCall?.message,
  ];
  return {
    solution,
    listed,
    tried,
    reported: { reason: sentences.filter(Boolean).join(' '), closeCall, ...fields },
  };
}
