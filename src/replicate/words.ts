// A replication in sentences, for the terminal and the report alike.
import { namesFor } from '../result/clustering.js';
import { countOf, nounOf } from '../result/noun.js';
import { capitalized, counted, listed, percent, rounded, withCommas } from '../runtime/words.js';
import { LEAST_STABILITY } from '../validate/cluster-stability.js';
import { LARGE_CHANGE } from './large-change.js';
import type { ClusterReplication, ComparedProfile, NewClass, Replication } from './result.js';

const MOST_TRAITS = 3;

export const verdictWord = ({ replicated }: ClusterReplication): string =>
  replicated === null ? 'undecided' : replicated ? 'replicated' : 'not replicated';

export function featureName({
  column,
  level,
  time = null,
}: Pick<ComparedProfile, 'column' | 'level'> & { time?: number | null }): string {
  if (time !== null) return `${column} at ${time}`;
  return level === null ? column : `${column} = ${String(level)}`;
}

export function headline(result: Replication): string {
  const { replicated, newClasses, warnings, first, second } = result;
  const noun = nounOf(result);
  if (warnings.some(({ code }) => code === 'same-data'))
    return 'The second cohort seems to be the first again.';
  const count = (verdict: boolean | null) => replicated.filter((each) => each === verdict).length;
  if (count(null) === replicated.length)
    return `The second cohort cannot tell whether the ${noun.many} come back.`;
  if (count(true) === 0 && second.hasGroups === false)
    return `No ${noun.one} is confirmed: ${first.hasGroups === false ? 'neither cohort shows' : 'the second cohort shows no'} evidence of groups.`;
  const open = count(null) > 0 ? `, and ${count(null)} cannot be judged` : '';
  const added =
    newClasses.length > 0
      ? ` It has ${newClasses.length === 1 ? 'a class' : `${newClasses.length} classes`} that the first lacked.`
      : '';
  return `${count(true)} of ${countOf(replicated.length, noun)} ${count(true) === 1 ? 'comes' : 'come'} back in the second cohort${open}.${added}`;
}

export function savedNames(result: Replication, given?: readonly string[]): string[] {
  const title = capitalized(nounOf(result).one);
  return namesFor(
    result.clusters.map((_, c) => `${title} ${c}`),
    given,
  );
}

export const clusterSentences = ({ clusters }: Replication, names: string[]): string[] =>
  clusters.map((each, c) => `${names[c]}: ${verdictWord(each)}. ${each.reason}`);

function newClassSentence(
  { cluster, subjects, share, labelledAs }: NewClass,
  result: Replication,
  names: string[],
) {
  const differences = result.profiles.flatMap((profile) => {
    const [own, other] = [profile.fresh[cluster], profile.first[labelledAs]];
    return own === null || other === null || profile.scale === 0
      ? []
      : { profile, size: (own - other) / profile.scale };
  });
  const traits = differences
    .sort((a, b) => Math.abs(b.size) - Math.abs(a.size))
    .slice(0, MOST_TRAITS)
    .map(({ profile, size }) => `${size > 0 ? 'higher' : 'lower'} ${featureName(profile)}`);
  return `${capitalized(nounOf(result).one)} ${cluster} of the fresh fit is new, with ${counted(subjects, 'subject')} (${percent(share)}). The saved model puts them in ${names[labelledAs]}, from which they differ by ${listed(traits)}.`;
}

function shiftSentence({ shifts }: Replication): string {
  const named = shifts
    .filter(({ shifted }) => shifted)
    .map(
      ({ standardizedDifference: size, ...shift }) =>
        `${featureName(shift)}${size === null ? '' : ` (${size > 0 ? '+' : ''}${rounded(size, 2)} SD)`}`,
    );
  return named.length > 0
    ? `Shifted between the cohorts: ${listed(named, 20)}.`
    : "No variable's mean has shifted by 0.2 standard deviations and beyond chance.";
}

export function findingSentences(result: Replication, names: string[]): string[] {
  const { fresh, first, second, newClasses } = result;
  return [
    `The first cohort has ${counted(first.subjects, 'subject')} with a label, and the second ${withCommas(second.subjects)}.`,
    fresh
      ? `The fresh fit has ${countOf(fresh.k, nounOf(result))}. ${fresh.reason} ${fresh.structure?.message ?? ''}`.trim()
      : 'That is too few for a fresh fit.',
    ...newClasses.map((each) => newClassSentence(each, result, names)),
    shiftSentence(result),
  ];
}

export function methodSentences(result: Replication): string[] {
  const { fittedBy, fresh, second, outcomes } = result;
  const noun = nounOf(result);
  const tried = fresh?.selection.map(({ k }) => k) ?? [];
  return [
    `We labelled a second cohort of ${counted(second.subjects, 'subject')} by the ${fittedBy} model of the first.`,
    fresh &&
      `We also clustered it afresh with the same settings, ${tried.length > 1 ? `compared ${tried[0]} to ${tried[tried.length - 1]} ${noun.many}` : `with the number of ${noun.many} fixed at ${fresh.k}`}, and tested whether it has groups at all. ` +
        `A ${noun.one} counted as replicated if there were groups, its Jaccard similarity (Hennig 2007) with a fresh ${noun.one}, or with the parts into which it was divided, was at least ${LEAST_STABILITY}, it was not merged with another, its profile had moved less than half the way to the next ${noun.one}, and no single variable had changed in it by ${LARGE_CHANGE} standard deviations beyond chance.`,
    `Shares have Wilson intervals${second.weighted ? ', under the sampling weights and at the effective sample size' : ''}, and variables were compared by standardized differences.`,
    outcomes.length > 0 &&
      "The outcome models were repeated with the saved model's labels, and the two cohorts' coefficients were compared by Wald tests.",
    outcomes.some(({ corrected }) => corrected) &&
      'Classification error was corrected for by the three-step BCH method (Bolck et al. 2004; Vermunt 2010), with the class shares estimated again in the second cohort.',
  ].filter((sentence) => typeof sentence === 'string');
}
