// The report's options. Names and a reference belong to the groups of one run, and the rest to the data.
import type { Typed } from '../messages.js';
import { type Run, isFit } from './runs.js';
import { typedIn } from './settings.js';
import { state } from './store.js';

const OF_ONE_RUN = ['clusterNames', 'reference'];

const partOf = (drawing: Typed, isOfOneRun: boolean) =>
  Object.fromEntries(Object.entries(drawing).filter(([name]) => OF_ONE_RUN.includes(name) === isOfOneRun));

export const sharedPart = (drawing: Typed): Typed => partOf(drawing, false);
export const currentWording = (): Typed => typedIn(state.catalog?.drawing ?? [], state.wording);

export const isOfOpenData = (run: Run): boolean =>
  isFit(run) && run.dataset.source.serial === state.source?.serial;

/** What a run's report would be drawn with now. */
export function wantedDrawing(run: Run): Typed {
  return isOfOpenData(run) ? { ...currentWording(), ...partOf(run.drawing, true) } : run.drawing;
}
