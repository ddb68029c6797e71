// Simulated studies with outcomes and covariates, in which nothing is wrong.
import * as lacuna from '../../dist/index.js';
import { draws, times } from './draws.js';

const ROLE_WARNINGS = [
  'late-entry',
  'censoring-guessed',
  ...['likely-sentinel', 'far-values', 'far-times', 'codes-as-amounts', 'event-guessed', 'similar-levels'],
  ...['repeated-times', 'shared-ids', 'design-columns', 'skip-pattern', 'derived-columns'],
  ...['numbers-as-dates', 'far-subjects', 'class-passed-over', 'errors-too-small'],
];
const QUICK = { k: 2, structure: false, bootstraps: 0, starts: 1, workers: 0 };
const toPlaces = (value, places) => Number(value.toFixed(places));

/** By name, a draw of each covariate. */
function covariatesOf({ uniform, between, whole, normal, poisson }) {
  const [meanAge, spread, illness, sexes] = [between(40, 78), between(6, 14), between(0.4, 3), whole(0, 1)];
  return {
    age: () => Math.max(18, Math.round(meanAge + spread * normal())),
    sex: () =>
      [
        [0, 1],
        ['female', 'male'],
      ][sexes][whole(0, 1)],
    bmi: () => toPlaces(27 * Math.exp(0.17 * normal()), 1),
    comorbidities: () => poisson(illness),
    conditions: () => poisson(illness * Math.exp(0.4 * normal())),
    education: () => (uniform() < 0.3 ? 12 : Math.max(4, Math.round(13 + 3 * normal()))),
    sbp: () => Math.round(132 + 18 * normal()),
    smoker: () => (uniform() < 0.25 ? 'yes' : 'no'),
    region: () => ['north', 'east', 'south', 'west'][whole(0, 3)],
    pack_years: () => (uniform() < 0.5 ? 0 : Math.round(20 * Math.exp(0.6 * normal()))),
  };
}

/** The options that name an outcome, and a draw of its columns for a subject of group 0 or 1. */
function outcomeOf({ uniform, between, whole, normal, gamma }) {
  const [risk, sigma, free] = [between(0.08, 0.4), between(0.4, 1.2), whole(0, 1) * between(0.05, 0.5)];
  const words = [
    [0, 1],
    [0, 1],
    ['no', 'yes'],
    ['alive', 'dead'],
  ][whole(0, 3)];
  const [unit, places] = [
    [1, 2],
    [12, 1],
    [365, 0],
  ][whole(0, 2)];
  const [end, accrual, hazard] = [between(2, 10), whole(0, 1) * between(0.1, 0.6), between(0.02, 0.3)];
  const followUp = (group) => {
    const [death, last] = [gamma(1) / (hazard * (1 + group)), end * (1 - accrual * uniform())];
    return { follow_up: toPlaces(unit * Math.min(death, last), places), died: words[Number(death < last)] };
  };
  const cost = (group) =>
    uniform() < free ? 0 : Math.round(2000 * Math.exp(0.4 * group + sigma * normal()));
  return [
    [{ outcome: 'readmitted' }, (group) => ({ readmitted: words[Number(uniform() < risk * (1 + group))] })],
    [{ outcome: 'cost' }, (group) => ({ cost: cost(group) })],
    [
      { outcome: 'quality' },
      (group) => ({ quality: Math.min(100, Math.round(70 - 8 * group + 14 * normal())) }),
    ],
    [{ survival: ['follow_up', 'died'] }, followUp],
    [{ survival: ['follow_up', 'died'] }, followUp],
  ][whole(0, 4)];
}

/** A table, and the method and options that suit it. A third of them have visits. */
export function cleanStudy(seed) {
  const random = draws(`clean-study/${seed}`);
  const { uniform, whole, normal, logBetween } = random;
  const covariates = Object.entries(covariatesOf(random)).filter(
    ([name]) => name === 'age' || uniform() < 0.45,
  );
  const names = covariates.map(([name]) => name);
  const [related, outcome] = outcomeOf(random);
  const options = { ...QUICK, ...related, adjust: names, riskFactors: names.slice(0, 3) };
  const subjects = times(logBetween(100, 1500), (row) => {
    const group = Number(uniform() < 0.4);
    const columns = Object.fromEntries(covariates.map(([name, draw]) => [name, draw()]));
    return { group, columns: { id: row + 1, ...columns, ...outcome(group) } };
  });
  if (seed % 3 > 0) {
    const items = times(
      whole(3, 6),
      (j) =>
        [
          [`lab_${j}`, (group) => toPlaces(50 + 20 * group + 8 * normal(), 1)],
          [`rating_${j}`, (group) => Math.max(1, Math.min(5, Math.round(2.3 + 1.4 * group + normal())))],
          [`symptom_${j}`, (group) => Number(uniform() < 0.2 + 0.6 * group)],
        ][j < 2 ? 0 : whole(0, 2)],
    );
    const data = subjects.map(({ group, columns }) => ({
      ...columns,
      ...Object.fromEntries(items.map(([name, draw]) => [name, draw(group)])),
    }));
    return seed % 3 === 1
      ? { method: 'latentClasses', data, options: { ...options, covariance: 'EEI', standardErrors: false } }
      : { method: 'incompleteFuzzy', data, options };
  }
  const [waves, step, jitter] = [whole(4, 7), [1, 3, 6, 90][whole(0, 3)], whole(0, 1)];
  const data = subjects.slice(0, 400).flatMap(({ group, columns }) => {
    const level = 50 + 4 * normal();
    return times(waves, (wave) => ({
      ...columns,
      time: toPlaces(step * (wave + (wave > 0 ? jitter * 0.15 * normal() : 0)), step > 6 ? 0 : 2),
      response: toPlaces(level + 3 * group * wave + 3 * normal(), 1),
    })).filter(({ time }) => time === 0 || uniform() < 0.9);
  });
  const model = { covariates: names.slice(0, 4), degree: 1, random: 'intercept', standardErrors: false };
  return seed % 2
    ? { method: 'growthMixture', data, options: { ...options, ...model } }
    : { method: 'clusterTrajectories', data, options: { ...options, maxdf: 4 } };
}

export async function warningsOnStudy(seed) {
  const { method, data, options } = cleanStudy(seed);
  const { warnings } = await lacuna[method](data, options);
  return warnings.filter(({ code }) => ROLE_WARNINGS.includes(code));
}
