// The verdict on each saved cluster. docs/replicate.md has the rule.
import { sumOf } from '../data/sum.js';
import type { Noun } from '../result/noun.js';
import { counted, listed, percent, showAll } from '../runtime/words.js';
import { LEAST_STABILITY } from '../validate/cluster-stability.js';
import { type ClassVerdict, standsForClasses } from '../verdict/classes.js';
import { type Change, changeInWords } from './large-change.js';
import { MOST_DRIFT, type Match, type Matching } from './match.js';
import type { Share } from './shares.js';

const VERDICTS = {
  confirmed: true,
  split: true,
  absent: false,
  merged: false,
  changed: false,
  scattered: false,
  'no-groups': false,
  'has-groups': false,
  'too-small': null,
  untested: null,
  'measured-differently': null,
};
export type Finding = keyof typeof VERDICTS;

export interface Verdict {
  replicated: boolean | null;
  finding: Finding;
  reason: string;
}

export interface Evidence {
  /** By saved cluster. */
  first: Share[];
  second: Share[];
  /** The effective subjects of each cohort. */
  subjects: { first: number; second: number };
  /** Whether each cohort shows groups; null if it cannot tell. */
  hadGroups: boolean | null;
  hasGroups: boolean | null;
  /** Absent without a fresh fit. */
  matching?: Matching;
  /** The columns whose change makes the labels untrustworthy. */
  distorted: string[];
  noun: Noun;
}

/** A cluster's absence means something if the first cohort's share would give it so many subjects. */
export const LEAST_EXPECTED = 20;
/** The fewest subjects that make a class. */
export const LEAST_FOUND = 10;
// Of its share in the first cohort: what strays from other clusters leave a cluster that is absent.
const STRAYS = 1 / 3;
// Of a fresh cluster: the most that may be another saved cluster, taken in whole.
const MOST_ABSORBED = 0.2;
// A cohort below both of these may fail to tell groups apart only for want of subjects.
const FOR_POWER = { subjects: 500, ofFirst: 0.75 };

interface Tested {
  k: number;
  structure?: { found: boolean | null } | null;
  verdict?: ClassVerdict | null;
}

export function showsGroups({ k, structure, verdict }: Tested): boolean | null {
  if (verdict && k > 1 && standsForClasses(verdict)) return true;
  if (verdict) return verdict.kind === 'none' ? false : null;
  const found = structure?.found ?? null;
  return k > 1 ? found : found ? null : false;
}

const verdict = (finding: Finding, reason: string): Verdict => ({
  replicated: VERDICTS[finding],
  finding,
  reason,
});

const isAbsent = ({ first, second }: Evidence, c: number) => second[c].share < STRAYS * first[c].share;

function absence({ first, second, noun }: Evidence, c: number): Verdict {
  return verdict(
    'absent',
    `Only ${percent(second[c].share)} of the second cohort get its label, against ${percent(first[c].share)} of the first, and they form no ${noun.one} of their own.`,
  );
}

function changedIn(change: Change, { noun }: Evidence): Verdict {
  return verdict(
    'changed',
    `Those who get its label belong to a ${noun.one} in which ${changeInWords(change)}.`,
  );
}

/** A fit that has to cut a cohort without groups may well cut it where the first fit did, so its clusters count for nothing. */
function withoutGroups(evidence: Evidence, c: number, match: Match): Verdict {
  const { nearest, jaccard, driftOfAll, changeOfAll } = match;
  const { first, hadGroups, hasGroups, noun } = evidence;
  if (isAbsent(evidence, c)) return absence(evidence, c);
  const isAlone = first.every((_, other) => other === c || isAbsent(evidence, other));
  if (isAlone && first.length > 1 && driftOfAll <= MOST_DRIFT)
    return changeOfAll
      ? changedIn(changeOfAll, evidence)
      : verdict(
          'confirmed',
          `The second cohort shows no groups, and as a whole has the profile of this ${noun.one}.`,
        );
  const sameCut =
    nearest.length === 1 && jaccard >= LEAST_STABILITY
      ? ` The fresh fit makes the same cut (Jaccard ${jaccard.toFixed(2)}), but would in any population of that shape.`
      : '';
  if (hasGroups === null)
    return verdict('untested', `The second cohort cannot tell whether it has groups at all.${sameCut}`);
  if (first.length === 1) return verdict('confirmed', 'The second cohort shows no groups either.');
  const lack =
    hadGroups === false
      ? 'Neither cohort shows evidence of groups.'
      : 'The second cohort shows no evidence of groups.';
  const otherCut =
    nearest.length > 1
      ? ` The fresh fit cuts this ${noun.one} into ${nearest.length} parts.`
      : ` No fresh ${noun.one} has the same subjects (Jaccard ${jaccard.toFixed(2)}).`;
  return verdict('no-groups', lack + (sameCut || otherCut));
}

function amongGroups(evidence: Evidence, c: number, { overlap, matches, unlike }: Matching): Verdict {
  const { parts, nearest, jaccard, drift, change } = matches[c];
  const { noun } = evidence;
  const similarity = `Jaccard ${jaccard.toFixed(2)}`;
  const inNearest = overlap.map((row) => sumOf(nearest.map((f) => row[f])));
  const absorbed = [...overlap.keys()].filter(
    (other) =>
      other !== c &&
      !isAbsent(evidence, other) &&
      inNearest[other] > sumOf(overlap[other]) / 2 &&
      inNearest[other] > MOST_ABSORBED * sumOf(inNearest),
  );
  if (overlap.length === 1 && parts.length > 1)
    return verdict(
      'has-groups',
      `The first cohort was one class, but the second has ${parts.length} within it.`,
    );
  const isFound = parts.length > 0 && jaccard >= LEAST_STABILITY && absorbed.length === 0;
  if (isFound && !change)
    return parts.length === 1
      ? verdict('confirmed', `The fresh fit finds it again (${similarity}).`)
      : verdict(
          'split',
          `The fresh fit finds it again, divided into ${parts.length} ${noun.many} (${similarity} with their union).`,
        );
  if (!isFound && isAbsent(evidence, c)) return absence(evidence, c);
  if (absorbed.length > 0)
    return verdict(
      'merged',
      `The fresh fit joins it with ${absorbed.length > 1 ? noun.many : noun.one} ${listed(absorbed.map(String))} (${similarity}).`,
    );
  const hasItsSubjects = jaccard >= LEAST_STABILITY || unlike.includes(nearest[0]);
  if (change && hasItsSubjects) return changedIn(change, evidence);
  if (drift > MOST_DRIFT && hasItsSubjects)
    return verdict(
      'changed',
      `Those who get its label belong to a ${noun.one} with another profile, ${percent(drift)} as far from it as the next saved ${noun.one} is.`,
    );
  return verdict(
    'scattered',
    `No ${noun.one} of the fresh fit has the same subjects (${similarity} at best, where ${LEAST_STABILITY} is needed).`,
  );
}

/** Whether those who get a cluster's label are strays or another class, whose outcomes say nothing of it. */
export const isMislabelled = ({ finding }: Verdict): boolean =>
  ['absent', 'changed', 'measured-differently'].includes(finding);

export function judgeCluster(evidence: Evidence, c: number): Verdict {
  const { first, second, subjects, matching, hasGroups, distorted } = evidence;
  const expected = first[c].share * subjects.second;
  const tooFew = `The second cohort is too small to tell: the first cohort's share would give it about ${counted(Math.round(expected), 'subject')}, and ${second[c].subjects} ${second[c].subjects === 1 ? 'has' : 'have'} its label.`;
  if (!matching) return verdict('too-small', tooFew);
  const found = hasGroups
    ? amongGroups(evidence, c, matching)
    : withoutGroups(evidence, c, matching.matches[c]);
  if (found.replicated && second[c].subjects < LEAST_FOUND) return verdict('too-small', tooFew);
  if (distorted.length > 0 && found.finding !== 'confirmed')
    return verdict(
      'measured-differently',
      `It cannot be judged, since ${showAll(distorted)} ${distorted.length > 1 ? 'differ' : 'differs'} too much between the cohorts.`,
    );
  if (found.replicated && (hasGroups || first.length > 1)) return found;
  if (expected < LEAST_EXPECTED) return verdict('too-small', tooFew);
  // What is left rests on finding no groups, or too few.
  const isWeak = subjects.second < Math.min(FOR_POWER.subjects, FOR_POWER.ofFirst * subjects.first);
  return isWeak && !['absent', 'changed', 'has-groups'].includes(found.finding)
    ? verdict(
        'too-small',
        `${found.reason} With so many fewer subjects than the first, the second cohort is too small to tell.`,
      )
    : found;
}
