// What `predict` has to say about single cells of new data.

export interface CellPlace {
  row: number;
  column: string;
}

export interface CellNote extends CellPlace {
  /** Of the warning that reports it. */
  code:
    | 'unusable-values'
    | 'far-values'
    | 'far-values-removed'
    | 'likely-sentinel'
    | 'unlike-fitted-values'
    | 'outside-range';
  /** Follows "which". */
  remark: string;
}

/** What to use in place of a value, or null for nothing, and why. */
export interface Verdict<Item> extends Pick<CellNote, 'code' | 'remark'> {
  use: Item | null;
}

export function notUsed(reason: string, code: CellNote['code'] = 'unusable-values'): Verdict<never> {
  return { code, use: null, remark: `${reason} and was not used` };
}

export function takenAs(use: number, reason: string): Verdict<number> {
  return { code: 'unusable-values', use, remark: `${reason} and was taken as ${use}` };
}

export const LIKE_A_CODE = 'looks like a code for missing';
