import { incompleteFuzzy, latentClasses, shortForm, simulate } from '../../dist/index.js';
import { timeOnce, timeOver } from '../support.js';

const ROWS = 100_000;

const afterFit = (name, method, what, make, options) => {
  const fit = (data) => method(data, { exclude: ['truth'], ...options });
  async function timeShortForm() {
    const data = make();
    const result = await fit(data);
    return timeOnce(
      () => shortForm(result, data),
      ({ variables }) => ({ note: `${variables.length} variables` }),
    );
  }
  function timeFit() {
    const data = make();
    return timeOnce(() => fit(data));
  }
  return {
    name: `short-form-${name}`,
    title: `shortForm after ${method.name}: 100,000 rows of ${what}, 10% missing. Its memory includes the fit's`,
    contenders: [
      { name: 'fit', run: timeFit },
      { name: 'shortForm', run: timeShortForm },
    ],
    ratios: [timeOver('shortForm', 'fit')],
  };
};

export const shortFormCases = [
  afterFit(
    'classes',
    latentClasses,
    '20 mixed columns, k = 4',
    () => simulate.mixed({ rows: ROWS, k: 4, continuous: 8, binary: 8, nominal: 2, counts: 2, missing: 0.1 }),
    { k: 4 },
  ),
  afterFit(
    'fuzzy',
    incompleteFuzzy,
    '12 columns, k = 3',
    () => simulate.blobs({ rows: ROWS, dimensions: 12, separation: 4, missing: 0.1 }),
    { k: 3 },
  ),
];
