// A time to an event, and the flag that says whether it ended in the event or was censored.
import { distinctCells } from '../../data/encoding.js';
import { scanColumn } from '../../data/scan.js';
import { foldLevel } from '../../data/similar-levels.js';
import type { Column, NumberColumn } from '../../data/table.js';
import { anyOf, consistsOf, mentions, wordsOf } from './names.js';

const ENDPOINTS =
  'os pfs dfs rfs efs surv survival vital relapse recurrence progression fu follow up followup';
const FILLERS = `${ENDPOINTS} \\d+ of to at in is overall last total obs observed flag ind indicator`;
const DEATHS = 'died dead deaths? deceased mortality mortstat cnsr cens censor censored censoring';
const DEATH = anyOf(DEATHS);
const EVENT = anyOf(
  `${DEATHS} events? status fustat outcome failure relapse recurrence progression os pfs dfs`,
);
const EVENT_FILLER = anyOf(FILLERS);
const FATE = anyOf('dead died deceased alive censored');
const TIMES = 'times? t years? yrs? months? mos? weeks? days? duration';
const TIME = anyOf(`${TIMES} aval fu os pfs dfs surv survival followup follow`);
const TIME_FILLER = anyOf(`${FILLERS} ${DEATHS} event exit person`);
const PLAINLY_FOLLOW_UP =
  /^((fu|followup|surv|survival|os|pfs|dfs|event|person)(time|years|yrs|months|days)|tte|permth(int|exm)|(time|days|months|years)to(death|event|relapse|progression))$/;
const AGE_AT = /^(age(at)?(entry|exit|death|event|end|censoring|last[a-z]*)|(entry|exit)(age|time)?)$/;
const AFFIX = anyOf('(time|t|years|yrs|months|weeks|days)(to)? age(at)?');
// An event may have competing causes.
const MOST_FATES = 4;
const FEWEST_TIMES = 8;

function isFlag(column: Column, most: number): boolean {
  return (distinctCells(column, most)?.length ?? 0) >= 2;
}

function isDuration(column: Column): column is NumberColumn {
  return (
    column.kind === 'number' && !distinctCells(column, FEWEST_TIMES) && scanColumn(column.values).min >= 0
  );
}

/** As `relapse` beside `relapse_time`. Years of smoking differ from such a time in being 0 or empty for the others. */
function flagOfTime(time: Column, words: string[], byName: Map<string, Column>): Column | undefined {
  const joined = words.join('');
  for (let cut = 1; cut < joined.length; cut++) {
    const [head, tail] = [joined.slice(0, cut), joined.slice(cut)];
    const flag = AFFIX.test(head) ? byName.get(tail) : AFFIX.test(tail) ? byName.get(head) : undefined;
    if (flag && isFlag(flag, 2) && isDuration(time))
      return time.values.filter((value) => value > 0).length > 0.95 * time.values.length ? flag : undefined;
  }
  return undefined;
}

/** A name such as "years" or "status" counts only beside its counterpart. */
export function findFollowUp(columns: readonly Column[]): { times: Column[]; events: Column[] } {
  const named = columns.map((column) => ({ column, words: wordsOf(column.name) }));
  const tellsFate = (column: Column) =>
    column.kind === 'text' && column.levels.slice(0, MOST_FATES).some((level) => FATE.test(foldLevel(level)));
  const flags = named.filter(
    ({ column, words }) =>
      (consistsOf(words, EVENT, EVENT_FILLER) || tellsFate(column)) && isFlag(column, MOST_FATES),
  );
  const times = named
    .filter(
      ({ column, words }) =>
        (PLAINLY_FOLLOW_UP.test(words.join('')) ||
          (flags.length > 0 && (consistsOf(words, TIME, TIME_FILLER) || AGE_AT.test(words.join(''))))) &&
        isDuration(column),
    )
    .map(({ column }) => column);
  const events = flags
    .filter(({ column, words }) => times.length > 0 || mentions(words, DEATH) || tellsFate(column))
    .map(({ column }) => column);

  const byName = new Map(named.map(({ column, words }) => [words.join(''), column]));
  for (const { column, words } of named) {
    const flag = flagOfTime(column, words, byName);
    if (!flag) continue;
    times.push(column);
    events.push(flag);
  }
  return { times, events };
}
