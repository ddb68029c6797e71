// Categories that are written as bands of a number: 0, 1, 2, >2; <65, >=65; <18, 18-25, >25; 3+.
import type { TextColumn, Value } from './table.js';

const NUMBER = String.raw`(-?\d+(?:[.,]\d+)?)`;
const PLAIN = new RegExp(`^${NUMBER}$`);
const BELOW = new RegExp(`^[<≤]=?${NUMBER}$`);
const ABOVE = new RegExp(`^(?:[>≥]=?${NUMBER}|${NUMBER}\\+)$`);
const BETWEEN = new RegExp(`^${NUMBER}(?:[-–]|to)<?${NUMBER}$`);
export const MOST_BANDS = 12;
const LEAST_CELLS_PER_BAND = 3;

interface Band {
  level: Value;
  low: number;
  high: number;
}

function bandOf(level: Value): Band | undefined {
  const text = String(level).replace(/\s+/g, '');
  const [first, second] = (text.match(/(?<!\d)-?\d+(?:[.,]\d+)?|\d+(?:[.,]\d+)?/g) ?? []).map((numeral) =>
    Number(numeral.replace(',', '.')),
  );
  if (PLAIN.test(text)) return { level, low: first, high: first };
  if (BELOW.test(text)) return { level, low: -Infinity, high: first };
  if (ABOVE.test(text)) return { level, low: first, high: Infinity };
  return BETWEEN.test(text) && first < second ? { level, low: first, high: second } : undefined;
}

/** From low to high. Undefined unless all are numbers or bands, and one at least is a band. */
function bandsOf(levels: readonly Value[]): Band[] | undefined {
  const bands: Band[] = [];
  for (const level of levels) {
    const band = bandOf(level);
    if (!band) return undefined;
    bands.push(band);
  }
  if (bands.every(({ low, high }) => low === high)) return undefined;
  // ">=2" comes before ">2", which the order of the text gives.
  const byText = (a: Band, b: Band) => (String(a.level) < String(b.level) ? 1 : -1);
  return bands.sort((a, b) => a.low - b.low || a.high - b.high || byText(a, b));
}

/** The levels from low to high, if they are bands. */
export function bandOrder(levels: readonly Value[]): Value[] | undefined {
  return bandsOf(levels)?.map(({ level }) => level);
}

/** Whether it is a few bands, and not a measurement with limits, which has many values or fractions. */
export function holdsBands({ levels, codes }: TextColumn): boolean {
  const bands = levels.length >= 2 && levels.length <= MOST_BANDS ? bandsOf(levels) : undefined;
  if (!bands) return false;
  const numbers = bands.filter(({ low, high }) => low === high);
  if (numbers.length === 0) return true;
  const cells = codes.reduce((count, code) => count + Number(code >= 0), 0);
  return numbers.every(({ low }) => Number.isInteger(low)) && cells >= LEAST_CELLS_PER_BAND * levels.length;
}
