// What is checked of new subjects' visits.
import type { Clock } from '../data/clock.js';
import { sumOf } from '../data/sum.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { counted, show } from '../runtime/words.js';

export function checkClock({ time, dates }: Clock, holdsDates: boolean): void {
  if (dates !== holdsDates)
    throw new LacunaError(
      'invalid-data',
      `Column ${show(time)} held ${dates ? 'dates' : 'numbers'} when the model was fitted, and must again.`,
    );
}

export function extrapolationWarning(times: Float64Array[], [first, last]: number[], how: string): Warning[] {
  const beyond = sumOf(
    times.map((ofResponse) => ofResponse.filter((each) => each < first || each > last).length),
  );
  const message = `The curves were ${how} for ${counted(beyond, 'visit')} outside the times that the model was fitted to.`;
  return beyond > 0 ? [{ code: 'extrapolated', message }] : [];
}
