// Which of SAS's formats show a number as a date or a time. Both of its kinds of file name them.
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { show } from '../../runtime/words.js';
import { type DataFile, SINCE_1960, type TimeScale } from './data-file.js';

const MOMENT =
  /^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM[A-Z]*|(IS|[BE])8601(D[TXZN]|LX))$/;
const CLOCK = /^(TIME|TIMEAMPM|HHMM|HOUR|MMSS|NLTIM(E|AP)|(IS|[BE])8601(T[MXZ]|LZ))$/;
const DATE =
  /^(DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|JULIAN|WEEKDAT[EX]|WORDDAT[EX]|MINGUO|NENGO|NLDATE[A-Z]*|EURDF(DD|DE|MY|WDX|WKX)|(IS|[BE])8601DA)$/;

// These show a part of a date or a time, which is not the number that is stored.
const PART_OF_DATE = /^(YEAR|QTRR?|MONTH|MONNAME|WEEK[UVW]|WEEKDAY|DOWNAME|DAY|JULDAY)$/;
const PART_OF_MOMENT = 'TOD';

const withoutWidth = (format: string) => format.toUpperCase().replace(/[\d.]*$/, '');

export function sasTimeScale(format: string): TimeScale | undefined {
  const name = withoutWidth(format);
  if (CLOCK.test(name)) return { kind: 'clock', epoch: 0, unit: 1000 };
  if (MOMENT.test(name)) return { kind: 'moment', epoch: SINCE_1960, unit: 1000 };
  return DATE.test(name) ? { kind: 'date', epoch: SINCE_1960, unit: DAY_MILLISECONDS } : undefined;
}

/** For the columns that stay numbers, as in R's haven, though SAS shows something else. */
export function timeAsNumberWarnings(columns: { name: string; format: string }[]): DataFile['warnings'] {
  return columns.flatMap(({ name, format }) => {
    const shown = withoutWidth(format);
    if (shown !== PART_OF_MOMENT && !PART_OF_DATE.test(shown)) return [];
    const unit = shown === PART_OF_MOMENT ? 'seconds since midnight or since 1960' : 'days since 1960';
    const message = `Column ${show(name)} is read as it is stored, in ${unit}, and not as SAS shows it in the format ${shown}. If that part is meant, compute it as a column of its own.`;
    return { code: 'time-as-number', message, column: name };
  });
}
