// Saves a small result of each kind of model, with its data, as test/fixtures/format-N/NAME.json, which
// test/saved-results.test.js opens in every later build. Run it once per release: a fixture that exists is left as it is.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import * as lacuna from '../dist/index.js';
import { inProject } from '../test/support/data.js';
import { generator } from '../test/support/plain.js';

const folder = process.argv[2] ?? inProject('test/fixtures/format-2');
const { uniform, normal } = generator(3);
const round = (value, digits = 1) => Number(value.toFixed(digits));
const chance = (logit) => uniform() < 1 / (1 + Math.exp(-logit));
const sometimes = (value) => (uniform() < 0.05 ? null : value);
const grade = (score, words) => words[Math.max(0, Math.min(words.length - 1, Math.round(score)))];

function respondent(_, at) {
  const [age, trait] = [round(50 + 10 * normal(), 0), normal()];
  const ill = Number(chance((age - 52) / 10));
  const [yes, arm] = [() => chance(4 * ill - 2 + trait / 2), at % 2];
  const cough = yes();
  const years = -Math.log(1 - uniform()) / (0.1 + 0.15 * ill);
  return {
    id: `s${at}`,
    cough: sometimes(cough ? 'yes' : 'no'),
    wheeze: (uniform() < 0.7 ? cough : yes()) ? 'yes' : 'no',
    tired: sometimes(yes() ? 'yes' : 'no'),
    pain: grade(0.3 + 1.4 * ill + 0.6 * normal(), ['none', 'mild', 'severe']),
    pulse: sometimes(round(66 + 14 * ill + age / 10 + 2 * trait + 4 * normal())),
    age,
    sex: uniform() < 0.5 ? 'female' : 'male',
    weight: round(0.5 + uniform(), 2),
    stratum: at % 4,
    unit: at % 16,
    arm: arm ? 'drug' : 'placebo',
    admitted: Number(chance(ill - 0.5 - arm * ill)),
    visits: Math.floor(Math.exp(0.6 + 0.5 * ill + 0.5 * normal())),
    discharge: grade(0.8 + 0.5 * ill + normal(), ['home', 'ward', 'hospice']),
    entered: round(Math.min(years, 8) * 0.2 * uniform(), 2),
    years: round(Math.min(years, 8) + 0.05, 2),
    status: years > 8 ? 0 : uniform() < 0.7 ? 1 : 2,
  };
}

function patient(_, at) {
  const [falls, level, arm] = [Number(uniform() < 0.4), 0.4 * normal(), at % 2];
  const years = 3 + -Math.log(1 - uniform()) / (0.08 + 0.3 * falls);
  const subject = {
    id: at,
    arm,
    age: round(70 + 4 * falls + 5 * normal(), 0),
    entered: round(uniform()),
    years: round(Math.min(years, 12), 2),
    status: years > 12 ? 0 : uniform() < 0.75 ? 1 : 2,
  };
  return [0, 1, 2, 3].map((time) => {
    const latent = 1.2 + level - falls * (1 + 0.6 * time) + 0.1 * arm * time;
    const seen = () => latent + 0.4 * normal();
    return {
      ...subject,
      time,
      response: round(50 + 10 * seen()),
      score: Math.round(30 / (1 + Math.exp(-1.5 - seen()))),
      stage: grade(1 + 0.7 * seen(), ['poor', 'fair', 'good']),
      well: Number(chance(2 * latent)),
    };
  });
}

const survey = Array.from({ length: 160 }, respondent);
const secondSurvey = Array.from({ length: 160 }, respondent);
const cohort = Array.from({ length: 90 }, patient).flat();
const wide = cohort.flatMap(({ id, time }, row) =>
  time > 0
    ? []
    : {
        id,
        ...Object.fromEntries([0, 1, 2, 3].map((wave) => [`mood_m${3 * wave}`, cohort[row + wave].response])),
      },
);

const QUICK = { k: 2, starts: 4, bootstraps: 0, structure: false };
const ITEMS = { ...QUICK, columns: ['cough', 'wheeze', 'tired', 'pain', 'pulse'], pairs: 'none' };
const LINES = { ...QUICK, degree: 1, random: 'intercept' };
const EVENT = { survival: ['years', 'status'], event: 1, censoring: [0], entry: 'entered' };
const TABLES = {
  membership: { membership: ['age', 'sex'] },
  covariates: { covariates: ['age'] },
  pairs: { pairs: [['cough', 'wheeze']] },
  factor: { factors: 1 },
  invariance: { invariance: 'sex' },
  design: { samplingWeights: 'weight', strata: 'stratum', psu: 'unit', riskFactors: ['age', 'sex'] },
  outcomes: {
    ...EVENT,
    outcome: ['admitted', 'visits', 'discharge'],
    outcomeFamily: { visits: 'poisson' },
    treatment: 'arm',
    predictiveValue: true,
  },
};
const VISITS = {
  bounded: { response: 'score', family: 'bounded', limits: { score: { min: 0, max: 30 } } },
  ordinal: { response: 'stage', family: 'ordinal', ordered: { stage: ['poor', 'fair', 'good'] } },
  binary: { response: 'well', family: 'binary' },
  quadratic: { degree: 2, random: 'quadratic' },
  covariates: { slopeCovariates: ['arm'], classCovariates: ['age'] },
  membership: { membership: ['age'] },
  joint: { ...EVENT, joint: true, adjust: ['age'] },
};

const ofSurvey = (options) => lacuna.latentClasses(survey, { ...ITEMS, ...options });
const RECIPES = [
  ...Object.entries(TABLES).map(([name, options]) => [
    `latentClasses-${name}`,
    survey,
    () => ofSurvey(options),
  ]),
  ...Object.entries(VISITS).map(([name, options]) => [
    `growthMixture-${name}`,
    cohort,
    () => lacuna.growthMixture(cohort, { ...LINES, ...options }),
  ]),
  ['growthMixture-wide', wide, () => lacuna.growthMixture(wide, { ...LINES, response: 'mood' })],
  [
    'withoutSubjects',
    secondSurvey,
    async () => lacuna.withoutSubjects(await ofSurvey({ outcome: 'admitted' })),
  ],
  [
    'replicate',
    secondSurvey,
    async () => lacuna.replicate(await ofSurvey({ outcome: 'admitted' }), secondSurvey),
  ],
  ['shortForm', survey, async () => lacuna.shortForm(await ofSurvey({}), survey)],
];

mkdirSync(folder, { recursive: true });
for (const [name, rows, fit] of RECIPES.filter(([each]) => !existsSync(`${folder}/${each}.json`))) {
  const result = await fit();
  const data = Object.fromEntries(
    Object.keys(rows[0]).map((column) => [column, rows.map((row) => row[column])]),
  );
  const predictOptions = result.joint ? { horizon: 5 } : {};
  const prediction = result.model && (await lacuna.predict(result, data, predictOptions));
  writeFileSync(
    `${folder}/${name}.json`,
    `${JSON.stringify({ data, result, predictOptions, prediction })}\n`,
  );
}
