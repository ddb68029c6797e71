// The finding, in words that a clinician could read.
import { sumOf } from '../data/sum.js';
import type { Clustering } from '../methods/clustering.js';
import type { TrajectoriesResult } from '../methods/trajectories/cluster-trajectories.js';
import { imputationsLine, missingLine, momentOf, unsureLine, verdictOf } from '../methods/wording.js';
import { counted, figure, percent } from '../runtime/words.js';
import { type Context, type Reportable, groupNames } from './subject.js';
import { standardProfiles } from './standard-profiles.js';

// In standard deviations: Cohen's small effect.
const NOTABLE = 0.2;
const MOST_TRAITS = 3;

export interface Finding {
  headline: string;
  /** One per group. */
  groups: string[];
  paragraphs: string[];
}

function traits(result: Clustering): string[] {
  const rows = standardProfiles(result);
  return result.sizes.map((_, c) => {
    const side = (word: string, sign: number) => {
      const marked = rows
        .map(({ name, values }) => ({ name, distance: sign * (values[c] ?? 0) }))
        .filter(({ distance }) => distance >= NOTABLE)
        .sort((a, b) => b.distance - a.distance);
      const more = marked.length > MOST_TRAITS ? ` and ${marked.length - MOST_TRAITS} more` : '';
      return marked.length > 0
        ? [
            `${word} average in ${marked
              .slice(0, MOST_TRAITS)
              .map(({ name }) => name)
              .join(', ')}${more}`,
          ]
        : [];
    };
    return [...side('above', 1), ...side('below', -1)].join('; ') || 'near the average throughout';
  });
}

function courseWords({ curves, model }: TrajectoriesResult, context: Context): string[] {
  return curves.map(({ time, fitted }) => {
    const stops = [0, time.length >> 1, time.length - 1].map(
      (at) => `${figure(fitted[at])} at ${momentOf(model, time[at])}`,
    );
    return `${context.labelOf(model.response)} is ${stops[0]}, ${stops[1]} and ${stops[2]}`;
  });
}

export function findingOf(result: Reportable, context: Context): Finding {
  if (result.method === 'impute') {
    const headline = imputationsLine('Drew', result.tables.length, result.imputer);
    return { headline, groups: [], paragraphs: [missingLine(result.missingness)] };
  }
  const total = sumOf(result.sizes);
  const words = result.method === 'clusterTrajectories' ? courseWords(result, context) : traits(result);
  const groups = groupNames(result).map((name, c) => {
    const size = result.sizes[c];
    return `${name}, ${counted(size, 'subject')} (${percent(size / total)})${size > 0 && c < result.k ? `: ${words[c]}` : ''}.`;
  });
  const gaps = 'missingness' in result ? ` ${missingLine(result.missingness)}` : '';
  return { headline: verdictOf(result), groups, paragraphs: [result.reason, unsureLine(result) + gaps] };
}
