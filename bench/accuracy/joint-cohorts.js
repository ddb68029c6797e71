// Cohorts for the joint model. Each class has a line and Weibull hazards, and only those alive at entry are seen.
import { draws } from './draws.js';

/** With a `shape` and a `scale` for each cause, in years. */
export const CLASSES = [
  {
    share: 0.45,
    level: 50,
    slope: -0.3,
    causes: [
      { shape: 1.5, scale: 16 },
      { shape: 1, scale: 30 },
    ],
  },
  {
    share: 0.3,
    level: 43,
    slope: -1.3,
    causes: [
      { shape: 1.8, scale: 8 },
      { shape: 1.3, scale: 14 },
    ],
  },
  {
    share: 0.25,
    level: 58,
    slope: -2.2,
    causes: [
      { shape: 1.3, scale: 5 },
      { shape: 0.8, scale: 20 },
    ],
  },
];
/** The log hazard ratio of `exposed`, by cause. */
export const EFFECTS = [0.6, -0.4];

export const logHazard = ({ shape, scale }, time) =>
  Math.log(shape / scale) + (shape - 1) * Math.log(time / scale);

/**
 * Typed columns with a row per visit. Visits are yearly from entry, and end with follow-up unless there are always so many
 * `visits`. Subjects also drop out after a low value, which censors them. A `frailty` lets a subject's own level act on their
 * hazards, by so much per SD.
 */
export function jointCohort(seed, options = {}) {
  const { subjects = 1000, causes = 1, latestEntry = 4, classes = CLASSES, frailty = 0, visits } = options;
  const { uniform, normal } = draws(`joint ${seed}`);
  const most = visits ?? 8;
  const names = ['id', 'time', 'response', 'entry', 'exit', 'status', 'exposed'];
  const columns = names.map(() => new Float64Array(most * subjects));
  const truth = [];
  let rows = 0;
  while (truth.length < subjects) {
    let rest = uniform();
    const c = classes.findIndex(({ share }, at) => (rest -= share) < 0 || at === classes.length - 1);
    const [exposed, ownLevel, ownSlope] = [Number(uniform() < 0.4), normal(), normal()];
    const times = classes[c].causes.slice(0, causes).map(({ shape, scale }, cause) => {
      const ratio = Math.exp(EFFECTS[cause] * exposed - frailty * ownLevel);
      return scale * (-Math.log(1 - uniform()) / ratio) ** (1 / shape);
    });
    const [event, entry] = [Math.min(...times), latestEntry * uniform()];
    if (event <= entry) continue;
    let end = entry + 8;
    const seen = [];
    for (
      let time = entry;
      seen.length < most && (visits || time < Math.min(event, end));
      time += 0.9 + 0.2 * uniform()
    ) {
      const response =
        classes[c].level + 3 * ownLevel + (classes[c].slope + 0.25 * ownSlope) * time + 2 * normal();
      seen.push([time, response]);
      if (!visits && uniform() < (response < 42 ? 0.12 : 0.04)) end = Math.min(end, time + 0.8 * uniform());
    }
    const status = event <= end ? times.indexOf(event) + 1 : 0;
    for (const visit of seen) {
      const row = [truth.length, ...visit, entry, Math.min(event, end), status, exposed];
      for (let j = 0; j < row.length; j++) columns[j][rows] = row[j];
      rows++;
    }
    truth.push(c);
  }
  return { data: Object.fromEntries(names.map((name, j) => [name, columns[j].subarray(0, rows)])), truth };
}

export const JOINT = { joint: true, survival: ['exit', 'status'], entry: 'entry' };
