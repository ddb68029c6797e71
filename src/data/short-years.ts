// Years of two digits that cross the turn of the century: bmi_96, bmi_98, bmi_00.

const SHORT_YEAR = /^((?:y|yr|year)[\s_.]?)?(\d\d)$/i;
const FULL_YEAR = /^(?:(?:y|yr|year)[\s_.]?)?20\d\d$/i;
// A gap between the numbers that shows the turn in any order of the columns: with several after it, or with only one.
const TELLING_GAP = { several: 50, one: 85 };

const rises = (numbers: number[]) => numbers.every((each, at) => at === 0 || each > numbers[at - 1]);

/** The least of the numbers that are years before 2000, if they look like years on both sides of it. */
function firstYear(numbers: number[]): number | undefined {
  const sorted = numbers.toSorted((a, b) => a - b);
  const gaps = sorted.map((each, at) => each - (at > 0 ? sorted[at - 1] : sorted[sorted.length - 1] - 100));
  const widest = Math.max(...gaps);
  const at = gaps.indexOf(widest);
  if (at <= 0) return undefined;
  const years = numbers.map((each) => (each < sorted[at] ? each + 100 : each));
  const isInOrder = rises(years) || (years.length > 2 && rises(years.toReversed()));
  const isTelling = widest > (sorted.length - at > 1 ? TELLING_GAP.several : TELLING_GAP.one);
  return isInOrder || isTelling ? sorted[at] : undefined;
}

export const isShortYear = (label: string): boolean => SHORT_YEAR.test(label);

/** The labels, with such years in full. Years of one century are evenly spaced as they are, and stay. */
export function withCenturies(labels: readonly string[]): readonly string[] {
  const numbers = [...new Set(labels.filter(isShortYear).map((label) => Number(label.slice(-2))))];
  // Beside 6 or 120, the numbers are no years.
  if (labels.some((label) => /^(?:\d|\d{3})$/.test(label))) return labels;
  const first = labels.some((label) => FULL_YEAR.test(label)) ? 50 : firstYear(numbers);
  if (first === undefined) return labels;
  return labels.map((label) =>
    isShortYear(label) ? label.replace(/\d\d$/, (year) => `${Number(year) < first ? 20 : 19}${year}`) : label,
  );
}
