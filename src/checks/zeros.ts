// Zeros that stand for missing, as a blood pressure of 0 does.
import { distinctValues } from '../data/encoding.js';
import { countValue, scanColumn } from '../data/scan.js';
import { type Column, type Table, valueAt } from '../data/table.js';
import { type Variable, summarize } from '../data/variable.js';
import { quantile } from '../statistics/quantiles.js';
import { sortedSample } from '../statistics/shape.js';
import { anyNoun, hasWord } from './name-hints.js';

const NEVER_ZERO =
  anyNoun(`bmi height waist bp sbp dbp systolic diastolic glucose chol cholesterol hdl ldl hba
  ha?emoglobin creatinine albumin sodium potassium pulse triceps skinfold`);
const OFTEN_ZERO =
  anyNoun(`n num count number times cost charge spend spending expenditure income pay amount dose mg unit
  use intake visit admission stay los hour minute min day night week month year time duration cigarette cig pack drink
  alcohol score total change loss gain diff difference med drug`);

const FEWEST_ZEROS = 3;
const FEWEST_VALUES = 10;
// How many standard deviations the rest lie above 0, and up to what share the zeros are then taken for a code.
const FAR_BELOW = [
  { deviations: 4, share: 0.2 },
  { deviations: 6, share: 0.4 },
];
// The same where the name, or another column's zeros, already speak for it.
const APART = { deviations: 1.8, share: 0.6 };
// From the median to the first decile of a normal distribution.
const DECILE = 1.2816;
// In those deviations, the least space between 0 and the first percentile of the rest.
const CLEARANCE = 0.2;
// A first percentile so far below the median shows a long tail, as a cognitive score has. Its zeros are that tail's end.
const LONG_TAIL = 3;
const NEARLY_ALL = 0.9;

interface ZeroPile {
  variable: Variable;
  rows: number[];
  share: number;
  deviations: number;
}

/** A pile of zeros with clear space between it and the rest of a measurement. */
function zeroPile(variable: Variable): ZeroPile | undefined {
  const { name, values, levels, censored } = variable;
  if (levels || censored || countValue(values, 0) === 0 || hasWord(name, OFTEN_ZERO)) return undefined;
  if (distinctValues(values, FEWEST_VALUES) || scanColumn(values).min < 0) return undefined;
  const rest = sortedSample(values.filter((value) => value > 0));
  const [lowest, low, median] = [0.01, 0.1, 0.5].map((share) => quantile(rest, share));
  // Only the lower half bears on how likely a 0 is.
  const spread = (median - low) / DECILE;
  const { mean, sd } = summarize(rest);
  const isPoisson = mean < 50 && sd * sd > mean / 1.5 && sd * sd < 1.5 * mean && rest.every(Number.isInteger);
  const tailReachesZero = median - lowest > Math.max(lowest, LONG_TAIL * spread);
  const mayBeZero = (isPoisson || tailReachesZero) && !hasWord(name, NEVER_ZERO);
  if (!(spread > 0) || lowest < CLEARANCE * spread || mayBeZero) return undefined;
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] === 0) rows.push(row);
  return { variable, rows, share: rows.length / scanColumn(values).observed, deviations: median / spread };
}

/** Whether one answer in the `gate` goes with the zeros and only with them, as "never smoked" does with pack-years. */
function explains(gate: Column, { rows, variable }: ZeroPile): boolean {
  if (rows.length < FEWEST_ZEROS) return false;
  const answer = valueAt(gate, rows[rows.length >> 1]);
  if (answer === null) return false;
  let among = rows.length;
  for (const row of rows)
    if (valueAt(gate, row) !== answer && --among < NEARLY_ALL * rows.length) return false;
  if (gate.kind === 'number' && !distinctValues(gate.values, FEWEST_VALUES)) return false;
  const all = variable.values.filter((value, row) => value >= 0 && valueAt(gate, row) === answer).length;
  return among >= NEARLY_ALL * all;
}

/** Those of the table's `variables` whose zeros are more likely a code for missing than a value. */
export function withZeroCodes(table: Table, variables: readonly Variable[]): Variable[] {
  const reaches = (pile: ZeroPile, { deviations, share }: typeof APART) =>
    pile.deviations >= deviations && pile.share <= share;
  const piles = variables
    .flatMap((variable) => zeroPile(variable) ?? [])
    .filter((pile) => reaches(pile, APART))
    .filter(
      (pile) =>
        hasWord(pile.variable.name, NEVER_ZERO) || !table.columns.some((gate) => explains(gate, pile)),
    );
  const plain = piles.filter(
    (pile) =>
      hasWord(pile.variable.name, NEVER_ZERO) ||
      (pile.rows.length >= FEWEST_ZEROS && FAR_BELOW.some((limit) => reaches(pile, limit))),
  );
  // Where one measurement was not taken, others often were not either.
  const goesWith = ({ variable }: ZeroPile, { rows }: ZeroPile) =>
    rows.length >= FEWEST_VALUES &&
    rows.filter((row) => variable.values[row] === 0).length >= NEARLY_ALL * rows.length;
  return piles
    .filter((pile) => plain.some((other) => other === pile || goesWith(pile, other)))
    .map(({ variable }) => variable);
}
