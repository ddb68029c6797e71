import { scanColumn } from './scan.js';

/**
 * Fewer columns that tell the rows apart and order them just as these do. Neighbouring columns of whole numbers become
 * the digits of one number, in which a missing value is the highest digit; 30 yes/no items make one column.
 */
export function packColumns(columns: readonly Float64Array[]): Float64Array[] {
  const packed: Float64Array[] = [];
  // How many different numbers the digits of the last packed column can make.
  let span = Infinity;
  for (const values of columns) {
    const { observed, min, max, isWhole } = scanColumn(values);
    if (observed === 0) continue;
    const base = max - min + (observed < values.length ? 2 : 1);
    if (!isWhole || base > Number.MAX_SAFE_INTEGER) {
      packed.push(values);
      span = Infinity;
      continue;
    }
    if (span * base > Number.MAX_SAFE_INTEGER) {
      packed.push(new Float64Array(values.length));
      span = 1;
    }
    appendDigit(packed[packed.length - 1], values, min, base);
    span *= base;
  }
  return packed.length > 0 ? packed : [columns[0]];
}

function appendDigit(numbers: Float64Array, values: Float64Array, min: number, base: number): void {
  for (let row = 0; row < values.length; row++)
    numbers[row] = numbers[row] * base + (Number.isNaN(values[row]) ? base - 1 : values[row] - min);
}
