// Far values that are ordinary ones in another unit, or with the decimal point in the wrong place.
import { median } from '../statistics/quantiles.js';
import { type Bulk, robustScore, valueAtScore } from './far-values.js';

type Correction = (value: number) => number;

const DECIMAL_SHIFTS: Correction[] = [10, 100, 1000, 1e4, 1e6].flatMap((power) => [
  (value: number) => value * power,
  (value: number) => value / power,
]);

// The second unit is the first times `factor`, plus `offset`. A column's median is `usual` in the first.
const UNITS = [
  { usual: [40, 80], factor: 2.54, offset: 0 }, // Height: inches, centimeters.
  { usual: [45, 120], factor: 2.2046, offset: 0 }, // Weight: kilograms, pounds.
  { usual: [35, 40], factor: 1.8, offset: 32 }, // Temperature: Celsius, Fahrenheit.
  { usual: [4, 12], factor: 18, offset: 0 }, // Glucose: mmol/L, mg/dL.
  { usual: [1, 7], factor: 38.67, offset: 0 }, // Cholesterol: mmol/L, mg/dL.
  { usual: [0.5, 3], factor: 88.4, offset: 0 }, // Creatinine: mg/dL, µmol/L. Triglycerides: mmol/L, mg/dL.
  { usual: [4, 10], factor: 10.93, offset: -23.5 }, // HbA1c: percent, mmol/mol.
];

/** Whether, once corrected, the values pass for a sample of the bulk. */
function isMendedBy(correct: Correction, values: readonly number[], bulk: Bulk): boolean {
  const scores = values.map((value) => robustScore(bulk, correct(value)));
  const ordinary = scores.filter((score) => Math.abs(score) < 3.5);
  // Three standard errors of a median, and a little for slips that favor some subjects.
  const leeway = 0.25 + 3.75 / Math.sqrt(values.length);
  return ordinary.length >= 0.8 * values.length && Math.abs(median(scores)) < leeway;
}

export function isDecimalSlip(values: readonly number[], bulk: Bulk): boolean {
  return DECIMAL_SHIFTS.some((shift) => isMendedBy(shift, values, bulk));
}

export function isUnitSlip(values: readonly number[], bulk: Bulk): boolean {
  const middle = valueAtScore(bulk, 0);
  return UNITS.some(({ usual: [low, high], factor, offset }) => {
    const toFirst = (value: number) => (value - offset) / factor;
    const isUsual = (value: number) => value >= low && value <= high;
    return (
      (isUsual(middle) && isMendedBy(toFirst, values, bulk)) ||
      (isUsual(toFirst(middle)) && isMendedBy((value) => value * factor + offset, values, bulk))
    );
  });
}
