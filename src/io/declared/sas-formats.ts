// Which of SAS's formats show a number as a date or a time. Both of its kinds of file name them.
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { SINCE_1960, type TimeScale } from './data-file.js';

const MOMENT = /^(DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]+|NLDATM[A-Z]*|(IS|[BE])8601(D[TXZN]|LX))$/;
const CLOCK = /^(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIM[A-Z]*|(IS|[BE])8601(T[MXZ]|LZ))$/;
const DATE =
  /^(DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|JULIAN|WEEKDAT[EX]|WORDDAT[EX]|MINGUO|NENGO|NLDATE[A-Z]*|EURDF(DD|DE|MY|WDX|WKX)|(IS|[BE])8601DA)$/;

export function sasTimeScale(format: string): TimeScale | undefined {
  const name = format.toUpperCase().replace(/[\d.]*$/, '');
  if (CLOCK.test(name)) return { kind: 'clock', epoch: 0, unit: 1000 };
  if (MOMENT.test(name)) return { kind: 'moment', epoch: SINCE_1960, unit: 1000 };
  return DATE.test(name) ? { kind: 'date', epoch: SINCE_1960, unit: DAY_MILLISECONDS } : undefined;
}
