// Columns that say where or when a subject was sampled, or to what treatment they were assigned.
import { distinctCells } from '../../data/encoding.js';
import { foldLevel } from '../../data/similar-levels.js';
import type { Column, Value } from '../../data/table.js';
import { anyOf, consistsOf, mentions } from './names.js';

export type Grouping = 'stratum' | 'sampling-unit' | 'site' | 'survey-wave' | 'arm';

const TAGS = '\\d+ id no nr num number code cd name study trial';
const TAG = anyOf(TAGS);
const STRATUM = anyOf('[a-z]{0,6}strat(a|um)(id)? (p|v|var|sdmv)?strat? ststr varstr vestr');
const UNIT = anyOf('[a-z]{0,6}psu(id)? secu');
const CLUSTER = anyOf('(cluster|clust|school|sch|household|hh|village|classroom)(id)?');
const CLUSTER_FILLER = anyOf(`${TAGS} sampling survey`);
const SITE = anyOf('(site|centre|center|clinic|hospital|hosp|practice|facility|institution|inst)(id|no)?');
const SITE_FILLER = anyOf(`${TAGS} recruiting recruitment enrolling gp`);
const WAVE = anyOf('(survey|svy)(yr|year) sddsrvyr cycle wave batch');
const ARM = anyOf(
  'arm (act)?armcd actarm trt[pa]?n? treat treatment tx rx randomi[sz](ed|ation) allocation intervention',
);
const ARM_FILLER = anyOf(`${TAGS} group grp assigned planned actual rand p a pn an`);
const CONTROL_ARM = /^(placebo|sham|usual care|standard care|tau|wait-?list)\b/;
const MOST_ARMS = 6;

/** The values of a column that could be codes: text or whole numbers, each shared by two rows on average. */
function codesIn(column: Column, rowCount: number): readonly Value[] | undefined {
  const hasFractions = column.kind === 'number' && column.values.some((value) => value % 1 > 0);
  return hasFractions ? undefined : distinctCells(column, rowCount / 2);
}

function groupingNamed(words: string[]): Grouping | undefined {
  if (mentions(words, STRATUM)) return 'stratum';
  if (
    mentions(words, UNIT) ||
    consistsOf(words, CLUSTER, CLUSTER_FILLER) ||
    words.join(' ').endsWith('sampling unit')
  )
    return 'sampling-unit';
  if (consistsOf(words, SITE, SITE_FILLER)) return 'site';
  if (consistsOf(words, ARM, ARM_FILLER)) return 'arm';
  const joined = words.join('');
  return /^(survey|exam|interview)(yr|year|cycle|wave|round)$/.test(joined) || consistsOf(words, WAVE, TAG)
    ? 'survey-wave'
    : undefined;
}

/** Controls beside cases are a diagnosis, and beside the treated an arm. */
function namesArms(levels: readonly Value[]): boolean {
  const has = (pattern: RegExp) => levels.some((level) => pattern.test(foldLevel(level)));
  return has(CONTROL_ARM) || (has(/^control/) && has(/^(treat|intervention|active|drug|experimental)/));
}

export function groupingOf(column: Column, words: string[], rowCount: number): Grouping | undefined {
  if (column.kind === 'text' && column.levels.length <= MOST_ARMS && namesArms(column.levels)) return 'arm';
  const named = groupingNamed(words);
  const codes = named && codesIn(column, rowCount);
  if (!codes || codes.length < 2) return undefined;
  if (named === 'arm') return codes.length <= MOST_ARMS ? named : undefined;
  if (named === 'stratum' || mentions(words, UNIT) || words.includes('unit') || mentions(words, TAG))
    return named;
  // Without a word such as "id", "hospital" may count stays or say yes or no, "school" years, and "cycle" days.
  if (column.kind === 'text')
    return codes.some((code) => /^(no|false)$/.test(foldLevel(code))) ? undefined : named;
  if (words.some((word) => /^(site|centre|center|cluster|survey.*|wave|batch)$/.test(word))) return named;
  return named === 'site' && codes[0] !== 0 ? named : undefined;
}
