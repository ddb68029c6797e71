// What a word for a visit says: "baseline", "3mo", "Week 12", "V2".

/** In minutes. A month is a twelfth of a year of 365.25 days. */
export const UNIT_LENGTHS = { minute: 1, hour: 60, day: 1440, week: 10_080, month: 43_830, year: 525_960 };
export type TimeUnit = keyof typeof UNIT_LENGTHS;

/** The stages of a study, in their order. */
const STAGE_WORDS = {
  screening: 'screening|screen|scr|run ?in',
  baseline:
    'base ?line|base|bl|bsl|pre(?: ?(?:test|treatment|tx|op|intervention))?|before|intake|admission|enroll?ment|randomi[sz]ation',
  middle: 'mid(?: ?(?:test|treatment|tx|point))?|during|interim',
  end: 'post(?: ?(?:test|treatment|tx|op|intervention))?|after|end ?of ?treatment|end(?: ?point)?|eot|discharge',
  followUp: 'follow ?up|fup?',
  last: 'final|last|end ?of ?study|eos|exit',
};
export type Stage = keyof typeof STAGE_WORDS;
export const STAGES = Object.keys(STAGE_WORDS) as Stage[];

export type Occasion =
  /** `letter` marks a unit of one letter: w may be a wave, and m a minute. */
  | { kind: 'time'; value: number; unit: TimeUnit; letter: boolean }
  /** A numbered visit, as V2 or wave 3. */
  | { kind: 'visit'; value: number }
  | { kind: 'number'; value: number }
  /** `value` tells fu1 from fu2. */
  | { kind: 'stage'; stage: Stage; value: number };

const UNIT_WORDS: Record<TimeUnit, string> = {
  minute: 'minutes?|mins?',
  hour: 'hours?|hrs?|h',
  day: 'days?|d',
  week: 'weeks?|wks?|w',
  month: 'months?|mnths?|mths?|mons?|mos?|m',
  year: 'years?|yrs?|y',
};
const UNIT = Object.values(UNIT_WORDS).join('|');
const STAGE = Object.values(STAGE_WORDS).join('|');
const NUMBER = '-?\\d+(?:\\.\\d+)?';
const VISIT = 'visit|vis|wave|time ?point|time|tp|round|session|cycle|occasion|assessment|t|v';

const whole = (pattern: string) => new RegExp(`^(?:${pattern})$`);
const UNIT_PATTERNS = Object.entries(UNIT_WORDS).map(
  ([unit, words]) => [unit as TimeUnit, whole(words)] as const,
);
const STAGE_PATTERNS = STAGES.map(
  (stage) => [stage, whole(`(?:${STAGE_WORDS[stage]})(?: ?(\\d+))?`)] as const,
);
const BARE_NUMBER = whole(NUMBER);
const NUMBERED_VISIT = whole(`(?:${VISIT}) ?(${NUMBER})`);
// "Visit 3, month 6" and "6 month follow-up" are at 6 months, but "3 months before" is not at 3.
const ASIDE = `(?:${VISIT}) ?\\d+|visit|at|${STAGE_WORDS.end}|${STAGE_WORDS.followUp}`;
const TIME = whole(`(?:(?:${ASIDE}) ?)?(?:(${NUMBER}) ?(${UNIT})|(${UNIT}) ?(${NUMBER}))(?: ?(?:${ASIDE}))?`);
const NAMED_VISIT = whole(`(?:(?:${VISIT}) ?\\d+ |at )?(${STAGE})(?: visit)?`);
const LONGEST = 60;

export const unitCalled = (word: string): TimeUnit | undefined =>
  UNIT_PATTERNS.find(([, pattern]) => pattern.test(word.toLowerCase()))?.[0];

/** In lower case, with single spaces for all that parts its words. A hyphen that joins two words is no minus sign. */
function plainWords(label: string): string {
  return label
    .toLowerCase()
    .replaceAll('−', '-')
    .replace(/(?<=[a-z\d])-|-(?!\d)|(?<!\d)\.|\.(?!\d)|[_()/:]|,(?!\d)/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

export function readOccasion(label: string): Occasion | undefined {
  // "Day-1" is the day before the first in some trials, and the first in others.
  if (label.length > LONGEST || /^day-\d/i.test(label)) return undefined;
  const text = plainWords(label);
  if (BARE_NUMBER.test(text)) return { kind: 'number', value: Number(text) + 0 };
  const visit = NUMBERED_VISIT.exec(text);
  if (visit) return { kind: 'visit', value: Number(visit[1]) + 0 };
  const time: (string | undefined)[] | null = TIME.exec(text);
  const word = time?.[2] ?? time?.[3] ?? '';
  const unit = unitCalled(word);
  if (time && unit)
    return { kind: 'time', value: Number(time[1] ?? time[4]) + 0, unit, letter: word.length === 1 };
  const name = NAMED_VISIT.exec(text)?.[1] ?? text;
  for (const [stage, pattern] of STAGE_PATTERNS) {
    const match: (string | undefined)[] | null = pattern.exec(name);
    if (match) return { kind: 'stage', stage, value: Number(match[1] ?? 0) };
  }
  return undefined;
}

export const isBaseline = (occasion: Occasion | undefined): boolean =>
  occasion?.kind === 'stage' && occasion.stage === 'baseline' && occasion.value === 0;

/** Equal for two spellings of one occasion, as "3mo" and "Month 3". */
export function occasionKey(label: string): string {
  const occasion = readOccasion(label);
  if (!occasion) return label.trim().toLowerCase();
  if (occasion.kind === 'time') return `${occasion.value} ${occasion.unit}`;
  return `${occasion.kind === 'stage' ? occasion.stage : occasion.kind} ${occasion.value}`;
}
