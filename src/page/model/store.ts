// All that the page shows. The view is drawn again from it after every change.
import type { Catalog, Sequel, Source, Typed } from '../messages.js';
import type { Dataset, Run } from './runs.js';
import type { Settings } from './settings.js';

/** Where on the page some work was asked for, and so where its progress and its error are shown. */
export type Place = 'data' | 'run' | 'results' | Sequel;

export interface Activity {
  place: Place;
  state: 'busy' | 'failed' | 'cancelled';
  message: string;
  fraction?: number;
}

export type Tab = 'report' | 'calculator' | 'compare' | Sequel | 'command';

export interface State {
  catalog?: Catalog;
  /** The file that was chosen, even if it could not be read. */
  source?: Source;
  reading: Typed;
  dataset?: Dataset;
  settings?: Settings;
  /** The report's options that hold for every run of these data. */
  wording: Typed;
  /** For characters of the PNG figures that the page's fonts lack. */
  font?: File;
  runs: Run[];
  /** The number of the run on view. */
  shown?: number;
  tab: Tab;
  activity?: Activity;
}

export let state: State = { reading: {}, wording: {}, runs: [], tab: 'report' };
let listener: (() => void) | undefined;

export function subscribe(onChange: () => void): void {
  listener = onChange;
}

export function update(change: Partial<State>): void {
  state = { ...state, ...change };
  listener?.();
}

export function changeSettings(change: Partial<Settings>): void {
  if (state.settings) update({ settings: { ...state.settings, ...change } });
}

export const changeOptions = (change: Typed): void =>
  changeSettings({ typed: { ...state.settings?.typed, ...change } });
export const shownRun = (): Run | undefined => state.runs.find(({ number }) => number === state.shown);
export const isBusy = (): boolean => state.activity?.state === 'busy';
