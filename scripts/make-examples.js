// Writes the simulated studies in examples/. Their README states the truth that is set here.
import { writeFileSync } from 'node:fs';
import alea from 'seedrandom/lib/alea.js';

function randomSource(seed) {
  const uniform = alea(seed);
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    exponential: () => -Math.log(1 - uniform()),
    yesOrNo: (chance) => (uniform() < chance ? 'yes' : 'no'),
    /** An index, with chances in proportion to `weights`. */
    pick(weights) {
      let left = uniform() * weights.reduce((sum, weight) => sum + weight);
      return weights.findIndex((weight) => (left -= weight) < 0);
    },
  };
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const logistic = (logOdds) => 1 / (1 + Math.exp(-logOdds));

const CONDITIONS = ['hypertension', 'diabetes', 'heart_disease', 'obesity', 'arthritis', 'back_pain'];
const SYMPTOMS = ['low_mood', 'worry', 'poor_sleep', 'fatigue'];
const ANSWERS = ['never', 'sometimes', 'often', 'always'];
const RARELY = [0.62, 0.29, 0.07, 0.02];
const AT_TIMES = [0.25, 0.42, 0.25, 0.08];
const MOSTLY = [0.05, 0.2, 0.45, 0.3];
// `odds` is against the first class for a man of 50 who does not smoke; the ratios multiply it.
const SURVEY_CLASSES = [
  {
    odds: 1,
    ratios: { decade: 1, female: 1, smoker: 1, admitted: 1 },
    conditions: [0.12, 0.03, 0.02, 0.15, 0.1, 0.15],
    symptoms: [RARELY, RARELY, RARELY, RARELY],
  },
  {
    odds: 0.4,
    ratios: { decade: 1.8, female: 1, smoker: 1.5, admitted: 3 },
    conditions: [0.85, 0.6, 0.45, 0.65, 0.4, 0.25],
    symptoms: [RARELY, RARELY, AT_TIMES, AT_TIMES],
  },
  {
    odds: 0.18,
    ratios: { decade: 1, female: 2, smoker: 2.5, admitted: 2 },
    conditions: [0.18, 0.06, 0.04, 0.25, 0.45, 0.7],
    symptoms: [MOSTLY, MOSTLY, MOSTLY, MOSTLY],
  },
];

function respondent({ uniform, normal, yesOrNo, pick }, neighbourhood) {
  const age = Math.round(clamp(50 + 4 * neighbourhood + 14 * normal(), 18, 90));
  const decades = (age - 50) / 10;
  const female = uniform() < 0.52;
  const smoker = yesOrNo(logistic(-1.3 + 0.4 * neighbourhood));
  const odds = SURVEY_CLASSES.map(
    ({ odds, ratios }) =>
      odds * ratios.decade ** decades * (female ? ratios.female : 1) * (smoker === 'yes' ? ratios.smoker : 1),
  );
  const { conditions, symptoms, ratios } = SURVEY_CLASSES[pick(odds)];
  const orMissing = (chance, answer) => (uniform() < chance ? '' : answer);
  return {
    age,
    sex: female ? 'female' : 'male',
    smoker,
    ...Object.fromEntries(CONDITIONS.map((name, at) => [name, orMissing(0.03, yesOrNo(conditions[at]))])),
    ...Object.fromEntries(SYMPTOMS.map((name, at) => [name, orMissing(0.08, ANSWERS[pick(symptoms[at])])])),
    admitted: yesOrNo(logistic(-2.2 + Math.log(ratios.admitted) + 0.2 * decades)),
  };
}

function survey(seed, perUnit) {
  const random = randomSource(seed);
  const rows = [];
  for (let stratum = 1; stratum <= 20; stratum++) {
    for (let psu = 1; psu <= 3; psu++) {
      const neighbourhood = random.normal();
      for (let count = 0; count < perUnit; count++) {
        const weight = ((600 + 60 * stratum) * Math.exp(0.25 * random.normal())).toFixed(1);
        rows.push({
          id: rows.length + 1,
          stratum,
          psu,
          survey_weight: weight,
          ...respondent(random, neighbourhood),
        });
      }
    }
  }
  return rows;
}

// `dementia` and `death` are hazards per year at the age of 75.
const COHORT_CLASSES = [
  { share: 0.55, level: 25.5, slope: -0.1, dementia: 0.02, death: 0.03 },
  { share: 0.3, level: 24, slope: -1.1, dementia: 0.06, death: 0.03 },
  { share: 0.15, level: 22, slope: -2.6, dementia: 0.16, death: 0.06 },
];

function patientVisits({ uniform, normal, exponential, pick }, id) {
  const { level, slope, dementia, death } = COHORT_CLASSES[pick(COHORT_CLASSES.map(({ share }) => share))];
  const age = Math.round(75 + 5 * normal());
  const sex = uniform() < 0.58 ? 'female' : 'male';
  const ends = {
    dementia: exponential() / (dementia * 1.05 ** (age - 75)),
    death: exponential() / (death * 1.1 ** (age - 75)),
    censored: 6 + 2 * uniform(),
  };
  const [status, end] = Object.entries(ends).sort(([, a], [, b]) => a - b)[0];
  const followup = Math.max(end, 0.01).toFixed(2);
  const ownLevel = level + 1.2 * normal();
  const visits = [];
  for (let wave = 0; wave <= 6; wave++) {
    const year = wave === 0 ? 0 : wave + 0.4 * (uniform() - 0.5);
    if (year >= end) break;
    if (wave > 0 && uniform() < 0.08) continue;
    const moca = Math.round(clamp(ownLevel + slope * year + 1.2 * normal(), 0, 30));
    visits.push({ id, year: year.toFixed(2), moca, age, sex, followup, status });
    // Dropout depends only on a score that was seen, so the later visits are missing at random.
    if (uniform() < (moca < 20 ? 0.12 : 0.04)) break;
  }
  return visits;
}

function cohort(seed, patients) {
  const random = randomSource(seed);
  return Array.from({ length: patients }, (_, at) => patientVisits(random, at + 1)).flat();
}

function write(name, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(',')}\n`);
  writeFileSync(new URL(`../examples/${name}`, import.meta.url), lines.join(''));
}

write('survey.csv', survey('survey', 30));
write('survey-wave2.csv', survey('survey, second wave', 20));
write('cohort.csv', cohort('cohort', 700));
