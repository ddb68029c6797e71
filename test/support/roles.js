// A small clean study for each method, to which a test adds the columns that it is about.
import { draws, times } from '../../bench/accuracy/draws.js';
import * as lacuna from '../../dist/index.js';

export const QUICK = { k: 2, structure: false, bootstraps: 0, starts: 2, workers: 0 };
const columns = ['a', 'b'];
const OPTIONS = {
  latentClasses: { columns, covariance: 'EEI', standardErrors: false },
  miFuzzy: { columns, imputations: 2, indices: [] },
  miKMeans: { columns, imputations: 2, search: 'none' },
  incompleteFuzzy: { columns },
  zeroInflated: { columns, covariance: 'EEI' },
  growthMixture: { degree: 1, random: 'intercept', standardErrors: false },
  clusterTrajectories: { maxdf: 3 },
};
export const METHODS = Object.keys(OPTIONS);
export const FOR_VISITS = ['growthMixture', 'clusterTrajectories'];

/** `more(random, row, group)` gives a subject's further columns. */
export function study(method, more = () => ({}), { subjects = 120, seed = 1 } = {}) {
  const [random, other] = [draws(`study/${seed}`), draws(`more/${seed}`)];
  return times(subjects, (row) => {
    const group = Number(row % 5 < 2);
    const own = { id: `P${1000 + row}`, ...more(other, row, group) };
    const measure = (shift) => Number((30 + shift * group + random.normal()).toFixed(2));
    return FOR_VISITS.includes(method)
      ? times(4, (time) => ({ ...own, time, response: measure(4 * time) }))
      : { ...own, a: measure(9), b: measure(9) };
  }).flat();
}

export const fit = (method, data, options) =>
  lacuna[method](data, { ...QUICK, ...OPTIONS[method], ...options });

/** The message of the warning with this code, or an empty text. */
export const said = ({ warnings }, code) => warnings.find((each) => each.code === code)?.message ?? '';
