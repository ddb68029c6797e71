// Tests of the shape of a value that was read from JSON.
import { isRecord } from '../../runtime/options.js';

export type Test = (value: unknown) => boolean;
export const within =
  (least: number, most = 1e150): Test =>
  (value) =>
    typeof value === 'number' && value >= least && value <= most;
export const [finite, positive, chance] = [within(-1e150), within(1e-300), within(0, 1)];
export const text: Test = (value) => typeof value === 'string';
export const flag: Test = (value) => typeof value === 'boolean';
export const cell: Test = (value) => text(value) || flag(value) || finite(value);
export const among =
  (choices: readonly unknown[]): Test =>
  (value) =>
    choices.includes(value);
export const nullOr =
  (test: Test): Test =>
  (value) =>
    value === null || test(value);
export const list =
  (item: Test, least = 1, most = Infinity): Test =>
  (value) =>
    Array.isArray(value) && value.length >= least && value.length <= most && Array.from(value).every(item);
export const exactly = (length: number, item: Test) => list(item, length, length);
export const shaped =
  (fields: Record<string, Test>): Test =>
  (value) =>
    isRecord(value) && Object.entries(fields).every(([name, test]) => test(value[name]));
export const distinct =
  (test: Test): Test =>
  (value) =>
    test(value) && new Set(value as unknown[]).size === (value as unknown[]).length;
