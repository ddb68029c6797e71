// Validators for the fields of a model that was read from JSON.
import { MOST_CLUSTERS } from '../cluster/centers.js';
import { withScope } from '../runtime/memory.js';
import { isRecord } from '../runtime/rules.js';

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

export const whole =
  (least: number, most: number): Test =>
  (value) =>
    Number.isInteger(value) && within(least, most)(value);

export const fuzziness = within(1 + Number.EPSILON, 100);
export const scaling = (d: number) => shaped({ center: exactly(d, finite), scale: exactly(d, positive) });
export const square = (d: number) => exactly(d, exactly(d, finite));
export const centers = (d: number) => list(exactly(d, finite), 1, MOST_CLUSTERS);

export const definite =
  (d: number): Test =>
  (value) =>
    square(d)(value) &&
    withScope(
      (scope) => scope.kernels.cholesky(scope.floatsFrom((value as number[][]).flat()).pointer, d, d) > 0,
    );

/** Checks fields of a model in turn, so that a later test may rely on an earlier field. */
export type CheckFields = (fields: Record<string, Test>) => void;

export const ascending =
  (test: Test): Test =>
  (value) =>
    test(value) && (value as number[]).every((each, at, all) => at === 0 || each > all[at - 1]);

/** The fields of a transform. */
export const transform = { kind: among(['log', 'root']), shift: within(0), least: positive };
