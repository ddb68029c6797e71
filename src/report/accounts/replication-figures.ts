// The figures of a replication.
import { type Context, foremost } from '../../drawing/context.js';
import { LOG_AXIS, SHARE_AXIS } from '../../drawing/axes.js';
import type { Figure } from '../../drawing/figure.js';
import { pairedDots, pairedLines } from '../../drawing/figures/cohorts.js';
import { measureName } from '../../outcome/wording.js';
import type { Estimate } from '../../replicate/effects.js';
import type { ComparedProfile, Replication } from '../../replicate/result.js';
import { effectLabel, outcomeTitle } from '../../replicate/tables.js';
import { featureName, verdictWord } from '../../replicate/words.js';
import { grouped } from '../../runtime/grouped.js';
import { capitalized } from '../../runtime/words.js';

const MOST_PROFILE_ROWS = 26;
// An interval beyond this is that of a separation, and would squeeze all others into a line.
const WIDEST_RATIO = 1e4;

export function shareFigure({ clusters }: Replication, names: string[]): Figure[] {
  const rows = clusters.map(({ cluster, first, second }) => ({
    name: `${names[cluster]}: ${verdictWord(clusters[cluster])}`,
    cluster,
    first: { ...first, estimate: first.share },
    second: { ...second, estimate: second.share },
  }));
  const caption =
    'Each share with its 95% confidence interval. The second cohort is labelled by the saved model.';
  return pairedDots(
    { name: 'shares', title: 'Shares in both cohorts', caption },
    [{ rows }],
    { ...SHARE_AXIS, label: 'Share', nice: true },
    0,
  );
}

export function profileFigure(
  { profiles, clusters }: Replication,
  names: string[],
  context: Context,
): Figure[] {
  const standard = ({ center, scale }: ComparedProfile, mean: number | null) =>
    mean === null || center === null ? null : { estimate: (mean - center) / scale };
  const sizes = (profile: ComparedProfile) =>
    [...profile.first, ...profile.second].map((mean) => standard(profile, mean)?.estimate ?? 0);
  const { shown, note } = foremost(
    profiles.filter(({ time, scale }) => time === null && scale > 0),
    MOST_PROFILE_ROWS,
    (profile) => Math.max(...sizes(profile).map(Math.abs)),
    `variables and levels on which the ${context.noun.many} differ most`,
    'profiles',
  );
  const panels = clusters.map((each, cluster) => ({
    heading: `${names[cluster]}: ${verdictWord(each)}`,
    rows: shown.map((profile) => ({
      name: featureName({ ...profile, column: context.labelOf(profile.column) }),
      cluster,
      first: standard(profile, profile.first[cluster]),
      second: standard(profile, profile.second[cluster]),
    })),
  }));
  const all = [0, ...shown.flatMap(sizes)];
  const x = { label: 'Standard deviations', domain: [Math.min(...all), Math.max(...all)], nice: true };
  const caption = `How far each ${context.noun.one}'s mean lies from the first cohort's overall mean. The second cohort is labelled by the saved model, which makes the profiles somewhat alike even where a ${context.noun.one} is not real.${note}`;
  return pairedDots({ name: 'profiles', title: 'Profiles in both cohorts', caption }, panels, x, 0);
}

export function curveFigure({ profiles, fresh }: Replication, names: string[], context: Context): Figure[] {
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
  const caption = `Each saved ${context.noun.one}'s curve at round times, and that of the fresh ${context.noun.many} that match it best.`;
  return pairedLines(
    { name: 'curves', title: 'Trajectories in both cohorts', caption },
    measures,
    context.labelOf(time),
    names,
  );
}

export function outcomeFigures(
  { outcomes, incidence }: Replication,
  names: string[],
  context: Context,
): Figure[] {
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
      title: outcomeTitle(compared, { ...context, groups: names }),
      caption: `Each ${measure}, with its 95% confidence interval.`,
    };
    return pairedDots(
      words,
      [{ rows }],
      {
        ...(isRatio ? LOG_AXIS : { nice: true }),
        label: capitalized(measure) + (isRatio ? ' (log scale)' : ''),
      },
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
