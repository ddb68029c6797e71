// The rows of a log-linear block, grouped as assembly/log-linear.ts reads them.
import type { Item } from '../dataset.js';
import type { JointLevels } from './joint-levels.js';
import type { Patterns } from './patterns.js';

/** Each row's answers as one number, in which a missing one is the highest digit; −1 if all are missing. */
function answerCodes(indicators: Item[], { items }: JointLevels): Int32Array {
  const codes = new Int32Array(indicators[0].values.length);
  let none = 0;
  items.forEach(({ levels }, place) => {
    const { values } = indicators[place];
    for (let row = 0; row < codes.length; row++)
      codes[row] = codes[row] * (levels + 1) + (Number.isNaN(values[row]) ? levels : values[row]);
    none = none * (levels + 1) + levels;
  });
  for (let row = 0; row < codes.length; row++) if (codes[row] === none) codes[row] = -1;
  return codes;
}

/** The first joint level that these answers allow, the step to the next, and their number. */
function allowedLevels(answers: number, { items }: JointLevels): number[] {
  let [first, step, count] = [0, 1, 1];
  let rest = answers;
  for (const { levels, stride } of items.toReversed()) {
    const level = rest % (levels + 1);
    rest = (rest - level) / (levels + 1);
    if (level < levels) first += level * stride;
    else [step, count] = [stride, levels];
  }
  return [first, step, count];
}

/** `codes` has each row's cell, `starts` each pattern's first cell, and `cells` three numbers for each. */
export function listCells(indicators: Item[], joint: JointLevels, { count, ofRow, order }: Patterns) {
  const codes = answerCodes(indicators, joint);
  const starts = new Int32Array(count + 1);
  const cells: number[] = [];
  // By answers: their cell in the latest pattern that had them.
  const latest = new Int32Array(joint.items.reduce((product, { levels }) => product * (levels + 1), 1)).fill(
    -1,
  );
  for (const row of order) {
    const answers = codes[row];
    if (answers >= 0 && latest[answers] < starts[ofRow[row]]) {
      latest[answers] = cells.length / 3;
      cells.push(...allowedLevels(answers, joint));
    }
    if (answers >= 0) codes[row] = latest[answers];
    starts[ofRow[row] + 1] = cells.length / 3;
  }
  return { codes, starts, cells };
}
