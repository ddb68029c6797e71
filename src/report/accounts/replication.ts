import { type Context, foremost } from '../../drawing/context.js';
import { LOG_AXIS, SHARE_AXIS } from '../../drawing/draw.js';
import type { Figure } from '../../drawing/figure.js';
import { pairedDots, pairedLines } from '../../drawing/figures/cohorts.js';
import type { Estimate } from '../../replicate/effects.js';
import type { ComparedProfile, Replication } from '../../replicate/result.js';
import {
  cohortTables,
  comparedOutcomeTables,
  effectLabel,
  measureName,
  outcomeTitle,
} from '../../replicate/tables.js';
import {
  clusterSentences,
  featureName,
  findingSentences,
  headline,
  methodSentences,
  savedNames,
  verdictWord,
} from '../../replicate/words.js';
import { grouped } from '../../runtime/grouped.js';
import type { Account } from '../account.js';
import { paragraph, readSettings } from './shared.js';

const MOST_PROFILE_ROWS = 20;
// An interval beyond this is that of a separation, and would squeeze all others into a line.
const WIDEST_RATIO = 1e4;

function shareFigure({ clusters }: Replication, names: string[]): Figure[] {
  const rows = clusters.map(({ cluster, first, second }) => ({
    name: `${names[cluster]}: ${verdictWord(clusters[cluster])}`,
    cluster,
    first: { ...first, estimate: first.share },
    second: { ...second, estimate: second.share },
  }));
  const caption =
    "Each cluster's share, with its 95% interval. The second cohort is labelled by the saved model.";
  return pairedDots(
    { name: 'shares', title: 'Shares in both cohorts', caption },
    [{ rows }],
    { ...SHARE_AXIS, label: 'Share', nice: true },
    0,
  );
}

function profileFigure({ profiles, clusters }: Replication, names: string[]): Figure[] {
  const standard = ({ center, scale }: ComparedProfile, mean: number | null) =>
    mean === null || center === null ? null : { estimate: (mean - center) / scale };
  const sizes = (profile: ComparedProfile) =>
    [...profile.first, ...profile.second].map((mean) => standard(profile, mean)?.estimate ?? 0);
  const { shown, note } = foremost(
    profiles.filter(({ time, scale }) => time === null && scale > 0),
    MOST_PROFILE_ROWS,
    (profile) => Math.max(...sizes(profile).map(Math.abs)),
    'rows on which the clusters differ most',
  );
  const panels = clusters.map((each, cluster) => ({
    heading: `${names[cluster]}: ${verdictWord(each)}`,
    rows: shown.map((profile) => ({
      name: featureName(profile),
      cluster,
      first: standard(profile, profile.first[cluster]),
      second: standard(profile, profile.second[cluster]),
    })),
  }));
  const all = [0, ...shown.flatMap(sizes)];
  const x = { label: 'Standard deviations', domain: [Math.min(...all), Math.max(...all)], nice: true };
  const caption = `How far each cluster's mean lies from the first cohort's overall mean. The second cohort is labelled by the saved model, which makes the profiles somewhat alike even where a cluster is not real.${note}`;
  return pairedDots({ name: 'profiles', title: 'Profiles in both cohorts', caption }, panels, x, 0);
}

function curveFigure({ profiles, fresh }: Replication, names: string[], context: Context): Figure[] {
  const measures = grouped(
    profiles.filter(({ time }) => time !== null),
    ({ column }) => column,
  ).map((rows) => ({
    y: { label: context.labelOf(rows[0].column) },
    times: rows.map(({ time }) => Number(time)),
    first: names.map((_, c) => rows.map(({ first }) => first[c])),
    second: names.map((_, c) => rows.map(({ second }) => second[c])),
  }));
  const { time = 'time' }: { time?: string } = fresh?.settings ?? {};
  const caption =
    "Each saved cluster's curve at round times, and that of the fresh clusters that match it best.";
  return pairedLines(
    { name: 'curves', title: 'Trajectories in both cohorts', caption },
    measures,
    context.labelOf(time),
    names,
  );
}

function outcomeFigures({ outcomes, incidence }: Replication, names: string[], context: Context): Figure[] {
  const effects = outcomes.flatMap((compared, at) => {
    const isRatio = compared.family !== 'linear';
    const drawable = (effect: Estimate | null) =>
      !isRatio || ((effect?.lower ?? 0) > 1 / WIDEST_RATIO && (effect?.upper ?? Infinity) < WIDEST_RATIO)
        ? effect
        : null;
    const rows = compared.effects.map((each) => ({
      name: effectLabel(each, names),
      cluster: each.cluster,
      first: drawable(each.first),
      second: drawable(each.second),
    }));
    const measure = measureName(compared);
    const words = {
      name: `outcome-${at + 1}`,
      title: outcomeTitle(compared, names),
      caption: `Each ${measure}, with its 95% interval.`,
    };
    return pairedDots(
      words,
      [{ rows }],
      { ...(isRatio ? LOG_AXIS : { nice: true }), label: measure },
      Number(isRatio),
    );
  });
  if (!incidence) return effects;
  const words = {
    name: 'incidence',
    title: 'Cumulative incidence in both cohorts',
    caption: 'The risk of the event by each of a few round times, with the labels taken as true.',
  };
  const y = { ...SHARE_AXIS, label: 'Cumulative incidence', zero: true };
  return [...effects, ...pairedLines(words, [{ ...incidence, y }], context.labelOf(incidence.time), names)];
}

export function replicationAccount(result: Replication, context: Context): Account {
  const names = savedNames(result, context.groups);
  return {
    title: 'Replication in a second cohort',
    headline: headline(result),
    groups: clusterSentences(result, names),
    findings: findingSentences(result, names),
    exhibits: [
      {
        heading: 'The two cohorts',
        tables: cohortTables(result, names),
        figures: [
          ...shareFigure(result, names),
          ...profileFigure(result, names),
          ...curveFigure(result, names, context),
        ],
      },
      {
        heading: 'Outcomes',
        tables: comparedOutcomeTables(result, names),
        figures: outcomeFigures(result, names, context),
      },
    ],
    methods: [paragraph(...methodSentences(result), readSettings(result).software)],
  };
}
