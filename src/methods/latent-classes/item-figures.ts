// The item-response probabilities: lines for items of two levels, and stacked bars for the others.
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { Kit } from '../../drawing/index.js';
import { isYes } from '../../result/naming.js';
import { grouped } from '../../runtime/grouped.js';
import type { LatentClassesResult } from './latent-classes.js';

const NAME = 'item-probabilities';

export function itemFigures(
  { parameters, model }: LatentClassesResult,
  context: Context,
  kit: Kit,
): Figure[] {
  const shares = parameters.find(({ column }) => column === null)?.estimates ?? [];
  const classes = kit.withShares(context.groups, shares);
  const items = grouped(
    parameters.filter(({ parameter }) => parameter === 'probability'),
    ({ column }) => String(column),
  );
  // Of two levels one says it all: yes, however the file codes it, or else the second.
  const answers = items
    .filter(({ length }) => length === 2)
    .map((both) => both.find(({ level }) => isYes(level ?? '')) ?? both[1]);
  const levels = [...new Set(answers.map(({ level }) => String(level)))];
  const lines = kit.profileLines(
    {
      name: NAME,
      title: 'Item probabilities by class',
      caption: `The estimated probability of the answer in each class. ${kit.SHARES_NOTE}`,
    },
    answers.map(({ column, level, estimates, lower, upper }) => ({
      name: context.labelOf(String(column)) + (levels.length > 1 ? `: ${String(level)}` : ''),
      values: estimates,
      lower,
      upper,
    })),
    classes,
    { domain: [0, 1], label: `Probability of the answer${levels.length > 1 ? '' : ` “${levels[0]}”`}` },
  );
  const ordinal = new Set(model.columns.filter(({ kind }) => kind === 'ordinal').map(({ name }) => name));
  const bars = kit.stackedBars(
    {
      name: lines.length > 0 ? 'level-probabilities' : NAME,
      title: `Item probabilities by class${lines.length > 0 ? ', for items of several levels' : ''}`,
      caption: `The estimated probability of each answer in each class. ${kit.SHARES_NOTE}`,
    },
    items
      .filter(({ length }) => length !== 2)
      .map((rows) => {
        const column = String(rows[0].column);
        const isOrdered = ordinal.has(column);
        const fitted = rows.map(({ level }) => level ?? '');
        const shown = isOrdered ? fitted : context.inOrder(column, fitted);
        const shares = shown.map((level) => rows[fitted.indexOf(level)].estimates);
        return { name: context.labelOf(column), levels: shown.map(String), isOrdered, shares };
      }),
    classes,
  );
  return [...lines, ...bars];
}
